// What is chosen, and the wiring between the parts.
const byId = (id) => document.getElementById(id);
const state = { point: null, pinned: null, width: 0 };

const hover = (point) => (byId("readout").textContent = (point ?? state.point)?.cost === undefined ? "" : describePoint(point ?? state.point));

function choose(point) {
  state.point = point;
  hover(null);
  for (const mark of document.querySelectorAll(".point")) {
    mark.setAttribute("aria-pressed", mark.dataset.plan === point.plan);
    // A plan from a list may have no point, and the chart must stay within the keyboard's reach.
    if (!point.name) mark.setAttribute("tabindex", mark.dataset.plan === point.plan ? 0 : -1);
    mark.classList.toggle("pinned", mark.dataset.plan === state.pinned && state.pinned !== point.plan);
  }
  const plan = point && unpack(point.plan);
  if (!plan) {
    const note = `The routes of plan ${point?.plan} are not in this page; legs.parquet has them.`;
    return byId("plan").replaceChildren(point ? html("p", { class: "note" }, note) : "");
  }
  const pinned = state.pinned === plan.id;
  const click = () => {
    state.pinned = state.pinned ? null : plan.id;
    choose(point);
    byId("pin").focus();
  };
  const action = pinned ? "Pinned: choose another point, or unpin" : state.pinned ? "Stop comparing" : "Pin to compare";
  const title = point.name ?? (data.names[plan.id] ? `The ${data.names[plan.id]} plan, ${plan.id}` : `Plan ${plan.id}`);
  byId("plan").replaceChildren(drawPlan(plan, title, !pinned && unpack(state.pinned), state.width, html("button", { id: "pin", type: "button", click }, action)));
}

function openBesideBaseline(plan, name) {
  state.pinned = plan === data.baseline.plan ? null : data.baseline.plan;
  state.width = byId("plan").clientWidth;
  choose({ plan, name });
  byId("plan").scrollIntoView();
  byId("pin")?.focus({ preventScroll: true });
}

// Each view draws its chart and returns the points that can be chosen on it.
function showLevel() {
  const front = data.levels[byId("level").selectedIndex];
  byId("front").replaceChildren(drawFront(front, state.width, { choose, hover }));
  return front.points;
}

function showStop() {
  const stop = data.surface.stops[byId("lambda").valueAsNumber];
  byId("front").replaceChildren(drawSurface(stop, state.width, { choose, hover }));
  if (!stop) return [];
  // The slider's own value only counts its stops.
  byId("lambda").setAttribute("aria-valuetext", describeStop(stop));
  byId("stop").textContent = describeStop(stop);
  return frontAtStop(stop);
}

function show() {
  const onSurface = data.surface !== null && byId("view-surface").checked;
  byId("slider").hidden = !onSurface || !data.surface.stops.length;
  byId("levels").hidden = onSurface;
  state.width = byId("plan").clientWidth;
  const points = onSurface ? showStop() : showLevel();
  const find = (plan) => points.find((point) => point.plan === plan);
  choose(find(state.point?.plan) ?? find(data.baseline.plan) ?? points[0] ?? null);
}

byId("lists").append(...data.lists.map((list) => drawList(list, openBesideBaseline)));
byId("notes").append(...data.notes.map((note) => html("p", { class: "note" }, `${note} The tables hold everything.`)));
if (data.isVaried) byId("notes").append(html("p", { class: "hint" }, "This chart shows the case with nothing varied."));
byId("level").append(...data.levels.map(({ level }) => html("option", {}, String(level))));
byId("level").selectedIndex = Math.max(0, data.levels.findIndex(({ level }) => level === data.baseline.level));
byId("level").addEventListener("change", show);
if (data.surface) {
  byId("lambda").max = Math.max(0, data.surface.stops.length - 1);
  byId("lambda").value = data.surface.start;
  byId("lambda").disabled = data.surface.stops.length < 2;
  byId("lambda").addEventListener("input", show);
  byId("views").hidden = !(data.hasLevelStudies && data.levels.length);
  byId("views").addEventListener("change", show);
}
if (data.surface || data.levels.length) {
  window.addEventListener("resize", () => byId("plan").clientWidth !== state.width && show());
  show();
}
// A chart of one dot says nothing that the plan below it does not.
const isOneDot = data.levels.length === 1 && data.levels[0].size === 1 && data.levels[0].complete === null;
byId("front").closest("section").hidden = !data.surface && (isOneDot || !data.levels.length);
