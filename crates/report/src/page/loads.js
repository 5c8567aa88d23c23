// Each run's load against its capacity.
const LOADS = { safe: "#56b4e9", atRisk: "#d55e00", pays: "#009e73", capacity: "#d5dae0", peak: "#9aa4af", ink: "#1b1f24" };
const hasWidePeak = ({ capacity }) => capacity[1] < capacity[2];

function loadsLegend(loads) {
  const fuzzyLoads = loads.some((load) => isFuzzy(load.teu));
  return legend([
    [`background:${LOADS.safe}`, fuzzyLoads ? "Likely load" : "Load"],
    [`background:${LOADS.atRisk}`, "Load above the least capacity"],
    loads.some((load) => load.pays) && [`border:2px solid ${LOADS.pays}`, "More capacity pays on this service"],
    fuzzyLoads && [`background:${LOADS.ink};height:2px`, "Load, min to max"],
    [`background:${LOADS.capacity}`, "Capacity, min to max"],
    loads.some((load) => !hasWidePeak(load)) && [`background:${LOADS.ink};width:1px`, "Likely capacity"],
    loads.some(hasWidePeak) && [`background:${LOADS.peak}`, "Likely range of capacity"],
  ]);
}

const drawLoads = (loads, width) =>
  rowChart(loads, [0, ...loads.flatMap((load) => [load.teu[3], load.capacity[3]])], width, () => `Load (${data.unit})`, (i, x) => {
    const { teu, capacity, credibility, pays } = loads[i];
    const text = `${fuzzyText(teu)} ${data.unit} of ${fuzzyText(capacity)}, ${data.measure} ${credibility}`;
    return [
      bar(x, capacity[0], capacity[3], 16, LOADS.capacity, text),
      hasWidePeak(loads[i]) && bar(x, capacity[1], capacity[2], 16, LOADS.peak, text),
      bar(x, 0, likely(teu), 8, credibility < 1 ? LOADS.atRisk : LOADS.safe, text),
      isFuzzy(teu) && bar(x, teu[0], teu[3], 2, LOADS.ink, text, { class: "demand" }),
      !hasWidePeak(loads[i]) && line(x(capacity[1]), -8, x(capacity[1]), 8, LOADS.ink),
      pays && bar(x, 0, capacity[3], 18, "none", text, { class: "pays", stroke: LOADS.pays, "stroke-width": 2 }),
    ];
  });
