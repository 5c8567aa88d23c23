// Times as dates, where the experiment has a `time_zero`. They have no time zone, so all sums are in UTC.
const AN_HOUR = 3600000;
const timeZero = data.timeZero ? Date.parse(`${data.timeZero.replace(" ", "T")}Z`) : null;
const hours = (value) => `${number(value)} h`;

// The hours by which summer time has put the clock forward, or its end back, since time 0.
const clockAhead = (time) => data.clockChanges.findLast(([at]) => at <= time)?.[1] ?? 0;

function dateParts(time) {
  const date = new Date(Math.round((timeZero + (time + clockAhead(time)) * AN_HOUR) / 60000) * 60000);
  if (Number.isNaN(date.getTime())) return null;
  const [weekday, day, month, year, clock] = date.toUTCString().replace(",", "").split(" ");
  return { weekday, day: `${Number(day)} ${month}`, year, clock: clock.slice(0, 5) };
}

// "30 h", or "Mon 2 Mar 12:00".
function moment(time) {
  const parts = timeZero !== null && dateParts(time);
  return parts ? `${parts.weekday} ${parts.day} ${parts.clock}` : hours(time);
}

// An axis of hours with its ticks on whole hours of the clock or on midnights, and its title.
function calendarAxis(x, count) {
  const [first, last] = [x.low, x.high].map((time) => timeZero !== null && dateParts(time));
  if (!first || !last) return "Hours";
  const rough = (x.high - x.low) / Math.max(count, 2);
  const step = [1, 2, 3, 6, 12, 24].find((size) => size >= rough) ?? 24 * Math.ceil(rough / 24);
  const sinceMidnight = (timeZero / AN_HOUR) % 24;
  x.ticks = [];
  for (let tick = Math.ceil((x.low + sinceMidnight) / step) * step - sinceMidnight; tick <= x.high; tick += step) x.ticks.push(tick - clockAhead(tick));
  x.ticks = x.ticks.filter((tick) => tick >= x.low && tick <= x.high);
  x.label = (tick) => (dateParts(tick).clock === "00:00" ? dateParts(tick).day : dateParts(tick).clock);
  const [from, to] = [first, last].map(({ day, year }) => `${day} ${year}`);
  return from === to ? from : `${from} to ${to}`;
}
