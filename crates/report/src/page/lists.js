// What-ifs, bottlenecks, given plans and variants: lists whose rows open a plan beside the baseline's.
function drawList({ id, title, note, head, rows }, open) {
  const drawRow = ({ cells: [name, ...cells], plan }) => html("tr", {},
    html("th", { scope: "row" }, plan ? html("button", { type: "button", class: "open", click: () => open(plan, name) }, name) : name),
    // A row with no plan has one cell, with the reason.
    cells.map((text) => html("td", plan ? {} : { colspan: head.length - 1 }, text)));
  const drawPage = (page) => html("div", { class: "scroll" }, html("table", {},
    html("thead", {}, html("tr", {}, head.map((text) => html("th", { scope: "col" }, text)))),
    html("tbody", {}, page.map(drawRow))));
  return html("section", { id, class: "list" }, html("h2", {}, title),
    html("p", { class: "hint" }, `${note}${rows.length ? " Choose a name to see its plan beside the baseline's." : ""}`),
    rows.length > 0 && paged(rows, "rows", drawPage, 10));
}
