// Why: counts beside time, table memory, and miss-ratio curves.
"use strict";

const UNCOUNTED = ["time_ns", "time_alone_ns", "time_shared_ns", "timed_cycles", "prepare_ns",
                   "table_bytes"];

/** Each metric once for each source that gave it, so that no comparison mixes two.
 * @param {Row[]} rows */
function metricColumns(rows) {
    /** @type {Map<string, {name: string, source: string}>} */
    const columns = new Map();
    for (const {metrics} of rows)
        for (const [name, {value, source = ""}] of Object.entries(metrics))
            if (value != null && !columns.has(`${name} ${source}`))
                columns.set(`${name} ${source}`, {name, source});
    const place = (/** @type {string} */ name) =>
        name === "time_ns" ? 0 : UNCOUNTED.includes(name) ? 2 : 1;
    return [...columns.values()].sort((a, b) => place(a.name) - place(b.name));
}

/** @param {Row} row @param {{name: string, source: string}} column */
function metricFrom(row, {name, source}) {
    const metric = row.metrics[name];
    return metric && (metric.value == null || (metric.source ?? "") === source) ? metric : null;
}

/** How a total over the workload is shown. A first match leaves most bytes unread.
 * @param {Contest} contest @param {string} name */
function perUnit({workload: {mode, patterns, text_bytes: bytes}, calls}, name) {
    const words = name.replace(/^time_(\w+_)?ns$/, "$1ns").replace(/_/g, " ");
    const ofPattern = name === "table_bytes" || name === "prepare_ns" || /_lines$/.test(name);
    if (calls && !ofPattern)
        return {title: `${words} / call`, divisor: calls};
    if (ofPattern || mode === "first")
        return {title: `${words} / pattern`, divisor: patterns};
    if (/^(time_.*|.*cycles|instructions|comparisons|lookups)$/.test(name))
        return {title: `${words} / byte`, divisor: patterns * bytes};
    return {title: `${words} / KiB`, divisor: patterns * bytes / 1024};
}

/** @param {Row} row */
function countsOf({metrics}) {
    return Object.keys(metrics).flatMap((name) => UNCOUNTED.includes(name) ? [] : metrics[name]);
}

/** @param {Row} row */
function hasCounts(row) {
    return countsOf(row).some(({value}) => value != null);
}

/** The workload's fastest, the reader's choice, and the fastest of those that were counted.
 * @param {Shown} shown @param {Contest} contest */
function rowsToExplain({view, styles}, {rows}) {
    const counted = rows.filter((row) => row.speed && hasCounts(row));
    const leaders = counted.length <= MOST_LEADERS + 2 ? counted : counted.slice(0, 3);
    return rows.filter((row, i) => row.speed && (
        i === 0 || styles.has(view.variants[row.variant].label) || leaders.includes(row)));
}

/** A line for each reason why a metric is absent, and for each note on a kernel's counts.
 * @param {View} view @param {Row[]} rows */
function remarks(view, rows) {
    /** @type {Map<string, Set<string>>} */
    const subjects = new Map();
    const file = (/** @type {string} */ remark, /** @type {string} */ subject) =>
        subjects.set(remark, (subjects.get(remark) ?? new Set()).add(subject));
    for (const row of rows) {
        for (const [name, {value, reason, note}] of Object.entries(row.metrics)) {
            if (value == null && reason)
                file(` absent: ${reason}.`, name);
            if (note)
                file(`: ${note}.`, view.variants[row.variant].kernel);
        }
    }
    return [...subjects].map(([remark, [first, ...others]]) =>
        (others.length > 2 ? `${first} and ${others.length} more` : [first, ...others].join(", ")) +
        remark);
}

/** Names the simulated machine, unless it is simply this one.
 * @param {View} view @param {Row[]} rows @returns {string[]} */
function whatIfRemark({settings}, rows) {
    const setting = settings[rows.find((row) => row.setting != null)?.setting ?? -1];
    if (!setting || (!setting.what_if && settings.length === 1))
        return [];
    return [`${setting.what_if ? "A what-if, simulated" : "Simulated"} with ${setting.name}.`];
}

/** @param {Shown} shown @param {Contest} contest @param {Row[]} rows @returns {SeriesPlot} */
function countersPlot(shown, contest, rows) {
    const {view} = shown;
    const series = metricColumns(rows).map((column) => {
        const {title, divisor} = perUnit(contest, column.name);
        const points = rows.map((row) => ({
            x: view.variants[row.variant].name,
            ...divided(metricFrom(row, column) ?? {value: null}, divisor)}));
        const measured = describeSource(column.source).look === "measured";
        return {name: title, source: column.source, style: measured ? 0 : 1, points};
    });
    return {kind: "panels", title: `Counts beside time: ${contestName(contest)}`, series,
            note: ["Solid bars were measured, tinted ones are exact counts, and hatched ones " +
                   "were simulated. Each panel has one source and its own scale; a dash was " +
                   `not counted.${shown.absentFrom([contest])}`,
                   ...whatIfRemark(view, rows), ...remarks(view, rows)].join("\n")};
}

/** @param {Shown} shown @param {Contest} contest @param {Row[]} rows */
function missRatioFigure({view, styles}, contest, rows) {
    let spare = Math.max(-1, ...styles.values());
    const series = rows.flatMap((row) => {
        const curve = row.details?.miss_ratio_curve;
        const {name, label} = view.variants[row.variant];
        return curve ? {name, style: styles.get(label) ?? ++spare, source: curve.source,
                        points: curve.cache_bytes.map((x, i) => ({x, value: curve.miss_ratio[i]}))}
                     : [];
    });
    return series.length > 0 && figure({
        kind: "lines", title: `Miss-ratio curves: ${contestName(contest)}`, series,
        source: series[0].source, marks: cacheMarks(view), y: {label: "misses / lookup", log: true},
        note: "A curve ends where nothing misses.",
        x: {label: "size of a fully associative LRU cache", log: true, bytes: true}});
}

/** A workload shows first for having curves, then counts to compare, then a common length.
 * @param {Contest} contest */
function interest({rows, workload}) {
    return 8 * Number(rows.some((row) => row.details?.miss_ratio_curve)) +
        2 * Math.min(rows.filter(hasCounts).length, 3) + Number(workload.length >= 8);
}

/** @param {Shown} shown @param {Contest[]} preferred one of which shows first, if it can */
function countersSection(shown, preferred = []) {
    const timed = shown.view.contests.filter(({rows}) => rows[0].speed);
    const counted = timed.filter(({rows}) => rows.some(hasCounts));
    const tried = timed.filter(({rows}) => rows.some((row) => countsOf(row).length > 0));
    const contests = [counted, tried, timed].find((some) => some.length > 0);
    if (!contests)
        return null;
    const first = greatest(contests, (each) => interest(each) + 16 * +preferred.includes(each));
    const node = section("Counters", chooser("Workload", contests, contestName, (contest) => {
        const rows = rowsToExplain(shown, contest);
        return element("div", "", cyclesFigure(shown.view, contest, rows),
                       figure(countersPlot(shown, contest, rows)),
                       missRatioFigure(shown, contest, rows),
                       accessFigures(shown.view, contest, rows));
    }, first), tableFigure(shown.view.tables.cycles));
    node.className = "follows-picker";
    return node;
}
