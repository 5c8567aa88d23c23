// One plan in detail, and two plans compared.
const COST_KINDS = ["Travel", "Handling", "Storage", "Early and late penalties"];
const ROW_LABEL_WIDTH = 130;
// All orders and all services are shortened together, so that a label means one thing on every page of a list.
const orderLabels = shortLabels(orders.map((order) => order.id), ROW_LABEL_WIDTH);
const serviceLabels = shortLabels(services.map((service) => service.id), ROW_LABEL_WIDTH);
const runLabel = (service, run) => runName({ ...service, id: serviceLabels.get(service.id) }, run);

function unpack(id) {
  const plan = data.plans[id];
  if (!plan) return null;
  const routes = orders.map((order) => ({ order, legs: [] }));
  for (const [order, service, run, teu, [depart, earliest, arrive, latest]] of plan.legs) {
    routes[order].legs.push({ service: services[service], run, teu, depart, earliest, arrive, latest });
  }
  const loads = plan.loads.map(([service, run, teu, capacity, credibility]) => ({
    name: runName(services[service], run), label: runLabel(services[service], run), teu, capacity, credibility,
  }));
  loads.sort((a, b) => a.credibility - b.credibility || b.teu / b.capacity[1] - a.teu / a.capacity[1]);
  return { ...plan, id, routes, loads };
}
const routeText = ({ legs }) => legs.map((leg) => runName(leg.service, leg.run)).join(" → ");

// Rows of bars over a shared axis, each with a label at its left that shows the whole name when pointed at.
function rowChart(rows, values, width, title, drawRow) {
  const left = 10 + Math.ceil(greatest(rows.map((row) => textWidth(row.label))));
  const [x, bottom] = [scale(values, left, width - 10, (width - left) / 60), rows.length * 22];
  return chart(width, bottom + 38, title,
    x.ticks.map((tick) => [line(x(tick), 0, x(tick), bottom, "#e8ebee"), label(x(tick), bottom + 10, "middle", x.label(tick))]),
    label((left + width) / 2, bottom + 28, "middle", title),
    rows.map((row, i) => svg("g", { transform: `translate(0,${i * 22 + 11})` }, svg("g", {}, tip(row.name), label(left - 6, 0, "end", row.label)), drawRow(i, x))));
}
const bar = (x, from, to, height, fill, text) =>
  svg("rect", { x: x(from), y: -height / 2, width: Math.max(1, x(to) - x(from)), height, fill }, tip(text));

function drawTimeline(routes, width) {
  const times = routes.flatMap(({ order, legs }) => [order.release, order.due, legs.at(-1).latest]);
  const rows = routes.map(({ order }) => ({ name: order.id, label: orderLabels.get(order.id) }));
  return rowChart(rows, times, width, "Hours", (i, x) => {
    const [{ order, legs }, last] = [routes[i], routes[i].legs.at(-1)];
    return [
      bar(x, order.release, last.arrive, 2, "#aab2bb", `Released at ${number(order.release)} h`),
      legs.map((leg) => bar(x, leg.depart, leg.arrive, 11, modeColour(leg.service.mode),
        `${runName(leg.service, leg.run)}: departs at ${number(leg.depart)} h, unloaded at ${number(leg.arrive)} h`)),
      bar(x, last.earliest, last.latest, 1.5, "#1b1f24", `Arrives between ${number(last.earliest)} and ${number(last.latest)} h`),
      svg("path", { d: `M${x(order.due)},-9v18`, stroke: "#b84a00", "stroke-width": 3 }, tip(`Due at ${number(order.due)} h`)),
    ];
  });
}

