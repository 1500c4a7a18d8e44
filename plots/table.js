// Sorts and filters the table of all cells. `sapq report` copies this into that page.
"use strict";
const [heading, ...rows] = document.querySelectorAll("table tr");
const search = document.querySelector("input");
const texts = new Map(rows.map(row => [row, Array.from(row.cells, cell => cell.textContent).join(" ").toLowerCase()]));
const collator = new Intl.Collator("en", {numeric: true});

function filter() {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const row of rows) row.hidden = !words.every(word => texts.get(row).includes(word));
    document.querySelector("output").textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} cells`;
}

// A figure that is missing comes last in both directions.
function compare(left, right, sign) {
    if (left === "-" || right === "-") return (left === "-") - (right === "-");
    return sign * (isNaN(left - right) ? collator.compare(left, right) : left - right);
}

function sort(cell) {
    const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const at = row => row.cells[cell.cellIndex].textContent;
    for (const other of heading.cells) other.removeAttribute("aria-sort");
    cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    heading.parentNode.append(...rows.sort((left, right) => compare(at(left), at(right), sign)));
}

for (const cell of heading.cells) {
    const button = document.createElement("button");
    button.append(...cell.childNodes);
    button.addEventListener("click", () => sort(cell));
    cell.append(button);
}
search.addEventListener("input", filter);
filter();
