// The data, and helpers that build elements. Names only ever become text nodes and attribute values.
const data = JSON.parse(document.getElementById("data").textContent);
const services = data.services.map(([id, mode, from, to, scheduled]) => ({ id, mode, from, to, scheduled }));
const orders = data.orders.map(([id, origin, destination, release, [notBefore, dueFrom, due, notAfter]]) =>
  ({ id, origin, destination, release, notBefore, dueFrom, due, notAfter }));
const modes = new Map(data.modes.map(([name, colour, pattern]) => [name, { colour, pattern }]));
// A mode that only a what-if has is grey.
const modeLook = (mode) => modes.get(mode) ?? { colour: "#7d7d7d", pattern: [] };
const modeColour = (mode) => modeLook(mode).colour;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const chart = (width, height, label, ...children) =>
  svg("svg", { class: "chart", width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": label }, children);
const line = (x1, y1, x2, y2, stroke, more = {}) => svg("line", { x1, y1, x2, y2, stroke, ...more });
const label = (x, y, anchor, text, more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, "dominant-baseline": "central", ...more }, text);
const tip = (text) => svg("title", {}, text);

const number = (value, digits = 2) =>
  value.toLocaleString("en-US", Math.abs(value) < 1 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: digits });
const withCurrency = (text) => (data.currency ? `${text} ${data.currency}` : text);
// "Cost (million CNY)", or with no currency "Cost (millions)".
function costTitle(title, multiple) {
  const unit = multiple ? (data.currency ? withCurrency(multiple) : `${multiple}s`) : data.currency;
  return unit ? `${title} (${unit})` : title;
}
const runName = (service, run) => service.id + (service.scheduled ? ` #${run}` : "");
const greatest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

// Maps the range of some values onto pixels, with round ticks.
function scale(values, from, to, count) {
  let [low, high] = [least(values), greatest(values)];
  const margin = high > low ? (high - low) * 0.05 : Math.abs(high) * 0.1 || 1;
  [low, high] = [low - margin, high + margin];
  const rough = (high - low) / Math.max(count, 2);
  const step = [1, 2, 5, 10].map((k) => k * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.ceil(Math.max(low, 0) / step);
  const ticks = Array.from({ length: 30 }, (_, i) => (first + i) * step).filter((tick) => tick <= high);
  const digits = Math.min(20, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));
  const name = (tick) => tick.toLocaleString("en-US", { maximumFractionDigits: digits });
  return Object.assign((value) => from + ((value - low) / (high - low)) * (to - from), { ticks, low, high, label: name });
}

const legend = (entries) =>
  html("p", { class: "legend" }, entries.filter(Boolean).map(([style, text]) => html("span", {}, style && html("i", { style }), text)));

const table = (head, rows, attributes = {}) =>
  html("div", { class: "scroll" }, html("table", attributes,
    html("thead", {}, html("tr", {}, head.map((text) => html("th", { scope: "col" }, text)))),
    html("tbody", {}, rows.map((row) => html("tr", {}, row.map((text) => html("td", {}, text)))))));

// Shows a long list a page at a time, and says which part is shown.
function paged(items, noun, draw, size = 25) {
  if (items.length <= size) return html("div", {}, draw(items));
  const [body, status] = [html("div", {}), html("span", { class: "hint", "aria-live": "polite" })];
  let first = 0;
  const turn = (by) => {
    if (first + by < 0 || first + by >= items.length) return;
    first += by;
    body.replaceChildren(html("div", {}, draw(items.slice(first, first + size))));
    status.textContent = `Showing ${first + 1} to ${Math.min(first + size, items.length)} of ${number(items.length)} ${noun}`;
  };
  turn(0);
  const button = (text, by) => html("button", { type: "button", click: () => turn(by) }, text);
  return html("div", {}, html("p", { class: "controls" }, button("Previous", -size), button("Next", size), status), body);
}
