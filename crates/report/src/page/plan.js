// One plan in detail, and two plans compared.
const COST_KINDS = ["Travel", data.hasTransfers ? "Handling and transfers" : "Handling", "Storage", "Early and late penalties", "Charges for runs"];

function unpack(id) {
  const plan = data.plans[id];
  if (!plan) return null;
  // A route is that of an order, or of those of its lots that share one.
  const routes = plan.routes.map(([order, lots, teu, legs, totals]) => ({
    order: orders[order], lots, totals,
    legs: legs.map(([service, run, aboard, [depart, earliest, arrive, latest, transfer = 0, wait = 0]]) =>
      ({ service: services[service], run, aboard, teu: pointsOf(teu), depart, earliest, arrive, latest, transfer, wait })),
  }));
  const amounts = (teu, capacity, credibility) => ({ teu: pointsOf(teu), capacity: capacity === null ? null : pointsOf(capacity), credibility });
  const runs = plan.loads.map(([service, run, teu, capacity, credibility, charge]) => ({
    name: runName(services[service], run), label: runLabel(services[service], run), charge, ...amounts(teu, capacity, credibility),
    // The study of bottlenecks is about the baseline's plan alone.
    pays: id === data.baseline.plan && data.whereCapacityPays.includes(services[service].id),
  }));
  const terminals = plan.terminals.map(([node, ...rest]) => ({ name: `Terminal ${node}`, label: nodeLabels.get(node), pays: false, ...amounts(...rest) }));
  const loads = [...runs, ...terminals].filter((load) => load.capacity);
  loads.sort((a, b) => b.pays - a.pays || a.credibility - b.credibility || fullness(b) - fullness(a));
  return { ...plan, id, routes, loads, terminals, charged: runs.filter((run) => run.charge !== null) };
}
const fullness = (load) => likely(load.teu) / likely(load.capacity);

// "Rotterdam –barge B01→ Duisburg –rail R09→ Wien". A plus joins the runs between which the order stays aboard.
function routeText({ legs }) {
  const named = ({ id, mode, from, to }) => (id === `${mode}-${from}-${to}` ? mode : `${mode} ${id}`);
  const parts = legs.map(({ service, aboard }, i) =>
    (aboard ? ` + ${service.id}` : ` –${named(service)}`) + (legs[i + 1]?.aboard ? "" : `→ ${service.to}`));
  return legs[0].service.from + parts.join("");
}
// With its departures, since an order may move to another run of the same service.
function routeWithTimes(route) {
  const boarded = route.legs.filter((leg) => leg.service.scheduled && !leg.aboard);
  return routeText(route) + (boarded.length ? `, leaving at ${boarded.map((leg) => moment(leg.depart)).join(" and ")}` : "");
}
const sizeText = ({ lots, legs }) => fuzzyText(legs[0].teu) + (lots > 1 ? ` in ${number(lots)} lots` : "");

// Each order's runs, and its route in words; for one that is split, each route with its size.
function routesByOrder(plan) {
  const byOrder = new Map();
  for (const route of plan.routes) byOrder.set(route.order.id, [...(byOrder.get(route.order.id) ?? []), route]);
  const describe = (routes, inWords) =>
    routes.map((route) => inWords(route) + (routes.length > 1 ? ` (${number(likely(route.legs[0].teu))} ${data.unit})` : "")).sort().join("; ");
  const runsOf = ({ legs }) => JSON.stringify(legs.map((leg) => [leg.service.id, leg.run]));
  return new Map([...byOrder].map(([id, routes]) => [id, { runs: describe(routes, runsOf), text: describe(routes, routeWithTimes) }]));
}

function drawRoutes(routes) {
  // An earlier release wrote no totals by order.
  const totals = (route) => route.totals?.map((value) => number(value, 0)) ?? ["", ""];
  const row = (route) => [route.order.id, sizeText(route), moment(route.legs[0].depart), moment(route.legs.at(-1).arrive), ...totals(route), routeText(route)];
  return table(["Order", `Size (${data.unit})`, "Departs", "Arrives", costTitle("Cost"), "CO₂ (kg)", "Route"], routes.map(row));
}

