// Fuzzy numbers, as their four points. The data holds a crisp one as a bare number.
const pointsOf = (value) => (Array.isArray(value) ? value : [value, value, value, value]);
const isFuzzy = ([a, , , d]) => a < d;
const likely = ([, b, c]) => (b + c) / 2;
const expected = ([a, b, c, d]) => (a + b + c + d) / 4;

// In its shortest form: "50", the triangle "(45, 50, 65)", the interval "[45, 65]" or all four points.
function fuzzyText([a, b, c, d]) {
  // Commas part the points, so they cannot also part thousands.
  const list = (...points) => points.map((point) => number(point).replaceAll(",", "")).join(", ");
  if (a === d) return number(a);
  if (b === c) return `(${list(a, b, d)})`;
  return a === b && c === d ? `[${list(a, d)}]` : `(${list(a, b, c, d)})`;
}
