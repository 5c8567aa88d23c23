// Users' names in a limited width. Names that differ get labels that differ.
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "12px system-ui, sans-serif" });
const textWidth = (text) => ruler.measureText(text).width;
// How often labels that are still alike are cut again at their next difference, before they are numbered.
const LABEL_ROUNDS = 3;

// Whole letters with their accents, where the browser can tell them.
const segmenter = Intl.Segmenter && new Intl.Segmenter();
const lettersOf = (text) => (segmenter ? Array.from(segmenter.segment(text), (part) => part.segment) : [...text]);

// About `keep` letters of a name: its start and end, and most of them from the focus on if it has one.
function excerpt(letters, focus, keep) {
  const ends = Math.floor(focus === null ? keep / 2 : keep / 5);
  const inFocus = (i) => focus !== null && i >= focus && i < focus + keep - 2 * ends;
  let text = "";
  for (const [i, letter] of letters.entries()) {
    if (i < ends || inFocus(i) || i >= letters.length - ends) text += letter;
    else if (!text.endsWith("…")) text += "…";
  }
  return text;
}

// As much of a name as fits before a suffix, found by bisection.
function shorten(name, focus, suffix, width) {
  if (textWidth(name + suffix) <= width) return name + suffix;
  const letters = lettersOf(name);
  let [low, high] = [1, letters.length];
  while (high - low > 1) {
    const keep = Math.floor((low + high) / 2);
    if (textWidth(excerpt(letters, focus, keep) + suffix) <= width) low = keep;
    else high = keep;
  }
  return excerpt(letters, focus, low) + suffix;
}

// The names in groups of two or more that have the same label.
function alike(labels) {
  const groups = new Map();
  for (const [name, text] of labels) {
    if (!groups.has(text)) groups.set(text, []);
    groups.get(text).push(name);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

// Where some names part: at the start of the word in which they first differ, if that is near.
function parting(names) {
  const NEAR = 4;
  const [first, ...others] = names.map(lettersOf);
  let at = 0;
  while (at < first.length && others.every((letters) => letters[at] === first[at])) at++;
  for (let start = at; start > 0 && start >= at - NEAR; start--) if (/[\s._/-]/.test(first[start - 1])) return start;
  return at;
}

// A map from each name to its label. A long name loses its middle. Where that makes labels alike, each shows
// the place at which the names part, and any that are alike even then are numbered.
function shortLabels(names, width) {
  const labels = new Map(names.map((name) => [name, shorten(name, null, "", width)]));
  for (let round = 0; round < LABEL_ROUNDS; round++) {
    for (const group of alike(labels)) {
      const focus = parting(group);
      for (const name of group) labels.set(name, shorten(name, focus, "", width));
    }
  }
  let count = 0;
  for (let groups = alike(labels); groups.length; groups = alike(labels)) {
    for (const name of groups.flat()) labels.set(name, shorten(name, null, ` [${++count}]`, width));
  }
  return labels;
}