function drawChargesAndTerminals({ charged, cancelled, terminals }) {
  const row = (load) => [load.name, fuzzyText(load.teu), load.capacity ? `${number(100 * fullness(load), 0)}%` : "no limit"];
  const list = (rows, noun, head, cells) => rows.length > 0 && paged(rows, noun, (page) => table(head, page.map(cells), { class: "numbers" }), 12);
  return [
    charged.length + cancelled > 0 && html("div", { id: "charged" }, html("h3", {}, `${charged.length} of ${number(charged.length + cancelled)} runs with a charge go`),
      list(charged, "runs", ["Run", `Load (${data.unit})`, "Full", costTitle("Charge")], (run) => [...row(run), number(run.charge)])),
    terminals.length > 0 && html("div", { id: "terminals" }, html("h3", {}, "Where orders change vehicle"),
      list(terminals, "terminals", ["Node", `Load (${data.unit})`, "Full"], row)),
  ];
}

function drawTotals(plan, other) {
  const values = ({ costs, cost, emission }) => [...costs, cost, emission];
  const names = [...COST_KINDS, costTitle("Total cost"), "CO₂ (kg)"];
  const rows = values(plan).map((value, i) => {
    if (!other) return [names[i], number(value, 0), i <= COST_KINDS.length && plan.cost ? `${((100 * value) / plan.cost).toFixed(1)}%` : ""];
    const change = value - values(other)[i];
    return [names[i], number(value, 0), number(values(other)[i], 0), (change > 0 ? "+" : change < 0 ? "−" : "") + number(Math.abs(change), 0)];
  });
  if (![plan, other].some((one) => one && one.charged.length + one.cancelled > 0)) rows.splice(COST_KINDS.length - 1, 1);
  return table(["", "This plan", ...(other ? ["Pinned plan", "Change"] : ["Share"])], rows, { class: "numbers" });
}

function drawMoves(plan, other) {
  // A what-if may have other orders.
  const before = routesByOrder(other);
  const shared = [...routesByOrder(plan)].filter(([id]) => before.has(id));
  const moved = shared.filter(([id, now]) => before.get(id).runs !== now.runs).map(([id, now]) => [id, before.get(id).text, now.text]);
  const from = other.id === data.baseline.plan ? "the baseline's plan, which is pinned" : `pinned plan ${other.id}`;
  return html("div", { id: "moves" }, html("h3", {}, `${moved.length} of ${number(shared.length)} orders moved from ${from}`),
    moved.length > 0 && paged(moved, "orders", (page) => table(["Order", "In the pinned plan", "In this plan"], page)));
}

function drawPlan(plan, title, other, width, pinButton) {
  const half = width >= 912 ? Math.floor((width - 32) / 2) : width;
  const [map, timeline, list] = [html("div", { id: "network" }), html("div", { id: "timeline" }), html("div", { id: "routes" })];
  const filter = (text) => {
    const matching = plan.routes.filter(({ order }) => [order.id, order.origin, order.destination].some((name) => name.includes(text)));
    const exact = matching.filter(({ order }) => order.id === text);
    const routes = exact.length ? exact : matching;
    map.replaceChildren(html("div", {}, drawNetwork(routes.flatMap((route) => route.legs), half)));
    timeline.replaceChildren(routes.length ? paged(routes, "orders", (page) => drawTimeline(page, half), 40) : "No order matches.");
    list.replaceChildren(paged(routes, "orders", drawRoutes, 40));
  };
  filter("");
  return html("div", {},
    html("h2", {}, title),
    html("p", { class: "controls" }, `Feasible up to ${data.measure} level λ = ${number(plan.credibility)}.`, pinButton,
      html("input", { type: "search", placeholder: "Filter by order or node", "aria-label": "Filter by order or node", input: (event) => filter(event.target.value.trim()) })),
    other && drawMoves(plan, other),
    html("div", { class: "columns" },
      html("div", {}, html("h3", {}, "Map"), map),
      html("div", {}, html("h3", {}, "Timeline"), timelineLegend(plan.routes), timeline),
      html("div", {}, html("h3", {}, "Loads against capacities"), loadsLegend(plan.loads),
        plan.loads.length ? paged(plan.loads, "runs, tightest first", (page) => drawLoads(page, half), 20) : "No run used has a capacity limit."),
      html("div", {}, html("h3", {}, "Cost breakdown"), drawTotals(plan, other), drawChargesAndTerminals(plan))),
    html("h3", {}, "Routes"),
    plan.routes.some(({ legs }) => legs.some((leg) => leg.aboard)) && html("p", { class: "hint" }, "A + joins runs between which the order stays aboard."),
    list);
}
