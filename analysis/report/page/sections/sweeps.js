// Any count against whichever factor varied: of the workload, or of the simulated machine.
"use strict";

/** A workload under one simulated setting, with the value of everything that may vary.
 * @typedef {{contest: Contest, setting: Setting | undefined, rows: Row[],
 *            levels: Record<string, string | number>}} Observation */

/** `key` is its level. `frees` are others that may change with it. `counts` come first in the menu.
 * @typedef {{name: string, key: string, counts: string[], frees?: string[], simulated?: boolean,
 *            axis?: Axis, marks?: (view: View) => Mark[]}} Factor */

/** @typedef {{factor: Factor, points: Observation[]}} Sweep */

const SIZES = {log: true, bytes: true};
/** @type {["l1" | "l2" | "ll", string, string][]} */
const CACHES = [["l1", "L1", "l1d_misses"], ["l2", "L2", "l2_misses"],
                ["ll", "last-level", "llc_misses"]];

/** Where a level of this CPU lies on the axis of its simulated like.
 * @param {number} level 0, 1, or 2 for the last @param {"bytes" | "ways" | "line_bytes"} part */
function ownCacheMark(level, part) {
    return (/** @type {View} */ view) => {
        const caches = view.runs[0].machine.caches ?? [];
        const x = caches[level < 2 ? level : caches.length - 1]?.[part];
        return x ? [{x, label: "this CPU"}] : [];
    };
}

/** @type {Factor[]} */
const FACTORS = [
    {name: "caller's working set", key: "caller", counts: ["time_ns"], axis: SIZES,
     marks: cacheMarks},
    ...CACHES.flatMap(([level, name, misses], i) => {
        const shared = {counts: [misses], simulated: true};
        const size = {...shared, name: `simulated ${name} size`, key: `${level} size`, axis: SIZES,
                      marks: ownCacheMark(i, "bytes")};
        return [{...size, frees: [`${level} ways`]}, size,
                {...shared, name: `simulated ${name} ways`, key: `${level} ways`, axis: {log: true},
                 marks: ownCacheMark(i, "ways")}];
    }),
    {name: "simulated line size", key: "line", counts: ["l1d_misses"], simulated: true, axis: SIZES,
     frees: ["l2 line", "ll line"], marks: ownCacheMark(0, "line_bytes")},
    {name: "simulated TLB entries", key: "TLB", counts: ["dtlb_misses"], simulated: true,
     axis: {log: true}},
    {name: "simulated page size", key: "simulated pages", counts: ["dtlb_misses"], simulated: true,
     axis: SIZES},
    {name: "simulated prefetcher", key: "prefetch", counts: ["l1d_demand_misses"], simulated: true},
    {name: "modelled core", key: "core", counts: ["modelled_cycles"], simulated: true},
    {name: "text size", key: "size", counts: ["l1d_misses", "time_ns"], axis: SIZES,
     marks: cacheMarks},
    {name: "the text's pages", key: "pages", counts: ["time_ns"]},
    {name: "another core", key: "beside", counts: ["time_ns"]},
    {name: "state of the caches", key: "cache", counts: ["time_ns"]},
    {name: "pattern length", key: "length", counts: ["instructions", "lookups"], axis: {log: true}},
    // Whatever the factors above miss, such as caches that changed together.
    {name: "simulated machine", key: "machine", counts: ["l1d_misses"], simulated: true,
     frees: ["line", "TLB", "simulated pages", "prefetch", "core",
             ...CACHES.flatMap(([level]) => ["size", "ways", "line"].map((x) => `${level} ${x}`))]},
];

/** @param {Contest} contest @param {Setting | undefined} setting
 * @returns {Observation["levels"]} */
function levelsOf({workload}, setting) {
    const search = [workload.text, workload.function, workload.pattern, workload.purpose];
    const own = {
        text: joinKnown(...search), size: workload.text_bytes, length: workload.length,
        mode: joinKnown(workload.mode, workload.ignore_case && "ignoring case"),
        prepare: workload.prepare, cache: workload.cache, pages: workload.pages ?? "default",
        caller: workload.caller ? workload.between ?? 0 : "none",
        beside: workload.beside ?? "idle"};
    if (!setting)
        return own;
    return {
        ...own, line: setting.l1.line_bytes, TLB: setting.tlb_entries, core: setting.core ?? "",
        "simulated pages": setting.page_bytes, prefetch: setting.prefetch ? "on" : "off",
        "l2 line": setting.l2.line_bytes, "ll line": setting.ll.line_bytes,
        ...Object.fromEntries(CACHES.flatMap(([level]) =>
            [[`${level} size`, setting[level].bytes], [`${level} ways`, setting[level].ways]]))};
}

