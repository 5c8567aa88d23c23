// The interactive Pareto front.
const POINT_KINDS = {
  reached: { fill: "#0072b2", stroke: "#0072b2", text: "Reached by weights" },
  hidden: { fill: "#ffffff", stroke: "#c98300", text: "Not reached by any weights" },
  unknown: { fill: "#009e73", stroke: "#009e73", text: "Pareto plan, reach unknown" },
  withinGap: { fill: "#009e73", stroke: "#009e73", text: "Plan within the gap" },
  unproven: { fill: "#ffffff", stroke: "#7d7d7d", text: "Not proven" },
};
const kindOf = (point) =>
  POINT_KINDS[!point.proven ? "unproven" : point.supported === null ? (point.exact ? "unknown" : "withinGap") : point.supported ? "reached" : "hidden"];

function describePoint(point) {
  let reach = kindOf(point).text;
  if (point.weights) reach += `: ω = (${point.weights.join(", ")})`;
  if (point.ratios) {
    const [from, to] = point.ratios.map((ratio) => (ratio === null ? null : number(ratio * 1000)));
    reach = `Best at a carbon price ${withCurrency(to === null ? `of ${from} or more` : `from ${from} to ${to}`)} a tonne`;
  }
  return `Plan ${point.plan}: ${withCurrency(number(point.cost))} and ${number(point.emission)} kg CO₂. ${reach}.`;
}

// The exact front lies between its lower bound and the steps through the plans that were found.
const BAND = "#cce3f0";
function drawBand(bound, points, place) {
  const steps = points.flatMap((point, i) => [point, { cost: points[i + 1]?.cost ?? bound.at(-1).cost, emission: point.emission }]);
  return [
    svg("polygon", { class: "band", points: [...bound, ...steps.reverse()].map(place).join(" "), fill: BAND }),
    svg("polyline", { points: bound.map(place).join(" "), fill: "none", stroke: "#0072b2" }),
  ];
}

function drawFront(front, width, { choose, hover }) {
  const { points } = front;
  if (!points.length) return html("p", { class: "note" }, `No plan at this level${front.reason ? `: ${front.reason}` : "."}`);
  const height = Math.min(400, Math.max(280, width * 0.5));
  const dearest = greatest(points.map((point) => point.cost));
  const [costUnit, costWord] = dearest >= 1e6 ? [1e6, "million"] : dearest >= 1e4 ? [1e3, "thousand"] : [1, ""];
  const [mass, massWord] = points[0].emission >= 1e4 ? [1e3, "t"] : [1, "kg"];
  const bound = front.bound.map(([cost, emission]) => ({ cost, emission }));
  const y = scale([...points, ...bound].map((point) => point.emission / mass), height - 44, 8, 7);
  const left = 32 + 7 * greatest(y.ticks.map((tick) => y.label(tick).length));
  const x = scale([...points, ...bound].map((point) => point.cost / costUnit), left, width - 16, width / 90);
  const place = (point) => `${x(point.cost / costUnit)},${y(point.emission / mass)}`;
  const marks = points.map((point, index) => {
    const keydown = (event) => {
      const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -index, End: points.length - 1 - index, Enter: 0, " ": 0 }[event.key];
      if (step === undefined) return;
      event.preventDefault();
      if (!points[index + step]) return;
      choose(points[index + step]);
      marks[index + step].focus();
    };
    const kind = kindOf(point);
    return svg("g", {
      class: "point", role: "button", "data-plan": point.plan, "aria-label": describePoint(point),
      transform: `translate(${place(point)})`, keydown,
    }, tip(describePoint(point)), svg("circle", { class: "halo", r: 9 }),
    svg("circle", { r: points.length > 100 ? 2.5 : 4, fill: kind.fill, stroke: kind.stroke, "stroke-width": 1.6 }));
  });
  // Points may overlap, so the pointer means the nearest one. Clicks by assistive tools have no place, only a target.
  const pointedAt = (event) => {
    if (event.type === "click" && !event.detail) return points[marks.indexOf(event.target.closest(".point"))];
    const { left, top } = event.currentTarget.getBoundingClientRect();
    const distances = points.map((point) => Math.hypot(left + x(point.cost / costUnit) - event.clientX, top + y(point.emission / mass) - event.clientY));
    return least(distances) < 16 ? points[distances.indexOf(least(distances))] : undefined;
  };
  const pointer = {
    click: (event) => pointedAt(event) && choose(pointedAt(event)),
    mousemove: (event) => hover(pointedAt(event)),
    mouseleave: () => hover(null),
  };
  const extent = front.gap ? `Proven within ${front.gap}` : { true: "The whole front", false: "Part of the front", null: "The grid's weighted sums" }[front.complete];
  const kinds = [...new Set(points.map(kindOf))];
  return html("div", {},
    legend([[null, `${extent}: ${points.length} ${points.length === 1 ? "plan" : "plans"}`],
      ...kinds.map((kind) => [`background:${kind.fill};border:2px solid ${kind.stroke};border-radius:50%`, kind.text]),
      bound.length > 0 && ["background:#0072b2;height:2px", "Proven lower bound"],
      bound.length > 0 && [`background:${BAND}`, "Where the exact front lies"]]),
    fill(chart(width, height, "Cost against CO₂",
      y.ticks.map((tick) => [line(left, y(tick), width - 16, y(tick), "#e8ebee"), label(left - 6, y(tick), "end", y.label(tick))]),
      x.ticks.map((tick) => [line(x(tick), height - 44, x(tick), height - 40, "#59636e"), label(x(tick), height - 30, "middle", x.label(tick))]),
      line(left, height - 44, width - 16, height - 44, "#59636e"),
      label((left + width) / 2, height - 10, "middle", costTitle("Cost", costWord)),
      label(0, 0, "middle", `CO₂ emission (${massWord})`, { transform: `translate(10,${height / 2 - 20}) rotate(-90)` }),
      bound.length > 0 && drawBand(bound, points, place),
      front.complete !== false && svg("polyline", { points: points.filter((point) => point.supported).map(place).join(" "), fill: "none", stroke: "#0072b2" }),
      marks), pointer, []));
}
