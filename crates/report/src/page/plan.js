// One plan in detail, and two plans compared.
const COST_KINDS = ["Travel", data.hasTransfers ? "Handling and transfers" : "Handling", "Storage", "Early and late penalties"];

function unpack(id) {
  const plan = data.plans[id];
  if (!plan) return null;
  const routes = [];
  for (const [order, service, run, teu, [depart, earliest, arrive, latest, transfer = 0, wait = 0]] of plan.legs) {
    if (routes.at(-1)?.order !== orders[order]) routes.push({ order: orders[order], legs: [] });
    routes.at(-1).legs.push({ service: services[service], run, teu: pointsOf(teu), depart, earliest, arrive, latest, transfer, wait });
  }
  const loads = plan.loads.map(([service, run, teu, capacity, credibility]) => ({
    name: runName(services[service], run), label: runLabel(services[service], run),
    teu: pointsOf(teu), capacity: pointsOf(capacity), credibility,
    // The study of bottlenecks is about the baseline's plan alone.
    pays: id === data.baseline.plan && data.whereCapacityPays.includes(services[service].id),
  }));
  const fullness = (load) => likely(load.teu) / likely(load.capacity);
  loads.sort((a, b) => b.pays - a.pays || a.credibility - b.credibility || fullness(b) - fullness(a));
  return { ...plan, id, routes, loads };
}
const routeText = ({ legs }) => legs.map((leg) => runName(leg.service, leg.run)).join(" → ");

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
  // A what-if may have other orders.
  const before = new Map(other.routes.map((route) => [route.order.id, routeText(route)]));
  const shared = plan.routes.filter(({ order }) => before.has(order.id));
  const moved = shared.map((route) => [route.order.id, before.get(route.order.id), routeText(route)]).filter(([, was, now]) => was !== now);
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
    const row = (route) => [route.order.id, `${route.order.origin} → ${route.order.destination}`, fuzzyText(route.legs[0].teu), routeText(route)];
    map.replaceChildren(html("div", {}, drawNetwork(routes.flatMap((route) => route.legs), half)));
    timeline.replaceChildren(routes.length ? paged(routes, "orders", (page) => drawTimeline(page, half), 16) : "No order matches.");
    list.replaceChildren(paged(routes, "orders", (page) => table(["Order", "Journey", `Size (${data.unit})`, "Route"], page.map(row)), 16));
  };
  filter("");
  return html("div", {},
    html("h2", {}, title),
    html("p", { class: "controls" }, `Feasible up to ${data.measure} level λ = ${number(plan.credibility)}.`, pinButton,
      html("input", { type: "search", placeholder: "Filter by order or node", "aria-label": "Filter by order or node", input: (event) => filter(event.target.value.trim()) })),
    other && drawMoves(plan, other),
    html("div", { class: "columns" },
      html("div", {}, html("h3", {}, "Routes"), map),
      html("div", {}, html("h3", {}, "Timeline"), timelineLegend(plan.routes), timeline),
      html("div", {}, html("h3", {}, "Loads against capacities"), loadsLegend(plan.loads),
        plan.loads.length ? paged(plan.loads, "runs, tightest first", (page) => drawLoads(page, half), 20) : "No run used has a capacity limit."),
      html("div", {}, html("h3", {}, "Cost breakdown"), drawTotals(plan, other), html("h3", {}, "Orders"), list)));
}
