// A chart of plans by cost and CO₂, on which one is chosen by pointer or keyboard.
const POINT_KINDS = {
  reached: { fill: "#0072b2", stroke: "#0072b2", text: "Reached by weights" },
  hidden: { fill: "#ffffff", stroke: "#c98300", text: "Not reached by any weights" },
  unknown: { fill: "#009e73", stroke: "#009e73", text: "Pareto plan, reach unknown" },
  withinGap: { fill: "#009e73", stroke: "#009e73", text: "Plan within the gap" },
  surface: { fill: "#0072b2", stroke: "#0072b2", text: "Pareto plan" },
  policy: { fill: "#cc79a7", stroke: "#cc79a7", text: "Chosen by a carbon policy" },
  unproven: { fill: "#ffffff", stroke: "#7d7d7d", text: "Not proven" },
};

function kindOf(point) {
  if (!point.proven) return POINT_KINDS.unproven;
  if (point.policy) return POINT_KINDS.policy;
  // Only a plan of the surface says up to which level it holds.
  if (point.upTo) return point.exact ? POINT_KINDS.surface : POINT_KINDS.withinGap;
  if (point.supported === null) return point.exact ? POINT_KINDS.unknown : POINT_KINDS.withinGap;
  return point.supported ? POINT_KINDS.reached : POINT_KINDS.hidden;
}

function describePoint(point) {
  let reach = kindOf(point).text;
  if (point.weights) reach += `: ω = (${point.weights.join(", ")})`;
  if (point.policy) reach += `: ${point.policy}`;
  if (point.upTo) reach += `, feasible up to λ = ${point.upTo}`;
  if (point.ratios) {
    const [from, to] = point.ratios.map((ratio) => (ratio === null ? null : number(ratio * 1000)));
    reach = `Best at a carbon price ${withCurrency(to === null ? `of ${from} or more` : `from ${from} to ${to}`)} a tonne`;
  }
  return `Plan ${point.plan}: ${withCurrency(number(point.cost))} and ${number(point.emission)} kg CO₂. ${reach}.${point.compromise ? " This is the compromise." : ""}`;
}

const kindKeys = (points) =>
  [...new Set(points.map(kindOf))].map((kind) => [`background:${kind.fill};border:2px solid ${kind.stroke};border-radius:50%`, kind.text]);

// The corners of the staircase through a front's points, which ends at the last cost.
const stepsThrough = (points, lastCost) =>
  points.flatMap((point, i) => [point, { cost: points[i + 1]?.cost ?? lastCost, emission: point.emission }]);

// The axes span the places of `frame`, and `behind` draws what lies under the points.
function drawPoints(points, frame, width, behind, { choose, hover }) {
  const height = Math.min(400, Math.max(280, width * 0.5));
  const dearest = greatest(frame.map((point) => point.cost));
  const [costUnit, costWord] = dearest >= 1e6 ? [1e6, "million"] : dearest >= 1e4 ? [1e3, "thousand"] : [1, ""];
  const [mass, massWord] = greatest(frame.map((point) => point.emission)) >= 1e4 ? [1e3, "t"] : [1, "kg"];
  const y = scale(frame.map((point) => point.emission / mass), height - 44, 8, 7);
  const left = 32 + 7 * greatest(y.ticks.map((tick) => y.label(tick).length));
  const x = scale(frame.map((point) => point.cost / costUnit), left, width - 16, width / 90);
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
    point.compromise && svg("rect", { class: "compromise", x: -7, y: -7, width: 14, height: 14, fill: "none", stroke: "#1b1f24" }),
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
  return fill(chart(width, height, "Cost against CO₂",
    y.ticks.map((tick) => [line(left, y(tick), width - 16, y(tick), "#e8ebee"), label(left - 6, y(tick), "end", y.label(tick))]),
    x.ticks.map((tick) => [line(x(tick), height - 44, x(tick), height - 40, "#59636e"), label(x(tick), height - 30, "middle", x.label(tick))]),
    line(left, height - 44, width - 16, height - 44, "#59636e"),
    label((left + width) / 2, height - 10, "middle", costTitle("Cost", costWord)),
    label(0, 0, "middle", `CO₂ emission (${massWord})`, { transform: `translate(10,${height / 2 - 20}) rotate(-90)` }),
    behind(place),
    marks), pointer, []);
}
