// Each order's journey at its likely times, against its delivery window. A time that an order lacks is null.
const TIMELINE = { idle: "#aab2bb", wait: "#59636e", transfer: "#6a3d9a", ink: "#1b1f24", due: "#b84a00", onTime: "#ebe4f5" };
const hasSoftWindow = ({ dueFrom, due }) => dueFrom !== null && dueFrom !== due;

// The legend names only what the plan has.
function timelineLegend(routes) {
  const legs = routes.flatMap((route) => route.legs);
  const hasWaits = legs.some((leg) => leg.wait > 0);
  return legend([
    [`background:${TIMELINE.idle};height:3px`, hasWaits ? "Loading" : "Loading, waiting"],
    hasWaits && [`border:1px solid ${TIMELINE.wait};height:7px`, "Waiting"],
    legs.some((leg) => leg.aboard) && [`background:${TIMELINE.ink};opacity:0.35`, "Aboard at a stop"],
    legs.some((leg) => leg.transfer > 0) && [`background:${TIMELINE.transfer};height:7px`, "Transfer"],
    [`background:${TIMELINE.ink};height:2px`, "Range of arrival"],
    orders.some(hasSoftWindow) && [`background:${TIMELINE.onTime}`, "No penalty"],
    orders.some((order) => order.due !== null) && [`background:${TIMELINE.due};width:3px`, "Due"],
    orders.some((order) => order.notBefore !== null) && [`border:2px solid ${TIMELINE.ink};border-right:0;width:6px`, "Earliest allowed"],
    orders.some((order) => order.notAfter !== null) && [`border:2px solid ${TIMELINE.ink};border-left:0;width:6px`, "Latest allowed"],
  ]);
}

// With no due time the band runs to the hard limit, or else to the end of the chart.
function drawSoftWindow(order, x, end) {
  const { dueFrom, due, notAfter } = order;
  const text = `No penalty from ${moment(dueFrom ?? 0)}${due === null ? " on" : ` to ${moment(due)}`}`;
  return hasSoftWindow(order) && bar(x, dueFrom, due ?? notAfter ?? end, 18, TIMELINE.onTime, text, { class: "soft" });
}

function drawLimits({ notBefore, due, notAfter }, x) {
  // A bracket that opens towards the allowed times.
  const bracket = (time, side, text) =>
    svg("path", { class: "hard", d: `M${x(time) + 4 * side},-9h${-4 * side}v18h${4 * side}`, fill: "none", stroke: TIMELINE.ink, "stroke-width": 1.5 }, tip(text));
  return [
    due !== null && svg("path", { class: "due", d: `M${x(due)},-9v18`, stroke: TIMELINE.due, "stroke-width": 3 }, tip(`Due at ${moment(due)}`)),
    notBefore !== null && bracket(notBefore, 1, `Must not arrive before ${moment(notBefore)}`),
    notAfter !== null && bracket(notAfter, -1, `Must not arrive after ${moment(notAfter)}`),
  ];
}

// From the end of the leg before: the transfer, loading, the wait and the ride.
function drawLeg(leg, start, staysAboard, x) {
  const name = runName(leg.service, leg.run);
  // The wait is an expected value among likely times, so it may be longer than the gap it lies in.
  const waitFrom = Math.min(leg.depart, Math.max(start + leg.transfer, leg.depart - leg.wait));
  return [
    leg.wait > 0 && bar(x, waitFrom, leg.depart, 6, "#fff", `Expected wait of ${hours(leg.wait)} before ${name}`, { class: "wait", stroke: TIMELINE.wait }),
    bar(x, leg.depart, leg.arrive, 11, modeColour(leg.service.mode), `${name}: departs at ${moment(leg.depart)}, ${staysAboard ? "arrives" : "unloaded"} at ${moment(leg.arrive)}`),
    leg.aboard && bar(x, Math.min(start, leg.depart), leg.depart, 11, TIMELINE.ink, `Stays aboard at ${leg.service.from}`, { class: "aboard", opacity: 0.35 }),
    leg.transfer > 0 && bar(x, start, start + leg.transfer, 7, TIMELINE.transfer, `Transfer of ${hours(leg.transfer)} at ${leg.service.from}`, { class: "transfer" }),
  ];
}

function drawTimeline(routes, width) {
  const times = routes
    .flatMap(({ order, legs }) => [order.release, order.notBefore, order.dueFrom, order.due, order.notAfter, legs.at(-1).latest])
    .filter((time) => time !== null);
  const rows = routes.map(({ order }) => ({ name: order.id, label: orderLabels.get(order.id) }));
  return rowChart(rows, times, width, calendarAxis, (i, x) => {
    const [{ order, legs }, last] = [routes[i], routes[i].legs.at(-1)];
    return [
      drawSoftWindow(order, x, x.high),
      bar(x, order.release, last.arrive, 2, TIMELINE.idle, `Released at ${moment(order.release)}`),
      legs.map((leg, index) => drawLeg(leg, legs[index - 1]?.arrive ?? order.release, legs[index + 1]?.aboard, x)),
      bar(x, last.earliest, last.latest, 1.5, TIMELINE.ink, `Arrives between ${timeZero === null ? number(last.earliest) : moment(last.earliest)} and ${moment(last.latest)}`),
      drawLimits(order, x),
    ];
  });
}
