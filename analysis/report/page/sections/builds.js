// One kernel's variants as a heat map: unroll across; table, build and other axes down.
"use strict";

/** @param {View} view @param {Contest} contest @param {string} kernel */
function rowsOfKernel(view, contest, kernel) {
    return contest.rows.filter((row) => view.variants[row.variant].kernel === kernel);
}

/** @param {View} view @param {Contest} contest @param {string} kernel @returns {HeatPlot} */
function buildsHeat(view, contest, kernel) {
    const rows = rowsOfKernel(view, contest, kernel);
    const variants = rows.map((row) => view.variants[row.variant]);
    const settings = variants.map(settingsOf);
    const varying = varyingSettings(variants);
    const across = ["unroll", "opt"].find((name) => varying.includes(name)) ?? varying[0];
    const down = varying.filter((name) => name !== across);
    const cells = rows.map((row, i) => ({
        x: across ? settings[i][across] : variants[i].name,
        y: down.map((name) => settings[i][name]).join(", ") || kernel,
        value: null, ...row.speed, best: row.best_of_kernel,
        same: String(variants[i].build?.code_hash ?? ""),
    }));
    // A plot's rows and columns come in order of appearance, so the grid is filled in whole.
    const order = (/** @type {"x" | "y"} */ axis) =>
        distinct(cells.map((cell) => cell[axis])).sort(naturalOrder);
    const columns = order("x");
    const grid = order("y").flatMap((y) => columns.map((x) =>
        cells.find((cell) => cell.x === x && cell.y === y) ?? {x, y, value: null}));
    const notes = distinct(variants.flatMap((variant) => variant.notes ?? []));
    return {kind: "heat", title: `${kernel}: ${contestName(contest)}`, source: "clock",
            x: {label: across}, y: {label: down.join(", ")}, unit: contest.unit, cells: grid,
            better: contest.unit === "GB/s" ? "high" : "low",
            note: (grid.some(({value}) => value == null) ? "A dash was not timed. " : "") +
                notes.map((note) => `Of some variants: ${note}.`).join(" ")};
}

/** @param {View} view @param {Contest} contest @param {string} kernel */
function timedVariants(view, contest, kernel) {
    return rowsOfKernel(view, contest, kernel).filter((row) => row.speed).length;
}

/** The races in which each kernel was timed in several variants.
 * @param {View} view @param {Contest[]} contests */
function variedKernels(view, contests) {
    /** @type {Map<string, Contest[]>} */
    const races = new Map();
    for (const contest of contests) {
        const kernels = contest.rows.flatMap((row) =>
            row.speed ? view.variants[row.variant].kernel : []);
        for (const kernel of distinct(kernels))
            if (kernels.indexOf(kernel) !== kernels.lastIndexOf(kernel))
                races.set(kernel, [...races.get(kernel) ?? [], contest]);
    }
    return [...races];
}

/** @param {View} view @param {Contest[]} contests */
function buildsChooser(view, contests) {
    const kernels = variedKernels(view, contests);
    const fullest = (/** @type {[string, Contest[]]} */ [kernel, races]) =>
        greatest(races, (race) => timedVariants(view, race, kernel));
    const heatMaps = (/** @type {[string, Contest[]]} */ [kernel, races]) =>
        chooser("Workload", races, contestName, (race) => figure(buildsHeat(view, race, kernel)),
                fullest([kernel, races]));
    return kernels.length > 0 && chooser(
        "Kernel", kernels, ([kernel]) => kernel, heatMaps,
        greatest(kernels, (each) => timedVariants(view, fullest(each), each[0])));
}

/** @param {View} view */
function buildsSection(view) {
    const maps = buildsChooser(view, racesOf(view));
    return maps && section("Axes and builds", maps);
}
