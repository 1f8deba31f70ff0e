// The page's packed data, and how to put it on the page. Text only ever enters as text nodes.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const WORST_FIRST = ["renew", "annual_gauging", "not_assessed", "ok"];

// A packed table, as a function for each column that takes a row's number.
function unpack({ length, columns }) {
  const table = { length };
  for (const [name, { each, values, at }] of Object.entries(columns)) {
    table[name] = each ? (row) => each[row] : at ? (row) => values[at[row]] : () => values[0];
  }
  return table;
}

const [ITEMS, RESULTS, READINGS, MEMBERS, NAMES, SETTLED] = [DATA.items, DATA.results, DATA.readings, DATA.members, DATA.names, DATA.settled].map(unpack);

// With no survey chosen an item shows the status that stands, which a later day than its last gauging may have set.
const shownStatus = (result) => (document.getElementById("survey").value ? RESULTS.status(result) : ITEMS.status(RESULTS.n(result)));

function rowsWhere(table, test) {
  const rows = [];
  for (let row = 0; row < table.length; row++) if (test(row)) rows.push(row);
  return rows;
}

function groupBy(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    const name = key(row);
    if (groups.has(name)) groups.get(name).push(row);
    else groups.set(name, [row]);
  }
  return groups;
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) if (value !== null) node.setAttribute(name, value);
  for (const child of children.flat(3)) if (child !== null && child !== false) node.append(child);
  return node;
}

const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const words = (name) => (name ?? "").replaceAll("_", " ");
const figure = (value, decimals = 0, unit = "") => (value === null ? "–" : value.toFixed(decimals) + unit);
const badge = (status) => el("span", { class: `badge ${status}` }, DATA.words[status]);
const naturally = new Intl.Collator("en", { numeric: true }).compare;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const month = (date) => `${MONTHS[date.slice(5, 7) - 1]} ${date.slice(0, 4)}`;
const day = (date) => `${Number(date.slice(8))} ${month(date)}`;

function allowanceUsed(result) {
  const [built, gauged, renewal] = [RESULTS.as_built_mm(result), RESULTS.gauged_mm(result), RESULTS.renewal_mm(result)];
  return gauged === null || renewal === null || built <= renewal ? null : (100 * (built - gauged)) / (built - renewal);
}

const toneNow = (item) => (ITEMS.status(item) === "ok" && ITEMS.review(item) !== null ? "review" : tone(ITEMS.status(item), ITEMS.used(item)));

// The class that colours a member. New steel has used nothing.
function tone(status, used, renewed) {
  return status !== "ok" ? status : renewed || used < 25 ? "u0" : used < 50 ? "u1" : "u2";
}

const shortened = (text) => (text.length > 60 ? `${text.slice(0, 57)}…` : text);

// What a status needs said beside it, where the figures of the item's last gauging do not explain it.
function remarks(item) {
  const held = ITEMS.found_on(item) !== null && ITEMS.found_on(item) < ITEMS.survey_date(item);
  return [
    ITEMS.review(item) !== null && "for review",
    held && `finding of ${day(ITEMS.found_on(item))} stands`,
    ITEMS.asked(item) !== null && "open question",
    ITEMS.remarks(item) !== null && `“${shortened(ITEMS.remarks(item))}”`,
  ].filter(Boolean);
}

const nameOf = (item) => `${ITEMS.item(item)}\u00a0${ITEMS.side(item)}`;
const NAME_ROWS = groupBy(rowsWhere(NAMES, () => true), (row) => NAMES.n(row));
const otherNames = (item) => [...new Set((NAME_ROWS.get(item) ?? []).map(NAMES.source_item))].filter((name) => name !== ITEMS.item(item));
