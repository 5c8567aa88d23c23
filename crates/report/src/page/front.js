// The Pareto front at one level, or else the plans that other studies found there.

// The exact front lies between its lower bound and the steps through the plans that were found.
const BAND = "#cce3f0";
function drawBand(bound, points, place) {
  const steps = stepsThrough(points, bound.at(-1).cost);
  return [
    svg("polygon", { class: "band", points: [...bound, ...steps.reverse()].map(place).join(" "), fill: BAND }),
    svg("polyline", { points: bound.map(place).join(" "), fill: "none", stroke: "#0072b2" }),
  ];
}

function extentOf(front) {
  if (front.gap) return `Proven within ${front.gap}`;
  if (front.complete !== null) return front.complete ? "The whole front" : "Part of the front";
  return data.hasGrid && !front.points.some((point) => point.policy) ? "The grid's weighted sums" : "Found at this level";
}

function drawFront(front, width, actions) {
  const { points } = front;
  if (!points.length) return html("p", { class: "note" }, `No plan at this level${front.reason ? `: ${front.reason}` : "."}`);
  const bound = front.bound.map(([cost, emission]) => ({ cost, emission }));
  const behind = (place) => [
    bound.length > 0 && drawBand(bound, points, place),
    front.complete !== false && svg("polyline", { points: points.filter((point) => point.supported).map(place).join(" "), fill: "none", stroke: "#0072b2" }),
  ];
  return html("div", {},
    legend([[null, `${extentOf(front)}: ${points.length < front.size ? `${points.length} shown of ` : ""}${number(front.size)} ${front.size === 1 ? "plan" : "plans"}`],
      ...kindKeys(points),
      points.some((point) => point.compromise) && ["border:1px solid #1b1f24", "Compromise"],
      bound.length > 0 && ["background:#0072b2;height:2px", "Proven lower bound"],
      bound.length > 0 && [`background:${BAND}`, "Where the exact front lies"]]),
    drawPoints(points, [...points, ...bound], width, behind, actions));
}
