// What studies found: each claim's answer and plots, with its rule and cases folded away.
"use strict";

const OPEN_PLOTS = 2;
const MOST_LISTED_CASES = 40;

/** @type {Record<string, string>} */
const CASE_WORDS = {yes: "for", no: "against", open: "undecided", split: "its rounds disagree"};

/** A sign says what the colour does.
 * @type {Record<string, string>} */
const VERDICT_SIGNS = {holds: "✓", fails: "✗", mixed: "±", inconclusive: "?"};

/** @param {[string, Cell][]} facts those without a value are left out */
function factList(facts) {
    const known = facts.filter(([, value]) => value != null && value !== "");
    return element("dl", "", ...known.flatMap(([name, value]) =>
        [element("dt", "", name), element("dd", "", formatCell(value))]));
}

/** @param {Claim} claim */
function verdictBadge({verdict}) {
    const sign = VERDICT_SIGNS[verdict];
    return element("span", `verdict ${sign ? verdict : ""}`, `${sign ?? ""} ${verdict}`);
}

/** A lone bar compares nothing, so it is given as a number beside its marks.
 * @param {SeriesPlot} plot @returns {TablePlot} */
function loneFigure({title, source, note, y, marks = [], series: [{points: [point]}]}) {
    const {x, ...estimate} = point;
    const labels = distinct(marks.map(({label}) => label));
    const levels = labels.map((label) => marks.filter((mark) => mark.label === label)
        .map((mark) => formatNumber(Number(mark.y))).join(" and "));
    return {kind: "table", title: x ? `${title}: ${x}` : title, source, note,
            columns: [y?.label === title ? "here" : y?.label ?? "here", ...labels],
            rows: [[estimate, ...levels]]};
}

/** A stored plot, as it is shown. "value" stands where its study gave no unit; the title then says
 * what the axis measures.
 * @param {Plot} plot @returns {Plot} */
function presented(plot) {
    if (!("series" in plot))
        return plot;
    const named = plot.y?.label === "value" ? {...plot, y: {...plot.y, label: plot.title}} : plot;
    const lone = plot.kind === "bars" && plot.series.length === 1 &&
        plot.series[0].points.length === 1;
    return lone ? loneFigure(named) : named;
}

/** A study has dozens of plots, so all but a claim's first are folded away.
 * @param {Plot[]} plots @returns {Child[]} */
function plotGrids(plots) {
    const grid = (/** @type {Plot[]} */ some) => element("div", "plots", ...some.map(figure));
    if (plots.length <= OPEN_PLOTS + 1)
        return [grid(plots)];
    const summary = element("summary", "", `${plots.length - OPEN_PLOTS} more plots`);
    return [grid(plots.slice(0, OPEN_PLOTS)),
            element("details", "", summary, grid(plots.slice(OPEN_PLOTS)))];
}

/** @param {ClaimCheck} check @returns {TablePlot} */
function casesTable({what, source, cases}) {
    const factors = distinct(cases.flatMap(({at}) => Object.keys(at)));
    return {kind: "table", title: `Cases: ${what}`, source: source ?? undefined,
            note: "These intervals are 95% sure together.",
            columns: [...factors, "figure", "for or against the claim"],
            rows: cases.map(({at, answer, reason, ...estimate}) => [
                ...factors.map((factor) => at[factor] ?? ""), estimate,
                reason ? `not measured: ${reason}` : CASE_WORDS[answer]])};
}

/** A check of a few cases lists them. A long list is left to the plots and to the JSON.
 * @param {Claim} claim */
function rulesAndCases(claim) {
    const asides = (claim.asides ?? []).map(({what, measured}) => `${what}: ${measured}.`);
    const listed = (claim.checks ?? [])
        .filter(({cases, source}) => source && cases.length <= MOST_LISTED_CASES);
    return element(
        "details", "rules", element("summary", "", "The rule and the cases"),
        factList([["Claim", claim.claim], ["Paper", claim.paper], ["Published", claim.published],
                  ["Rule", claim.rule], ["Here", claim.measured], ["Cases", claim.detail],
                  ["Aside", asides.join(" ")]]),
        ...listed.map((check) => figure(casesTable(check))));
}

/** @param {Claim} claim */
function claimArticle(claim) {
    const node = element(
        "article", "",
        element("div", "heading", verdictBadge(claim), element("h3", "", claim.id),
                claim.source ? sourceBadge(claim.source) : null),
        element("p", "lead", claim.answer),
        ...plotGrids((claim.plots ?? []).map(presented)), rulesAndCases(claim));
    node.id = `claim-${claim.id}`;
    return node;
}

/** @param {Claim[]} claims */
function claimIndex(claims) {
    const items = claims.map((claim) => {
        const link = element("a", "", claim.id);
        link.href = `#claim-${claim.id}`;
        return element("li", "", verdictBadge(claim), link, element("span", "", claim.answer));
    });
    return element("div", "", element("ul", "claims", ...items), element(
        "p", "note", "A range runs over a claim's cases, such as its texts and compilers."));
}

/** One study's summary is the headline, so its answers follow at once. Several each give theirs.
 * @param {View} view @returns {Child[]} */
function studiesOverview({studies, claims}) {
    if (studies.length === 1)
        return [claimIndex(claims)];
    return studies.flatMap(({heading, summary}) =>
        [element("h3", "", heading), element("p", "", summary)]);
}

/** @param {View} view */
function studySections({studies, claims}) {
    return studies.map(({name, heading, summary}) => {
        const own = claims.filter(({study}) => (study ?? "") === name);
        const title = name ? `Study: ${name}` : "Verdicts";
        const opening = studies.length > 1 ? [element("p", "lead", summary), claimIndex(own)] : [];
        return section(title, heading !== title && element("p", "note", heading), ...opening,
                       ...own.map(claimArticle));
    });
}
