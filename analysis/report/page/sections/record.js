// The record: every row, the machine, its noise, and how to repeat the run.
"use strict";

/** @param {View} view @returns {TablePlot} */
function allRowsTable(view) {
    const metrics = metricColumns(view.contests.flatMap(({rows}) => rows).flatMap(atEachSetting));
    const varying = distinct(variantsByKernel(view).flatMap(varyingSettings));
    const settings = view.variants.map(settingsOf);
    const simulated = view.settings.length > 1 || view.settings.some((each) => each.what_if);
    const rowsOf = (/** @type {Contest} */ {rows}) => rows.flatMap(atEachSetting);
    const rows = view.contests.flatMap((contest) => rowsOf(contest).map((row) => [
        view.variants[row.variant].name,
        contest.condition + (contest.workload.repeated ? ", repeated" : ""),
        contest.length,
        row.rank,
        row.speed && {...row.speed, unit: contest.unit === "GB/s" ? "GB/s" : "ns"},
        row.speedup,
        ...varying.map((name) => settings[row.variant][name]),
        ...simulated ? [view.settings[row.setting ?? -1]?.name] : [],
        row.status,
        row.rounds,
        row.matches,
        ...metrics.map((column) => metricFrom(row, column)),
        row.reason,
    ]));
    return {
        kind: "table", title: "Every row", source: "clock", rows, keys: 3,
        columns: ["Kernel", "Workload", "Length", "Rank", "Speed (clock)",
                  `× ${view.baseline_name}`, ...varying, ...simulated ? ["Simulated machine"] : [],
                  "Status", "Rounds", "Matches",
                  ...metrics.map(({name, source}) => `${name} (${source.replace(": ", ", ")})`),
                  "Reason"],
        note: "Metrics are totals over a workload's patterns. Italics were not measured by " +
            "hardware. Small figures are 95% intervals. CSV saves what passes the filter.",
    };
}

/** @param {View} view */
function rowsSection(view) {
    const notes = distinct(view.contests.flatMap(({workload, setting}) =>
        workload.note && !view.footnotes.some((line) => line.endsWith(`: ${workload.note}`)) ?
            `${setting}: ${workload.note}` : []));
    return view.contests.length > 0 &&
        section("All results", figure(allRowsTable(view)),
                list("footnotes", [...view.footnotes, ...notes]));
}

/** @param {unknown[]} parts */
function joinKnown(...parts) {
    return parts.filter((part) => typeof part === "string" && part).join(", ");
}

/** @param {Run} run */
function describeNoise({noise}) {
    const share = (/** @type {string} */ key, /** @type {string} */ words) => {
        const value = noise?.[key];
        return typeof value === "number" && `${words} ${(100 * value).toFixed(1)}%`;
    };
    return noise && joinKnown(noise.noisy ? "noisy" : "not noisy",
                              share("spread", "spread between rounds"),
                              share("preempted", "samples preempted"), share("drift", "drift"));
}

/** @param {Run} run @returns {[string, Cell][]} */
function machineFacts({machine}) {
    const caches = (machine.caches ?? []).map(({level, bytes, ways}) =>
        `L${level} ${formatBytes(bytes)}${ways ? ` (${ways} ways)` : ""}`);
    const named = (/** @type {string} */ words, /** @type {unknown} */ value) =>
        value != null && `${words} ${value === true ? "on" : value === false ? "off" : value}`;
    return [
        ["CPU", joinKnown(machine.cpu, machine.microarchitecture, machine.architecture,
                          named("family", machine.family), named("model", machine.model),
                          machine.virtual && "virtual machine")],
        ["Cores", joinKnown(machine.cores && String(machine.cores),
                            named("timed on CPU", machine.pinned_cpu),
                            named("core type", machine.core_type))],
        ["Caches", caches.join(", ")],
        ["Features", Array.isArray(machine.features) ? machine.features.join(" ") : null],
        ["System", joinKnown(machine.kernel, named("governor", machine.governor),
                             named("turbo", machine.turbo),
                             named("huge pages", machine.huge_pages))],
    ];
}

/** @param {Run} run */
function startOf({started}) {
    return started.replace(/\.\d+/, "");
}

/** @param {Run} run @returns {[string, Cell][]} */
function runFacts(run) {
    return [
        ["Run", joinKnown(startOf(run), `skiploop ${run.version}`,
                          `machine ${run.machine.id}`, !run.finished && "unfinished")],
        ["Noise", describeNoise(run)],
        ["An empty search", run.floor_ns && {value: run.floor_ns, unit: "ns (clock)"}],
    ];
}

/** @param {View} view */
function machineSection(view) {
    const compilers = distinct(view.variants.flatMap(({build}) =>
        build?.cc_version ? `${build.cc} ${build.cc_version}` : []));
    return section(
        "Machine and method",
        factList([...machineFacts(view.runs[0]), ["Compilers", compilers.join("; ")],
                  ...view.runs.flatMap(runFacts)]),
        view.untried.length > 0 && element("h3", "", "Left untried"), list("", view.untried),
        element("h3", "", "To repeat it"), element("pre", "", view.repeat.join("\n")));
}
