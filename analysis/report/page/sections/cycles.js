// Modelled cycles by cause, beside the cycles that were timed.
"use strict";

const CAUSES = ["instructions", "dependency chains", "mispredictions", "cache misses"];

/** @param {View} view @param {Contest} contest @param {Row[]} rows */
function cyclesFigure(view, contest, rows) {
    const traced = rows.filter((row) => row.cycles);
    if (traced.length === 0)
        return null;
    const {title, divisor} = perUnit(contest, "cycles");
    const pointsOf = (/** @type {(row: Row) => Estimate | undefined} */ total) =>
        traced.map((row) => ({x: view.variants[row.variant].name,
                              ...divided(total(row) ?? {value: null}, divisor)}));
    const timed = {name: "timed", source: "clock", style: -1,
                   points: pointsOf((row) => row.metrics.timed_cycles)};
    const causes = CAUSES.map((name, i) =>
        ({name, style: i, points: pointsOf((row) => ({value: row.cycles?.parts[i] ?? null}))}));
    const heading = `Where the cycles go: ${contestName(contest)}`;
    if (traced[0].cycles?.what_if)
        return figure({
            kind: "stacks", title: heading, source: "what-if: traced", y: {label: title},
            series: [{name: "timed", points: []}, ...causes],
            note: "These cycles are modelled for a machine other than the one that was timed, " +
                  `so no timing stands beside them. ${whatIfRemark(view, traced).join("")}`});
    const error = traced[0].cycles?.model_error;
    const trust = error == null ? "has not been checked on this machine"
        : `is off by ${(100 * error).toFixed(1)}% (median) on textbook searches timed here; ` +
          "expect more for vector kernels";
    return figure({
        kind: "stacks", title: heading, source: "traced",
        y: {label: title}, series: [timed, ...causes],
        note: "The solid bar was timed with the core alone; a dash means that it never was. The " +
              `hatched one is a model of the core, which ${trust}. It leaves out any wait for ` +
              "main memory: that shows as the solid bar's remainder."});
}
