// What tells a kernel's variants apart. A stored label leaves out defaults; the page names them.
"use strict";

const BUILD_SETTINGS = ["cc", "opt", "march", "cflags"];

/** @param {Variant} variant @returns {Record<string, string>} */
function settingsOf({axes, build}) {
    const all = [...Object.entries(axes ?? {}),
                 ...BUILD_SETTINGS.map((name) => [name, build?.[name]])];
    return Object.fromEntries(all.map(([name, value]) => [name, String(value ?? "") || "none"]));
}

/** @param {Variant[]} variants of one kernel */
function varyingSettings(variants) {
    const settings = variants.map(settingsOf);
    return Object.keys(settings[0]).filter((name) =>
        settings.some((each) => each[name] !== settings[0][name]));
}

/** @param {View} view */
function variantsByKernel({variants}) {
    return distinct(variants.map(({kernel}) => kernel)).map((name) =>
        variants.filter(({kernel}) => kernel === name));
}

/** The label with the varying settings that it left out, and its footnote marks.
 * @param {Variant} variant @param {string[]} varying */
function fullName({kernel, label, name, axes = {}, build}, varying) {
    const parts = /^(?::(.*?))?( \(.*\))?$/.exec(label.slice(kernel.length));
    if (!parts || !label.startsWith(kernel))
        return name;
    const [, spec = "", statedBuild] = parts;
    const stated = spec.split(",").map((pair) => pair.split("=")[0]);
    const pairs = Object.entries(axes)
        .filter(([axis]) => varying.includes(axis) || stated.includes(axis))
        .map((pair) => pair.join("=")).join(",") || spec;
    const builds = varying.some((setting) => BUILD_SETTINGS.includes(setting));
    return kernel + (pairs && `:${pairs}`) +
        (statedBuild ?? (builds ? ` (${build?.cc} ${build?.opt})` : "")) + name.slice(label.length);
}

/** Gives the variants their full names, in the summary's tables too.
 * @param {View} view */
function nameVariants(view) {
    /** @type {Map<Cell, string>} */
    const names = new Map();
    for (const variants of variantsByKernel(view)) {
        const varying = varyingSettings(variants);
        for (const variant of variants) {
            const name = fullName(variant, varying);
            names.set(variant.name, name);
            variant.name = name;
        }
    }
    for (const table of Object.values(view.tables))
        table.rows = table.rows.map((row) => row.map((cell) => names.get(cell) ?? cell));
}
