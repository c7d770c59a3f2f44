// A search's accesses: address against time, with each region of memory in a band of its own.
"use strict";

const ACCESS_ROW = 4;
const LEAST_BAND = 32;
const BAND_GAP = 8;
/** By their characters in a region's rows. Misses come last, so that they lie on top. */
const OUTCOMES = [
    {mark: ".", name: "L1 hits", colour: "var(--muted)", opacity: 0.4, spread: 0},
    {mark: "o", name: "prefetched", colour: "var(--series-0)", opacity: 0.9, spread: 0},
    {mark: "x", name: "L1 miss", colour: "var(--series-1)", opacity: 1, spread: 1},
];

/** @param {AccessRegion} region */
function extentOf({row_bytes: bytes, rows}) {
    return bytes > 0 ? formatBytes(bytes * rows.length) : "not to scale";
}

/** Region, offset, column and outcome for each touched cell.
 * @param {Accesses} accesses */
function accessFields({regions}) {
    return regions.flatMap(({name, from, row_bytes: bytes, rows}) => rows.flatMap((row, i) =>
        [...row].flatMap((mark, column) => OUTCOMES.filter((each) => each.mark === mark).map(
            (outcome) => [name, bytes > 0 ? from + i * bytes : "", column, outcome.name]))));
}

/** @param {D3Selection} svg @param {number} width @returns {number} its height */
function drawOutcomeKey(svg, width) {
    let x = 0;
    for (const {name, colour, opacity} of OUTCOMES) {
        svg.append("rect").attr({x, y: 4, width: 10, height: 10, "fill-opacity": opacity})
            .style({fill: colour});
        drawText(svg, name, x + 14, LINE_HEIGHT / 2);
        x += textWidth(name) + 30;
    }
    return drawParagraph(svg, "address, rising upwards", width, LINE_HEIGHT);
}

/** @param {D3Selection} svg @param {AccessRegion} region @param {number} columns
 * @param {number[]} box x, y, width and height */
function drawBand(svg, region, columns, [x, y, width, height]) {
    const group = addTooltip(svg.append("g").attr({class: "series"}),
                             `${region.name}: ${extentOf(region)}`);
    group.append("rect").attr({x, y, width, height}).style({fill: "var(--panel)"});
    const [across, up] = [width / columns, height / region.rows.length];
    for (const {mark, name, colour, opacity, spread} of OUTCOMES) {
        const runs = region.rows.flatMap((row, i) =>
            [...row.matchAll(new RegExp(`[${mark}]+`, "g"))].map(({0: run, index = 0}) =>
                `M${x + index * across},${y + height - i * up + spread}v${-up - 2 * spread}` +
                `h${run.length * across}v${up + 2 * spread}z`));
        if (runs.length > 0)
            group.append("path").style({fill: colour})
                .attr({d: runs.join(""), "fill-opacity": opacity, "data-outcome": name});
    }
}

/** @param {D3Selection} svg @param {AccessPlot} plot @param {number} width @returns {number} */
function drawAccesses(svg, plot, width) {
    const left = widestText(plot.regions.flatMap((region) => [region.name, extentOf(region)])) + 10;
    let top = drawOutcomeKey(svg, width) + BAND_GAP / 2;
    for (const region of plot.regions) {
        const height = Math.max(region.rows.length * ACCESS_ROW, LEAST_BAND);
        const middle = top + height / 2;
        drawText(svg, region.name, left - 8, middle - 7, {anchor: "end", bold: true});
        drawText(svg, extentOf(region), left - 8, middle + 7, {anchor: "end", muted: true});
        drawBand(svg, region, plot.columns, [left, top, width - left - 1, height]);
        top += height + BAND_GAP;
    }
    const share = plot.complete ? "all" : "the first";
    const label = `time: ${share} ${formatNumber(plot.count)} accesses`;
    return drawAxisName(svg, {label}, [left, width], top - BAND_GAP / 2);
}
