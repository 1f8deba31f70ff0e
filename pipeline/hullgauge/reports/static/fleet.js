// Sorting and filtering of the fleet table.
"use strict";

const body = document.querySelector("#ships tbody");
const search = document.getElementById("search");
const wantedStatus = document.getElementById("status");

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const row of body.rows) {
    const text = row.textContent.toLowerCase();
    row.hidden = !words.every((word) => text.includes(word)) || !["", row.dataset.status].includes(wantedStatus.value);
  }
  const shown = [...body.rows].filter((row) => !row.hidden).length;
  document.getElementById("count").textContent = shown < body.rows.length ? `${shown} of ${body.rows.length} ships` : "";
}

function sortBy(head) {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const key = (row) => row.cells[head.cellIndex].dataset.sort;
  const compare = (a, b) => (Number.isNaN(a - b) ? a.localeCompare(b) : a - b);
  body.append(...[...body.rows].sort((a, b) => sign * compare(key(a), key(b))));
}

search.addEventListener("input", filter);
wantedStatus.addEventListener("change", filter);
for (const head of document.querySelectorAll("#ships th")) head.addEventListener("click", () => sortBy(head));
