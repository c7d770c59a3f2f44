// Each kernel's accesses, as a picture.
"use strict";

/** @param {View} view @param {Contest} contest @param {Row[]} rows */
function accessFigures(view, contest, rows) {
    const figures = rows.flatMap(({variant, setting, details}) => details?.accesses ? figure({
        kind: "accesses", ...details.accesses, title: `Accesses of ${view.variants[variant].name}`,
        source: `${view.settings[setting ?? -1]?.what_if ? "what-if" : "simulated"}: traced`,
        note: `The first pattern of ${contestName(contest)}. The addresses are exact; hits and ` +
              "misses are simulated."}) : []);
    return figures.length > 0 && element("div", "plots", ...figures);
}
