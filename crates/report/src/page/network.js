// The map, with a plan's flows drawn on it. Its nodes and arcs are laid out as in figure_network.
const NODE_RADIUS = 4.5;
const WIDEST_NAME = 92;
const UNUSED = "#d5dae0";
// The sides on which a name is tried, best first.
const SIDES = [[1, 0], [0, -1], [0, 1], [-1, 0], [1, -1], [1, 1], [-1, -1], [-1, 1]];

const mapLabels = shortLabels(data.map.nodes.map((node) => node.name), WIDEST_NAME);
const linkKey = (from, to, mode) => JSON.stringify([from, to, mode]);
const mapLinks = new Map(data.map.links.map((link) => [linkKey(data.map.nodes[link.from].name, data.map.nodes[link.to].name, link.mode), link]));
const pairOf = ({ from, to }) => `${Math.min(from, to)} ${Math.max(from, to)}`;

// Each name goes where it covers no node and no other name, and as little of the flows as it can.
function drawNames(places, onFlows, width, height) {
  const taken = places.map(([x, y]) => [x - NODE_RADIUS, y - NODE_RADIUS, x + NODE_RADIUS, y + NODE_RADIUS]);
  const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
  return data.map.nodes.map(({ name }, i) => {
    const half = textWidth(mapLabels.get(name)) / 2 + 1;
    const boxes = SIDES.map(([dx, dy]) => {
      const x = Math.min(width - half, Math.max(half, places[i][0] + dx * (half + NODE_RADIUS + 2)));
      const y = places[i][1] + dy * (NODE_RADIUS + 9);
      return [x - half, y - 7, x + half, y + 7];
    }).filter((box) => box[1] >= 0 && box[3] <= height && !taken.some((other) => overlap(box, other)));
    if (!boxes.length) return null;
    const covered = boxes.map((box) => onFlows.filter(([x, y]) => overlap(box, [x, y, x, y])).length);
    const box = boxes[covered.indexOf(least(covered))];
    taken.push(box);
    return label(box[0] + half, box[1] + 7, "middle", mapLabels.get(name), { class: "name", stroke: "#fff", "stroke-width": 3, "paint-order": "stroke" });
  });
}

function drawNetwork(legs, width) {
  const { nodes, links, extent: [across, down], scale: bar, notes } = data.map;
  const flow = new Map();
  for (const { service, teu } of legs) {
    const link = mapLinks.get(linkKey(service.from, service.to, service.mode));
    if (link) flow.set(link, (flow.get(link) ?? 0) + expected(teu));
  }
  const heaviest = greatest([...flow.values()]);
  // Lines get finer as they get more.
  const fineness = Math.min(1, Math.max(0.4, 6 / Math.sqrt(flow.size)));
  const size = Math.min((width - 70) / across, 560 / down);
  const height = size * down + (bar ? 72 : 50);
  const at = ([x, y]) => [(width - size * across) / 2 + size * x, 25 + size * y];
  const places = nodes.map((node) => at(node.place));
  const arcOf = (link) => [places[link.from], at(link.control), places[link.to]];
  const draw = (link) => {
    const [[[x1, y1], [cx, cy], [x2, y2]], teu] = [arcOf(link), flow.get(link)];
    const [thickness, angle] = [teu ? fineness * (1 + (4.5 * teu) / heaviest) : 1, Math.atan2(y2 - cy, x2 - cx)];
    const head = 4 + 1.6 * thickness;
    const back = (distance) => `${x2 - Math.cos(angle) * distance},${y2 - Math.sin(angle) * distance}`;
    const { colour, pattern } = teu ? modeLook(link.mode) : { colour: UNUSED, pattern: [] };
    const ends = `${nodes[link.from].name} → ${nodes[link.to].name}`;
    return svg("g", { class: teu ? "link used" : "link" },
      tip(`${ends} by ${link.mode}: ${number(teu ?? 0)} ${data.unit}`),
      svg("path", { d: `M${x1},${y1}Q${cx},${cy} ${back(teu ? NODE_RADIUS + head : 0)}`, fill: "none", stroke: colour, "stroke-width": thickness, "stroke-dasharray": pattern.join(" ") || "none" }),
      teu && svg("path", { d: `M0,0l${-head - 1},${head / 2}v${-head}z`, fill: colour, transform: `translate(${back(NODE_RADIUS)}) rotate(${(angle * 180) / Math.PI})` }));
  };
  const used = links.filter((link) => flow.has(link));
  const joined = new Set(used.map(pairOf));
  const idle = links.filter((link) => link.is_background && !joined.has(pairOf(link)));
  const onFlows = used.map(arcOf).flatMap(([from, control, to]) => Array.from({ length: 41 }, (_, step) => {
    const [share, rest] = [step / 40, 1 - step / 40];
    return [0, 1].map((axis) => rest * rest * from[axis] + 2 * rest * share * control[axis] + share * share * to[axis]);
  }));
  const names = drawNames(places, onFlows, width, height);
  return [
    legend([...[...new Set(used.map((link) => link.mode))].sort().map((mode) => [`background:${modeColour(mode)}`, mode]),
      idle.length > 0 && [`background:${UNUSED}`, "unused"],
      [null, `Width shows ${legs.some((leg) => isFuzzy(leg.teu)) ? "expected " : ""}load (${data.unit})`]]),
    chart(width, height, "The network with the plan's routes",
      idle.map(draw), used.map(draw),
      places.map(([cx, cy], i) => svg("g", { class: "node" }, tip(nodes[i].name), svg("circle", { cx, cy, r: NODE_RADIUS, fill: "#fff", stroke: "#1b1f24" }), names[i])),
      bar && [svg("path", { class: "scale", d: `M2,${height - 14}v6h${size * bar.length}v-6`, fill: "none", stroke: "#1b1f24" }), label(8 + size * bar.length, height - 10, "start", bar.label)]),
    html("p", { class: "hint" }, [...notes, ...(names.includes(null) ? ["Point at a node to see its name."] : [])].join(" ")),
  ];
}
