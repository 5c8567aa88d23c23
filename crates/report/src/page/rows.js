// Charts with a row for each order or run.
const ROW_LABEL_WIDTH = 130;
// All orders and all services are shortened together, so that a label means one thing on every page of a list.
const orderLabels = shortLabels([...new Set(orders.map((order) => order.id))], ROW_LABEL_WIDTH);
const serviceLabels = shortLabels([...new Set(services.map((service) => service.id))], ROW_LABEL_WIDTH);
const nodeLabels = shortLabels([...new Set(services.map((service) => service.from))], ROW_LABEL_WIDTH);
const runLabel = (service, run) => runName({ ...service, id: serviceLabels.get(service.id) }, run);

// Rows of bars over a shared axis, each with a label at its left that shows the whole name when pointed at.
// `nameAxis` gives the axis its title, and may set its ticks.
function rowChart(rows, values, width, nameAxis, drawRow) {
  const left = 10 + Math.ceil(greatest(rows.map((row) => textWidth(row.label))));
  const tickCount = (width - left) / 60;
  const [x, bottom] = [scale(values, left, width - 10, tickCount), rows.length * 22];
  const title = nameAxis(x, tickCount);
  return chart(width, bottom + 38, title,
    x.ticks.map((tick) => [line(x(tick), 0, x(tick), bottom, "#e8ebee"), label(x(tick), bottom + 10, "middle", x.label(tick))]),
    label((left + width) / 2, bottom + 28, "middle", title),
    rows.map((row, i) => svg("g", { transform: `translate(0,${i * 22 + 11})` }, svg("g", {}, tip(row.name), label(left - 6, 0, "end", row.label)), drawRow(i, x))));
}
const bar = (x, from, to, height, fill, text, more = {}) =>
  svg("rect", { x: x(from), y: -height / 2, width: Math.max(1, x(to) - x(from)), height, fill, ...more }, tip(text));
