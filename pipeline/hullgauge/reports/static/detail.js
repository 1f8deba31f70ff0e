// One item's history: readings, source cells, arithmetic and clause.
"use strict";

const mm = (value) => `${value} mm`;
const rounded = (value) => Number(value.toFixed(5));

function limitWorking(of) {
  const [built, renewal, basis] = [of("as_built_mm"), of("renewal_mm"), of("limit_basis")];
  if (basis === "renewal_mm") return `${mm(renewal)}, as given`;
  if (basis === "s31") return `t_REN = ${mm(renewal)}: as given, and at least 75% of as-built`;
  if (basis === "net_mm") return `${mm(renewal)}, from the net thickness`;
  const less =
    basis === "corrosion_addition_mm"
      ? `${of(basis)} corrosion addition − ${of("voluntary_addition_mm") ?? 0} voluntary addition`
      : `${rounded(built - renewal)} allowed (${figure(100 * (1 - renewal / built), 1, "%")})`;
  return `${built} as-built − ${less} = ${mm(renewal)}`;
}

function comparison(of) {
  const [gauged, renewal, annual] = [of("gauged_mm"), of("renewal_mm"), of("annual_gauging_mm")];
  if (of("limit_basis") === "s31") {
    // t_REN and t_COAT include equality.
    if (gauged <= renewal) return `${gauged} ≤ ${mm(renewal)}: renew`;
    if (gauged <= annual && of("found_status") !== "ok") return `${renewal} < ${gauged} ≤ ${mm(annual)}: annual gauging`;
  }
  if (gauged < renewal) return `${gauged} < ${mm(renewal)}: renew`;
  if (gauged < annual) return `${renewal} ≤ ${gauged} < ${mm(annual)}: annual gauging`;
  return `${gauged} ≥ ${mm(annual)}: above the annual gauging range`;
}

function reading(row) {
  const of = (name) => READINGS[name](row);
  const value = of("gauged_mm") === null ? "not taken" : mm(of("gauged_mm"));
  const what = [value, of("kind") !== "general" && of("kind"), of("point") && `point ${of("point")}`];
  const cell = [of("source_sheet"), of("source_cell")].filter(Boolean).join("!");
  return el("div", {}, `${what.filter(Boolean).join(", ")}: ${of("source_file")} ${cell}`);
}

function surveyWorking(result, readings) {
  const of = (name) => RESULTS[name](result);
  const [built, gauged, annual] = [of("as_built_mm"), of("gauged_mm"), of("annual_gauging_mm")];
  const known = (...values) => !values.includes(null);
  const steps = [
    ["Readings", readings.filter((row) => READINGS.survey_date(row) === of("survey_date")).map(reading)],
    ["Remarks", of("remarks")],
    ["Gauged", known(gauged) && `mean of ${of("general_readings")} = ${mm(gauged)}`],
    ["Diminution", known(gauged, built) && `${built} − ${gauged} = ${mm(rounded(built - gauged))}, or ${figure(100 * (1 - gauged / built), 2, "%")}`],
    ["Renewal thickness", known(annual) && limitWorking(of)],
    ["Comparison", known(gauged, annual) && comparison(of)],
    ...["pit", "groove", "edge"].map((kind) => [`Least ${kind}`, known(of(`least_${kind}_mm`)) && mm(of(`least_${kind}_mm`))]),
    ["Local limit", known(of("local_limit_mm")) && mm(of("local_limit_mm"))],
    ["Renewed", known(of("renewed_mm")) && `with ${mm(of("renewed_mm"))}${known(gauged) ? `; found: ${DATA.words[of("found_status")].toLowerCase()}` : ""}`],
    ["Reason", of("reason")],
    ["Clause", `${of("clause")} (rule version ${of("rule_version")})`],
    ["Rule minimum", of("rule_minimum_clause") && `${of("rule_minimum_advice")} ${of("rule_minimum_clause")}. Advice only.`],
  ];
  const list = steps.filter(([, said]) => said && said.length > 0).map(([step, said]) => [el("dt", {}, step), el("dd", {}, said)]);
  return [el("h3", {}, `${day(of("survey_date"))} `, badge(of("status"))), el("dl", {}, list)];
}

function standing(item) {
  const names = otherNames(item);
  const [reason, review] = [ITEMS.reason(item) ?? "", ITEMS.review(item)];
  const forReview = review !== null && [" ", el("span", { class: "badge review" }, "For review")];
  const said = review === null || reason.includes(review) ? reason : `${reason} ${review}`;
  return el("p", {}, badge(ITEMS.status(item)), forReview, ` ${said}`, names.length > 0 && el("small", {}, `Also called: ${names.join("; ")}`));
}

// The item's open questions, then its decisions and the flags that were cleared.
function askedAndSettled(item) {
  const asked = ITEMS.asked(item) === null ? [] : [["Open question", ITEMS.asked(item)]];
  const settled = rowsWhere(SETTLED, (row) => SETTLED.n(row) === item).map((row) => [SETTLED.what(row), SETTLED.text(row)]);
  const list = [...asked, ...settled].map(([what, text]) => [el("dt", {}, what), el("dd", {}, text)]);
  return list.length > 0 && el("dl", {}, list);
}

function outlook(item) {
  const [early, likely, late] = ["p10", "p50", "p90"].map((name) => ITEMS[`renewal_${name}`](item));
  const when = (date) => (date ? month(date) : "over 30 years on");
  const said = early && late !== ITEMS.survey_date(item) ? `Likely to reach renewal thickness: ${when(likely)} (80% range: ${when(early)} to ${when(late)}).` : "";
  return el("p", {}, said, el("small", {}, ITEMS.note(item) ?? ""));
}

function openItem(item) {
  const dialog = document.getElementById("detail");
  const close = el("button", { class: "button" }, "Close");
  close.addEventListener("click", () => dialog.close());
  const readings = rowsWhere(READINGS, (row) => READINGS.n(row) === item);
  const history = rowsWhere(RESULTS, (row) => RESULTS.n(row) === item).reverse();
  const place = [words(ITEMS.member(item)), `zone: ${words(ITEMS.zone(item))}`, ITEMS.space(item), ITEMS.section(item)];
  const title = el("h2", {}, `${ITEMS.item(item)}, side ${ITEMS.side(item)}`, el("small", {}, place.filter(Boolean).join(" · ")));
  dialog.replaceChildren(el("div", {}, close, title, standing(item), askedAndSettled(item), outlook(item), history.map((result) => surveyWorking(result, readings))));
  dialog.showModal();
}
