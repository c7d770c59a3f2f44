// Speed against pattern length and text size.
"use strict";

/** @param {View} view @returns {Mark[]} */
function cacheMarks(view) {
    return (view.runs[0].machine.caches ?? []).map(({level, bytes}) =>
        ({x: bytes, label: `L${level}`}));
}

/** @param {Contest[]} contests */
function workloadNotes(contests) {
    const repeated = contests.filter(({workload}) => workload.repeated).length;
    const screen = contests[0].workload.purpose === "screen";
    return (screen ? " The screen is the tuner's brief trial of every kernel." : "") +
        (repeated ? ` In ${repeated} of these ${contests.length} workloads the same searches ` +
                    "repeat, which the branch predictor can learn." : "");
}

/** @param {Shown} shown @param {Contest[]} contests @param {"length" | "text_bytes"} along
 * @returns {SeriesPlot} */
function speedPlot(shown, contests, along) {
    const {unit, condition, setting, length} = contests[0];
    const series = shown.series((label) => contests.map((contest) =>
        ({x: contest.workload[along], value: null, ...rowOf(shown.view, contest, label)?.speed})))
        .filter(({points}) => points.some(({value}) => value != null));
    const limits = contests.map(({workload, rows}) =>
        ({x: workload[along], value: rows[0].load_limit_gbps ?? null}));
    const limited = unit === "GB/s" && limits.some(({value}) => value != null);
    if (limited)
        series.push({name: "bandwidth limit", style: -1, guide: true, points: limits});
    const byLength = along === "length";
    return {
        kind: "lines", source: "clock", series,
        title: byLength ? `Speed by pattern length: ${condition}`
                        : `Speed by text size: ${setting}, length ${length}`,
        x: {label: byLength ? "pattern length" : "text size", log: true, bytes: !byLength},
        y: {label: unit === "GB/s" ? unit : `${unit}; lower is better`, log: true},
        marks: byLength ? [] : cacheMarks(shown.view),
        note: (limited ? "The bandwidth limit is the speed of loading every byte; a kernel that " +
                         "skips text can pass it." : "") +
            workloadNotes(contests) + shown.absentFrom(contests),
    };
}

/** @param {Shown} shown @param {Contest} contest @returns {SeriesPlot} */
function speedBars(shown, contest) {
    const rows = contest.rows.filter((row) =>
        shown.styles.has(shown.view.variants[row.variant].label));
    const points = rows.map((row) =>
        ({x: shown.view.variants[row.variant].name, value: null, ...row.speed}));
    const limit = contest.unit === "GB/s" ? contest.rows[0].load_limit_gbps : undefined;
    const near = limit && limit < 3 * Number(contest.rows[0].speed?.value);
    const far = limit && !near ? ` The bandwidth limit is ${formatFigure(limit)} GB/s.` : "";
    return {kind: "bars", title: `Speed: ${contestName(contest)}`, source: "clock",
            y: {label: contest.unit}, series: [{name: contest.unit, points}],
            marks: near ? [{y: limit, label: "bandwidth limit"}] : [],
            note: far + workloadNotes([contest]) + shown.absentFrom([contest])};
}

/** The groups of two or more races that `name` cannot tell apart.
 * @param {Contest[]} races @param {(contest: Contest) => string} name */
function sweeps(races, name) {
    return distinct(races.map(name)).map((each) => races.filter((race) => name(race) === each))
        .filter((group) => group.length > 1);
}

/** @param {Contest[][]} groups of one text size each */
function largestText(groups) {
    return greatest(groups, ([{workload}]) => workload.text_bytes);
}

/** Lines where a length or a size varies, and bars for the rest.
 * @param {Shown} shown @param {Contest[]} contests @returns {Child[]} */
function speedCharts(shown, contests) {
    const timed = contests.filter(({rows}) => rows[0].speed);
    const condition = (/** @type {Contest} */ race) => race.condition;
    const search = (/** @type {Contest} */ race) => `${race.setting}, length ${race.length}`;
    const byLength = sweeps(timed, condition);
    const bySize = sweeps(timed, search);
    const swept = new Set([...byLength, ...bySize].flat());
    const alone = timed.filter((race) => !swept.has(race));
    return [
        byLength.length > 0 && chooser("Text", byLength, ([race]) => condition(race),
                                       (group) => figure(speedPlot(shown, group, "length")),
                                       largestText(byLength)),
        bySize.length > 0 && chooser("Search", bySize, ([race]) => search(race),
                                     (group) => figure(speedPlot(shown, group, "text_bytes"))),
        alone.length > 0 && chooser("Workload", alone, contestName,
                                    (race) => figure(speedBars(shown, race))),
    ];
}

/** @param {Shown} shown */
function speedSection(shown) {
    const charts = [...speedCharts(shown, racesOf(shown.view)),
                    ...speedCharts(shown, stageOf(shown.view, "screen"))];
    if (!charts.some(Boolean))
        return null;
    const node = section("Speed", shown.picker(), ...charts);
    node.className = "follows-picker";
    return node;
}
