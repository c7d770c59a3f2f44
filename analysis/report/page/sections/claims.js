// A study's verdicts, each with its rule and its plots.
"use strict";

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

/** @param {Claim} claim */
function claimArticle(claim) {
    const node = element(
        "article", "",
        element("div", "heading", verdictBadge(claim), element("h3", "", claim.id),
                claim.source ? sourceBadge(claim.source) : null),
        element("p", "lead", claim.claim),
        factList([["Paper", claim.paper], ["Published", claim.published],
                  ["Here", claim.measured], ["Rule", claim.rule], ["Detail", claim.detail]]),
        ...(claim.plots ?? []).map(figure));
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
