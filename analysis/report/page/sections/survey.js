// A survey: what to use, the heat map of its builds, and this CPU beside others.
"use strict";

const SURVEY_COLOUR_SPAN = 1.2; // its differences are of a few percent

/** @param {TablePlot} table */
function findingAfter(table) {
    return [tableFigure(table), table.finding ? element("p", "lead", table.finding) : null];
}

/** @param {TablePlot} table @returns {HeatPlot} */
function surveyHeat({title, source, note, columns: [, ...columns], rows}) {
    const cells = rows.flatMap(([name, ...times]) => times.map((time, i) =>
        ({x: columns[i], y: String(name), value: null, ...typeof time === "object" ? time : {}})));
    const untimed = cells.some(({value}) => value == null) ? " A dash was not timed." : "";
    return {kind: "heat", title, source, note: note + untimed, cells, better: "low",
            outlined: "the recommended build", span: SURVEY_COLOUR_SPAN};
}

/** @param {TablePlot} table @returns {SeriesPlot} */
function unrollingLines({title, note, columns: [, ...factors], rows}) {
    const series = rows.map(([name, ...times]) => {
        const points = times.map((time, i) => ({
            x: Number(factors[i].replace(/\D/g, "")), value: null,
            .../** @type {Partial<Metric>} */ (time)}));
        return {name: String(name), source: points.find(({source}) => source)?.source, points};
    });
    return {kind: "lines", title, source: "clock", note, series, x: {label: "unroll factor"},
            y: {label: "time over the best", log: true}};
}

/** @param {Summary} summary @returns {Child[]} */
function cpuFigures({tables: {cpus, unrolling}}) {
    return [tableFigure(cpus), unrolling.rows.length > 0 && figure(unrollingLines(unrolling))];
}

/** @param {View} view @returns {Child[]} */
function surveySections(view) {
    const {choices, fastest, grid, cpus} = view.tables;
    const shown = new Shown(view, distinct(view.leaders.concat(view.baseline ?? [])));
    const builds = view.contests.filter(({race}) => !race);
    const byWorkload = builds.length > 1 && buildsChooser(view, builds);
    const answer = answerSection(view, ...findingAfter(choices), tableFigure(fastest));
    answer.className = "survey";
    return [
        answer,
        section("Builds", figure(surveyHeat(grid)), byWorkload && element(
            "details", "", element("summary", "", "Speeds in each workload"), byWorkload)),
        countersSection(shown, builds),
        cpus && section("Other CPUs", ...cpuFigures(view)),
        speedSection(shown),
    ];
}
