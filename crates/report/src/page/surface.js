// The surface: the front at one stop of the slider, among the plans of all other stops.
const FAINT = "#c9cfd6";

const frontAtStop = (stop) => stop.front.map((position) => data.surface.points[position]);

function describeStop(stop) {
  const shown = stop.front.length < stop.size ? `${stop.front.length} of ` : "";
  const plans = `${shown}${number(stop.size)} ${stop.size === 1 ? "plan" : "plans"}`;
  return `λ = ${stop.level}: ${plans}${data.surface.complete ? "" : " found"}, the same for ${stop.above} < λ ≤ ${stop.level}`;
}

function drawSurface(stop, width, actions) {
  const { points, complete, extent, reason } = data.surface;
  if (!stop) return html("p", { class: "note" }, `The surface has no plan${reason ? `: ${reason}` : "."}`);
  const front = frontAtStop(stop);
  const behind = (place) => [
    // One path of round dots, since thousands of elements would slow the slider.
    svg("path", { class: "faint", d: points.map((point) => `M${place(point)}h0`).join(""), stroke: FAINT, "stroke-width": 4, "stroke-linecap": "round" }),
    // Steps would deny that there are plans between the points, so only a whole front has them.
    complete && front.length === stop.size && svg("polyline", { points: stepsThrough(front, front.at(-1).cost).map(place).join(" "), fill: "none", stroke: "#0072b2" }),
  ];
  // The legend and the axes come from all the plans, so that nothing jumps as the slider moves.
  return html("div", {},
    legend([[null, complete ? "The whole surface" : `Part of the surface, ${extent}`],
      ...kindKeys(points),
      data.surface.stops.length > 1 && [`background:${FAINT};border-radius:50%`, "On the front at another λ"]]),
    drawPoints(front, points, width, behind, actions));
}
