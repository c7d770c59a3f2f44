// A figure as a file: SVG for a paper, and its data as CSV.
"use strict";

const PAPER_WIDTH = 680;

/** @param {Plot} plot @param {string} extension */
function fileName(plot, extension) {
    const words = plot.title.toLowerCase().match(/[a-z0-9]+/g) ?? ["figure"];
    return `${words.join("-").slice(0, 80)}.${extension}`;
}

/** Drawn afresh in the light colours, which then go into attributes for other programs to read.
 * @param {Chart} plot */
function chartAsSvg(plot) {
    const svg = drawChart(plot, PAPER_WIDTH, true);
    const stage = document.body.appendChild(element("div", "light", svg));
    for (const node of /** @type {NodeListOf<SVGElement>} */ (svg.querySelectorAll("[style]"))) {
        const computed = getComputedStyle(node);
        for (const name of [...node.style])
            node.setAttribute(name, computed.getPropertyValue(name).replace(/"/g, ""));
        node.removeAttribute("style");
    }
    stage.remove();
    // XML cannot hold control characters, and a file's name can.
    return new XMLSerializer().serializeToString(svg).replace(/[^\t\n -\ufffd]/g, "\ufffd");
}

/** @param {Estimate | undefined} estimate */
function estimateFields(estimate) {
    return [estimate?.value, estimate?.low, estimate?.high];
}

/** A column of estimates becomes three, and gains its unit and source where it has them.
 * @param {TablePlot} plot @returns {unknown[][]} */
function tableFields({columns, rows}) {
    const parts = columns.map((_, column) =>
        /** @type {(keyof Metric)[]} */ (["low", "high", "unit", "source"]).filter((part) =>
            rows.some(({[column]: cell}) => typeof cell === "object" && cell?.[part] != null)));
    const fields = (/** @type {Cell} */ cell, /** @type {number} */ column) => [
        sortKey(cell), ...parts[column].map((part) => typeof cell === "object" ? cell?.[part] : ""),
    ];
    return [
        columns.flatMap((name, i) => [name, ...parts[i].map((part) => `${name} ${part}`)]),
        ...rows.map((row) => columns.flatMap((_, column) => fields(row[column], column))),
    ];
}

/** @param {Plot} plot @returns {unknown[][]} */
function plotFields(plot) {
    const figure = ["low", "high", "source"];
    switch (plot.kind) {
    case "table":
        return tableFields(plot);
    case "heat":
        return [[plot.y?.label || "row", plot.x?.label || "column",
                 plot.unit ?? "value", ...figure, "best", "code"],
                ...plot.cells.map((cell) => [cell.y, cell.x, ...estimateFields(cell), plot.source,
                                             Boolean(cell.best), cell.same])];
    case "accesses":
        return [["region", "offset", "column", "outcome", "source"],
                ...accessFields(plot).map((fields) => [...fields, plot.source])];
    case "map":
        return [["workload", "length", "winners", "unit", "speed", ...figure, "baseline",
                 "speed-up", "speed-up low", "speed-up high"],
                ...plot.cells.map((tile) => [tile.y, tile.x, tile.winners.join("; "), tile.unit,
                                             ...estimateFields(tile), plot.source, plot.baseline,
                                             ...estimateFields(tile.speedup)])];
    default:
        return [["series", plot.x?.label || "case", plot.y?.label ?? "value", ...figure],
                ...plot.series.flatMap((series) => series.points.map((point) => [
                    series.name, point.x, ...estimateFields(point), series.source ?? plot.source,
                ]))];
    }
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
 * @param {Plot} plot */
function plotAsCsv(plot) {
    const field = (/** @type {unknown} */ value) =>
        typeof value === "string" && /^[ \n]*[=+\-@\t\r]/.test(value) ? `'${value}`
                                                                      : String(value ?? "");
    return `${d3.csv.formatRows(plotFields(plot).map((row) => row.map(field)))}\n`;
}