const drawLoads = (loads, width) =>
  rowChart(loads, [0, ...loads.flatMap((load) => [load.teu, load.capacity[2]])], width, "TEU", (i, x) => {
    const { teu, capacity, credibility } = loads[i];
    const text = `${number(teu)} TEU of (${capacity.join(", ")}), credibility ${credibility}`;
    return [bar(x, capacity[0], capacity[2], 16, "#d5dae0", text), bar(x, 0, teu, 8, credibility < 1 ? "#d55e00" : "#56b4e9", text),
      line(x(capacity[1]), -8, x(capacity[1]), 8, "#1b1f24")];
  });

function drawTotals(plan, other) {
  const values = ({ costs, cost, emission }) => [...costs, cost, emission];
  const names = [...COST_KINDS, costTitle("Total cost"), "CO₂ (kg)"];
  const rows = values(plan).map((value, i) => {
    if (!other) return [names[i], number(value, 0), i < 5 && plan.cost ? `${((100 * value) / plan.cost).toFixed(1)}%` : ""];
    const change = value - values(other)[i];
    return [names[i], number(value, 0), number(values(other)[i], 0), (change > 0 ? "+" : change < 0 ? "−" : "") + number(Math.abs(change), 0)];
  });
  return table(["", "This plan", ...(other ? ["Pinned plan", "Change"] : ["Share"])], rows, { class: "numbers" });
}

function drawMoves(plan, other) {
  const rows = plan.routes.map((route, i) => [route.order.id, routeText(other.routes[i]), routeText(route)]);
  const moved = rows.filter(([, before, after]) => before !== after);
  return html("div", { id: "moves" }, html("h3", {}, `${moved.length} of ${number(orders.length)} orders moved from pinned plan ${other.id}`),
    paged(moved, "orders", (page) => table(["Order", "In the pinned plan", "In this plan"], page)));
}

function drawPlan(plan, other, width, pinButton) {
  const half = width >= 912 ? Math.floor((width - 32) / 2) : width;
  const [map, timeline, list] = [html("div", { id: "network" }), html("div", { id: "timeline" }), html("div", { id: "routes" })];
  const filter = (text) => {
    const matching = plan.routes.filter(({ order }) => [order.id, order.origin, order.destination].some((name) => name.includes(text)));
    const exact = matching.filter(({ order }) => order.id === text);
    const routes = exact.length ? exact : matching;
    const row = (route) => [route.order.id, `${route.order.origin} → ${route.order.destination}`, number(route.legs[0].teu), routeText(route)];
    map.replaceChildren(html("div", {}, drawNetwork(routes.flatMap((route) => route.legs), half)));
    timeline.replaceChildren(routes.length ? paged(routes, "orders", (page) => drawTimeline(page, half), 16) : "No order matches.");
    list.replaceChildren(paged(routes, "orders", (page) => table(["Order", "Journey", "TEU", "Route"], page.map(row)), 16));
  };
  filter("");
  return html("div", {},
    html("h2", {}, `Plan ${plan.id}`),
    html("p", { class: "controls" }, `Feasible up to λ = ${number(plan.credibility)}.`, pinButton,
      html("input", { type: "search", placeholder: "Filter by order or node", "aria-label": "Filter by order or node", input: (event) => filter(event.target.value.trim()) })),
    other && drawMoves(plan, other),
    html("div", { class: "columns" },
      html("div", {}, html("h3", {}, "Routes"), map),
      html("div", {}, html("h3", {}, "Timeline"),
        legend([["background:#aab2bb;height:3px", "Loading, waiting"], ["background:#1b1f24;height:2px", "Range of arrival"], ["background:#b84a00;width:3px", "Due"]]), timeline),
      html("div", {}, html("h3", {}, "Loads against capacities"),
        legend([["background:#56b4e9", "Load"], ["background:#d55e00", "Load at risk"], ["background:#d5dae0", "Capacity, min to max"]]),
        plan.loads.length ? paged(plan.loads, "runs, tightest first", (page) => drawLoads(page, half), 20) : "No run used has a capacity limit."),
      html("div", {}, html("h3", {}, "Cost breakdown"), drawTotals(plan, other), html("h3", {}, "Orders"), list)));
}
