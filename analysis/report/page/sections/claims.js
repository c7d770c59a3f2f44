// A study's verdicts, each with its rule and its plots.
"use strict";

const OPEN_PLOTS = 2;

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

/** @param {Claim} claim */
function claimArticle(claim) {
    const node = element(
        "article", "",
        element("div", "heading", verdictBadge(claim), element("h3", "", claim.id),
                claim.source ? sourceBadge(claim.source) : null),
        element("p", "lead", claim.claim),
        factList([["Paper", claim.paper], ["Published", claim.published],
                  ["Here", claim.measured], ["Rule", claim.rule], ["Detail", claim.detail]]),
        ...plotGrids((claim.plots ?? []).map(presented)));
    node.id = `claim-${claim.id}`;
    return node;
}

/** @param {Claim[]} claims */
function claimIndex(claims) {
    return claims.length > 0 && element("ul", "claims", ...claims.map((claim) => {
        const link = element("a", "", claim.id);
        link.href = `#claim-${claim.id}`;
        return element("li", "", verdictBadge(claim), link, element("span", "", claim.claim));
    }));
}

/** @param {Claim[]} claims */
function claimSections(claims) {
    return distinct(claims.map(({study}) => study)).map((name) => section(
        name ? `Study: ${name}` : "Verdicts",
        ...claims.filter(({study}) => study === name).map(claimArticle)));
}
