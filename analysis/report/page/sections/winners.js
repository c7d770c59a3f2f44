// Who won each workload, and who won overall.
"use strict";

/** @param {View} view @returns {MapPlot} */
function winnersMap(view) {
    const cells = racesOf(view).map((contest) => {
        const best = contest.rows.filter((row) => row.rank === 1);
        const variants = best.map((row) => view.variants[row.variant]);
        return {x: contest.length, y: contest.condition, value: null, ...best[0]?.speed,
                unit: contest.unit === "GB/s" ? "GB/s" : "ns", speedup: best[0]?.speedup,
                kernel: variants[0]?.kernel ?? "", winners: variants.map(({name}) => name)};
    });
    return {kind: "map", title: "Winners by text and pattern length", source: "clock",
            baseline: view.baseline && view.baseline_name, cells,
            note: "A winner is ahead by more than the 95% interval, and by 2%; " +
                "a tile's tooltip lists all that tie."};
}

/** @param {View} view */
function winnersSection(view) {
    return racesOf(view).length > 0 &&
        section("Winners", figure(winnersMap(view)), tableFigure(view.tables.overall),
                list("footnotes", view.footnotes));
}