/** A row that was not simulated stands with the first setting, since its times hold there too.
 * @param {View} view @returns {Observation[]} */
function observationsOf(view) {
    return view.contests.filter(({rows}) => rows[0].speed).flatMap((contest) => {
        const rows = contest.rows.flatMap(atEachSetting);
        return distinct(rows.map((row) => row.setting ?? 0)).map((index) => ({
            contest, setting: view.settings[index], levels: levelsOf(contest, view.settings[index]),
            rows: rows.filter((row) => (row.setting ?? 0) === index)}));
    });
}

/** @param {Factor} factor @param {Observation} point */
function levelOf({key}, {levels, setting}) {
    return key === "machine" ? setting?.name : levels[key];
}

/** @param {Factor} factor @param {Observation} point */
function heldLevels({key, frees = []}, {levels}) {
    return Object.entries(levels).filter(([name]) => name !== key && !frees.includes(name));
}

/** The groups in which only that factor changes, and each level is met once.
 * @param {Factor} factor @param {Observation[]} observations @returns {Sweep[]} */
function sweepsOf(factor, observations) {
    /** @type {Map<string, Observation[]>} */
    const groups = new Map();
    for (const point of observations) {
        const level = levelOf(factor, point);
        const held = JSON.stringify(heldLevels(factor, point));
        if (typeof level === (factor.axis ? "number" : "string"))
            groups.set(held, [...groups.get(held) ?? [], point]);
    }
    const rising = (/** @type {Observation} */ a, /** @type {Observation} */ b) =>
        Number(levelOf(factor, a)) - Number(levelOf(factor, b));
    return [...groups.values()]
        .filter((points) => points.length > 1 &&
            distinct(points.map((point) => levelOf(factor, point))).length === points.length)
        .map((points) => ({factor, points: factor.axis ? points.sort(rising) : points}));
}

/** Leaves out those whose points earlier sweeps of the same factor have.
 * @param {View} view */
function allSweeps(view) {
    const observations = observationsOf(view);
    /** @type {Sweep[]} */
    const found = [];
    for (const factor of FACTORS) {
        const earlier = found.filter(({factor: other}) =>
            factor.key === "machine" ? other.simulated : other.key === factor.key);
        const covered = new Set(earlier.flatMap(({points}) => points));
        found.push(...sweepsOf(factor, observations)
            .filter(({points}) => points.some((point) => !covered.has(point))));
    }
    return found;
}

/** What it holds still: the text, and whatever another sweep of the same factor holds elsewhere.
 * @param {Sweep} sweep @param {Sweep[]} siblings */
function sweepName({factor, points: [point]}, siblings) {
    const differs = (/** @type {string} */ name) =>
        siblings.some(({points: [other]}) => other.levels[name] !== point.levels[name]);
    return heldLevels(factor, point)
        .filter(([name]) => ["text", "size", "length"].includes(name) || differs(name))
        .map(([name, level]) => {
            const isSize = typeof level === "number" && /size|line|pages|caller/.test(name);
            const words = isSize ? formatBytes(Number(level)) : level;
            return ["text", "size", "mode"].includes(name) ? words
                : `${name.replace(/^l(?=\d)/, "L").replace(/^ll /, "last-level ")} ${words}`;
        }).join(", ");
}

/** A what-if is still that source's figure, so the two may lie on one line.
 * @param {string | undefined} source */
function plainSource(source = "") {
    return source.replace("what-if: ", "simulated: ");
}

/** The counts that it has at two levels or more, the most telling first.
 * @param {Sweep} sweep */
function sweptCounts({factor, points}) {
    const offered = points.flatMap(({rows}) => distinct(metricColumns(rows).map(({name, source}) =>
        `${name} (${plainSource(source)})`)));
    const place = (/** @type {string} */ count) => {
        const index = factor.counts.indexOf(count.split(" ")[0]);
        return index < 0 ? factor.counts.length : index;
    };
    return distinct(offered)
        .filter((count) => offered.indexOf(count) !== offered.lastIndexOf(count) &&
            (!factor.simulated || count.includes("(simulated: ")))
        .sort((a, b) => place(a) - place(b));
}

