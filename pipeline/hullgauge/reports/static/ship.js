// The survey switch and the item table, which tie the ship's page together.
"use strict";

const PAGE = 25;
const byId = (id) => document.getElementById(id);
const haystacks = [];
let results = [];
let listed = PAGE;

function haystack(item) {
  haystacks[item] ??= [ITEMS.item(item), ITEMS.space(item), ITEMS.section(item), words(ITEMS.member(item)), ...otherNames(item), ...remarks(item), ITEMS.remarks(item)].join(" ").toLowerCase();
  return haystacks[item];
}

function renewalLikely(item) {
  if (ITEMS.status(item) === "renew") return "Now";
  if (ITEMS.renewal_p50(item) !== null) return month(ITEMS.renewal_p50(item));
  return ITEMS.used(item) === null ? "–" : `After ${Number(ITEMS.survey_date(item).slice(0, 4)) + 29}`;
}

function itemRow(result) {
  const item = RESULTS.n(result);
  const number = (text, more = "wide-only") => el("td", { class: `figure ${more}` }, text);
  const standing = !byId("survey").value;
  const said = [RESULTS.renewed_mm(result) !== null && "renewed", ...(standing ? remarks(item) : [])].filter(Boolean);
  return el(
    "tr",
    { "data-item": item },
    el("td", {}, el("button", {}, nameOf(item))),
    el("td", {}, badge(shownStatus(result)), el("small", {}, said.join(", "))),
    number(figure(RESULTS.as_built_mm(result), 1)),
    number(figure(RESULTS.gauged_mm(result), 2), ""),
    number(figure(RESULTS.renewal_mm(result), 2)),
    number(figure(standing ? ITEMS.used(item) : allowanceUsed(result), 0, "%")),
    el("td", { class: "wide-only" }, renewalLikely(item)),
  );
}

function showTable() {
  const wanted = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const status = byId("status").value;
  const found = results.filter((result) => ["", shownStatus(result)].includes(status) && wanted.every((word) => haystack(RESULTS.n(result)).includes(word)));
  byId("items").tBodies[0].replaceChildren(...found.slice(0, listed).map(itemRow));
  byId("count").textContent = `${found.length.toLocaleString("en")} of ${results.length.toLocaleString("en")} items, worst first`;
  byId("more").hidden = found.length <= listed;
}

function filterAgain() {
  listed = PAGE;
  showTable();
}

function showCounts() {
  const byStatus = groupBy(results, shownStatus);
  const buttons = WORST_FIRST.filter((status) => byStatus.has(status)).map((status) => {
    const button = el("button", { class: `badge ${status}` }, `${DATA.words[status]}: ${byStatus.get(status).length.toLocaleString("en")}`);
    button.addEventListener("click", () => {
      byId("status").value = status;
      filterAgain();
    });
    return button;
  });
  byId("counts").replaceChildren(...buttons);
}

function showSurvey() {
  const date = byId("survey").value;
  const own = rowsWhere(RESULTS, (row) => RESULTS.survey_date(row) === (date || ITEMS.survey_date(RESULTS.n(row))));
  const used = (row) => (RESULTS.renewed_mm(row) === null ? (allowanceUsed(row) ?? 0) : 0);
  const ranked = own.map((row) => (date ? [WORST_FIRST.indexOf(shownStatus(row)), used(row), row] : [ITEMS.order(RESULTS.n(row)), 0, row]));
  results = ranked.sort((a, b) => a[0] - b[0] || b[1] - a[1]).map((one) => one[2]);
  showCounts();
  showSections(date);
  filterAgain();
}

byId("survey").addEventListener("change", showSurvey);
byId("search").addEventListener("input", filterAgain);
byId("status").addEventListener("change", filterAgain);
byId("more").addEventListener("click", () => {
  listed += 20 * PAGE;
  showTable();
});
document.addEventListener("click", ({ target }) => {
  const item = target.closest("[data-item]")?.dataset.item;
  if (item !== undefined) openItem(Number(item));
  else if (target === byId("detail")) target.close();
});
showSurvey();
