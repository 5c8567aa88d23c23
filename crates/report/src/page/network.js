// The network, with a plan's flows drawn on it.
const MOST_NODES = 150;
const MOST_IDLE_LINKS = 200;
// The widest name that fits inside a node's circle, and the widest beside it.
const WIDTH_IN_NODE = 28;
const WIDTH_BESIDE_NODE = 92;

// Services of one mode between the same two nodes are drawn as one link.
const network = (() => {
  const degree = new Map();
  for (const { from, to } of services) for (const node of [from, to]) degree.set(node, (degree.get(node) ?? 0) + 1);
  const shown = new Set([...degree.keys()].sort((a, b) => degree.get(b) - degree.get(a)).slice(0, MOST_NODES));
  const links = new Map();
  for (const service of services.filter(({ from, to }) => shown.has(from) && shown.has(to))) {
    const key = JSON.stringify([service.from, service.to, service.mode]);
    if (!links.has(key)) links.set(key, { from: service.from, to: service.to, mode: service.mode });
    service.link = links.get(key);
  }
  const nodes = [...shown].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const labels = shortLabels(nodes, WIDTH_BESIDE_NODE);
  return { nodes, labels, links: [...links.values()], places: layOut(nodes, [...links.values()]), size: degree.size };
})();

function drawNetwork(legs, width) {
  const flow = new Map();
  for (const { service, teu } of legs) flow.set(service.link, (flow.get(service.link) ?? 0) + expected(teu));
  const heaviest = greatest([...flow.values()]);
  const height = Math.min(640, 300 + 6 * network.nodes.length);
  const short = network.nodes.every((node) => node.length <= 3 && textWidth(node) <= WIDTH_IN_NODE);
  const [margin, radius] = short ? [20, network.nodes.length > 40 ? 12 : 14] : [WIDTH_BESIDE_NODE / 2, 7];
  const at = (node) => {
    const [x, y] = network.places.get(node);
    return [margin + x * (width - 2 * margin), 28 + y * (height - 56)];
  };
  const draw = (link) => {
    const [[x1, y1], [x2, y2], teu] = [at(link.from), at(link.to), flow.get(link)];
    const bend = 0.04 + 0.07 * (modes.indexOf(link.mode) % 4);
    const [cx, cy] = [(x1 + x2) / 2 + (y2 - y1) * bend, (y1 + y2) / 2 - (x2 - x1) * bend];
    const [thickness, angle] = [teu ? 1 + (5 * teu) / heaviest : 1, Math.atan2(y2 - cy, x2 - cx)];
    const head = 5 + 1.3 * thickness;
    const back = (distance) => `${x2 - Math.cos(angle) * distance},${y2 - Math.sin(angle) * distance}`;
    const colour = teu ? modeColour(link.mode) : "#d5dae0";
    return svg("g", { class: teu ? "link used" : "link" },
      tip(`${link.from} → ${link.to} by ${link.mode}: ${number(teu ?? 0)} ${data.unit}`),
      svg("path", { d: `M${x1},${y1}Q${cx},${cy} ${back(teu ? radius + head : radius)}`, fill: "none", stroke: colour, "stroke-width": thickness, opacity: 0.85 }),
      teu && svg("path", { d: `M0,0l${-head - 1},${head / 2}v${-head}z`, fill: colour, transform: `translate(${back(radius)}) rotate(${(angle * 180) / Math.PI})` }));
  };
  const idle = network.links.filter((link) => !flow.has(link));
  const notes = [
    network.size > MOST_NODES && `Only the ${MOST_NODES} best-connected of ${number(network.size)} nodes are drawn.`,
    idle.length > MOST_IDLE_LINKS && `The ${number(idle.length)} unused links are not drawn.`,
  ];
  return [
    legend([...modes.map((mode) => [`background:${modeColour(mode)}`, mode]), ["background:#d5dae0", "unused"], [null, `Width shows ${legs.some((leg) => isFuzzy(leg.teu)) ? "expected " : ""}load (${data.unit})`]]),
    chart(width, height, "The network with the plan's routes",
      idle.length <= MOST_IDLE_LINKS && idle.map(draw),
      network.links.filter((link) => flow.has(link)).map(draw),
      network.nodes.map((node) => {
        const [x, y] = at(node);
        return svg("g", {}, tip(node), svg("circle", { cx: x, cy: y, r: radius, fill: "#fff", stroke: "#1b1f24" }),
          label(x, short ? y : y + (y < height / 2 ? -16 : 16), "middle", network.labels.get(node), { stroke: "#fff", "stroke-width": short ? 0 : 4, "paint-order": "stroke" }));
      })),
    notes.map((note) => note && html("p", { class: "hint" }, note)),
  ];
}
