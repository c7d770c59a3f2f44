// Numbers, intervals and sources as text.
"use strict";

/** The kind of figure that a source gives, where its name is all that is known of one.
 * @type {Record<string, string>} */
const USUAL_KINDS = {clock: "measured", papi: "measured", perf: "measured", likwid: "measured",
                     replay: "measured", model: "counted", estimate: "estimated"};

/** A source is "kind: name", a name, or several names, as in "clock, sim". Its `look` sets measured
 * figures apart from the rest; what is not known to be measured or exact is drawn as simulated.
 * @param {string} source */
function describeSource(source) {
    if (source === "paper" || source === "")
        return {look: source ? "published" : "measured", words: source && "published"};
    const [stated, name] = source.split(": ");
    const kinds = name ? [stated] : source.split(", ").filter((each) => each !== "paper")
        .map((each) => USUAL_KINDS[each] ?? "simulated");
    const look = ["measured", "exact"].find((kind) => kinds.every((each) => each === kind));
    const alone = !name && kinds.length === 1 && !source.includes(",");
    return {look: look ?? "simulated", words: alone ? `${kinds[0]}: ${source}` : source};
}

const GROUPED = new Intl.NumberFormat("en-US", {maximumFractionDigits: 6});

/** Three digits, as sl_format_figure gives them.
 * @param {number} value */
function formatFigure(value) {
    if (value === 0)
        return "0";
    if (Math.abs(value) < 1e-4)
        return value.toExponential(2);
    const decimals = 2 - Math.floor(Math.log10(Math.abs(value) * 1.0005));
    return decimals > 0 ? value.toFixed(decimals) : GROUPED.format(Math.round(value));
}

/** Whole numbers stay whole.
 * @param {number} value */
function formatNumber(value) {
    return Number.isInteger(value) ? GROUPED.format(value) : formatFigure(value);
}

/** @param {number} bytes */
function formatBytes(bytes) {
    const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
    return `${Number((bytes / 1024 ** power).toPrecision(4))} ${["B", "KiB", "MiB", "GiB"][power]}`;
}

/** Empty for an exact count.
 * @param {Estimate} estimate */
function formatInterval({low, high}) {
    if (low === null || high === null)
        return "no interval";
    if (low === undefined || high === undefined || low === high)
        return "";
    return `${formatFigure(low)}${low < 0 ? " to " : "–"}${formatFigure(high)}`;
}

/** @param {Estimate} estimate */
function formatValue({value, low, high, unit}) {
    const format = low === high ? formatNumber : formatFigure;
    return value == null ? "–" : format(value) + (unit && unit !== "×" ? ` ${unit}` : unit ?? "");
}

/** @param {Cell} cell */
function formatCell(cell) {
    if (typeof cell === "string")
        return cell;
    if (typeof cell === "number" || !cell)
        return formatValue({value: cell ?? null});
    const interval = cell.value == null ? "" : formatInterval(cell);
    return formatValue(cell) + (interval ? ` (${interval})` : "");
}

/** @param {Estimate} estimate @param {number} divisor @returns {Estimate} */
function divided({value, low, high}, divisor) {
    const share = (/** @type {number | null | undefined} */ part) =>
        part == null ? part : part / divisor;
    return {value: share(value) ?? null, low: share(low), high: share(high)};
}

/** In order of first appearance.
 * @template T @param {T[]} items */
function distinct(items) {
    return [...new Set(items)];
}

/** The first of the items with the highest score.
 * @template T @param {T[]} items not empty @param {(item: T) => number} score */
function greatest(items, score) {
    const scores = items.map(score);
    return items[scores.indexOf(Math.max(...scores))];
}

/** Puts "unroll=2" before "unroll=10". */
const naturalOrder = new Intl.Collator("en", {numeric: true}).compare;
