// Places the nodes of a network in the unit square, the same way every time.

// Columns from origins to destinations; null if the network has a cycle or would not fit.
function layeredLayout(count, edges) {
  const layer = new Array(count).fill(0);
  for (let moved = true, round = 0; moved; round++) {
    if (round > 9) return null;
    moved = false;
    for (const [from, to] of edges) if (layer[to] <= layer[from]) [layer[to], moved] = [layer[from] + 1, true];
  }
  const last = greatest(layer);
  const columns = Array.from({ length: last + 1 }, (_, k) => [...layer.keys()].filter((node) => layer[node] === k));
  if (last > 8 || columns.some((column) => column.length > 12)) return null;
  const places = [];
  columns.forEach((column, k) => {
    const height = (node) => {
      const sources = edges.filter(([, to]) => to === node).map(([from]) => places[from][1]);
      return sources.reduce((sum, y) => sum + y, 0) / (sources.length || 1);
    };
    column.sort((a, b) => height(a) - height(b));
    // Inner columns are drawn taller, so that direct links pass between their nodes.
    const inset = k === 0 || k === last ? 0.5 : 0.05;
    // Lone nodes zigzag, so that a chain of them does not hide its links in one line.
    if (column.length === 1) return (places[column[0]] = [k / (last || 1), k === 0 || k === last ? 0.5 : [0.12, 0.88, 0.3, 0.7, 0.62][(k - 1) % 5]]);
    column.forEach((node, i) => (places[node] = [k / (last || 1), (i + inset) / (column.length - 1 + 2 * inset)]));
  });
  return places;
}

// Stress majorisation: distances on the page follow the number of links between nodes.
function stressLayout(count, edges) {
  const hops = Array.from({ length: count }, (_, i) => Array.from({ length: count }, (_, j) => (i === j ? 0 : count)));
  for (const [from, to] of edges) if (from !== to) hops[from][to] = hops[to][from] = 1;
  for (const [k, via] of hops.entries()) for (const row of hops) for (let j = 0; j < count; j++) row[j] = Math.min(row[j], row[k] + via[j]);
  const apart = greatest(hops.flat().filter((length) => length < count)) + 1;
  const places = hops.map((_, i) => [Math.cos(i * 2.4) * Math.sqrt(i + 1), Math.sin(i * 2.4) * Math.sqrt(i + 1)]);
  for (let round = 0; round < 120; round++) {
    places.forEach((place, i) => {
      let [x, y, total] = [0, 0, 0];
      places.forEach((other, j) => {
        if (i === j) return;
        const length = Math.min(hops[i][j], apart);
        const [dx, dy, weight] = [place[0] - other[0], place[1] - other[1], length ** -2];
        const stretch = length / (Math.hypot(dx, dy) || 1);
        [x, y, total] = [x + weight * (other[0] + dx * stretch), y + weight * (other[1] + dy * stretch), total + weight];
      });
      if (total) places[i] = [x / total, y / total];
    });
  }
  const fit = [0, 1].map((axis) => {
    const values = places.map((place) => place[axis]);
    const [low, high] = [least(values), greatest(values)];
    return (value) => (high > low ? (value - low) / (high - low) : 0.5);
  });
  return places.map(([x, y]) => [fit[0](x), fit[1](y)]);
}

function layOut(nodes, links) {
  const index = new Map(nodes.map((node, i) => [node, i]));
  const edges = links.map((link) => [index.get(link.from), index.get(link.to)]);
  const places = layeredLayout(nodes.length, edges) ?? stressLayout(nodes.length, edges);
  return new Map(nodes.map((node, i) => [node, places[i]]));
}