/** For a simulated count, the caches that matter are those that were simulated.
 * @param {View} view @param {Sweep} sweep @param {boolean} whatIf */
function sweepMarks(view, {factor, points}, whatIf) {
    const setting = points[0].setting;
    if (factor.marks !== cacheMarks || !whatIf || !setting)
        return factor.marks?.(view) ?? [];
    return CACHES.map(([level, name]) => ({x: setting[level].bytes, label: `simulated ${name}`}))
        .filter(({x}) => x > 0);
}

/** @param {Shown} shown @param {Sweep} sweep @param {string} name @param {string} count
 * @returns {SeriesPlot} */
function sweepPlot(shown, sweep, name, count) {
    const {factor, points} = sweep;
    const [, metric = "", source = ""] = /^(\S+) \((.*)\)$/.exec(count) ?? [];
    const series = shown.series((label) => points.map((point) => {
        const found = point.rows.find((row) => shown.view.variants[row.variant].label === label)
            ?.metrics[metric];
        const total = found && plainSource(found.source) === source ? found : {value: null};
        return {x: levelOf(factor, point) ?? "",
                ...divided(total, perUnit(point.contest, metric).divisor)};
    })).filter((each) => each.points.some(({value}) => value != null));
    const whatIf = source.startsWith("simulated") && points.some(({setting}) => setting?.what_if);
    const values = series.flatMap((each) => each.points.flatMap(({value}) => value ?? []));
    const least = Math.min(...values);
    const isWide = least > 0 && Math.max(...values) > 20 * least;
    const {title} = perUnit(points[0].contest, metric);
    const ways = points.map(({levels}) => levels[factor.key.replace(" size", " ways")]);
    const waysChange = factor.key.endsWith(" size") && distinct(ways).length > 1;
    return {
        kind: factor.axis ? "lines" : "bars", title: `${title} by ${factor.name}: ${name}`, series,
        source: whatIf ? source.replace("simulated", "what-if") : source,
        x: {...factor.axis, label: factor.name}, marks: sweepMarks(shown.view, sweep, whatIf),
        y: {label: title, log: Boolean(factor.axis) && isWide},
        note: (whatIf ? "A what-if: these figures are simulated, for machines that flags " +
                        "describe. " : "") +
            (waysChange ? `The ways change with the size: ${ways.join(", ")}. ` : "") +
            (factor.simulated ? "" : workloadNotes(points.map(({contest}) => contest))) +
            shown.absentFrom(points.map(({contest}) => contest)),
    };
}

/** The sweep in which the first count moves most shows first.
 * @param {Shown} shown @param {Sweep[]} siblings the sweeps of one factor */
function sweepChooser(shown, siblings) {
    const name = (/** @type {Sweep} */ sweep) => sweepName(sweep, siblings);
    const movement = (/** @type {Sweep} */ sweep) => {
        const {series} = sweepPlot(shown, sweep, "", sweptCounts(sweep)[0]);
        const values = (series[0]?.points ?? []).flatMap(({value}) => value ?? []);
        return values.length > 0 ? Math.max(...values) - Math.min(...values) : 0;
    };
    return chooser("Holding", siblings, name, (sweep) =>
        chooser("Count", sweptCounts(sweep), (count) => count.replace(": ", ", "),
                (count) => figure(sweepPlot(shown, sweep, name(sweep), count))),
        greatest(siblings, movement));
}

/** "Speed" has time against size and length, so those two need a count to be worth a sweep.
 * @param {Shown} shown */
function sweepsSection(shown) {
    const isNew = (/** @type {Sweep} */ sweep) => sweptCounts(sweep).some((count) =>
        !["size", "length"].includes(sweep.factor.key) || !UNCOUNTED.includes(count.split(" ")[0]));
    const found = allSweeps(shown.view).filter(isNew);
    const factors = distinct(found.map(({factor}) => factor.name));
    if (factors.length === 0)
        return null;
    const node = section("Sweeps", chooser("Factor", factors, (name) => name, (name) =>
        sweepChooser(shown, found.filter(({factor}) => factor.name === name))));
    node.className = "follows-picker";
    return node;
}
