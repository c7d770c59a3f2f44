// Horizontal bars with intervals: grouped on one scale, or in panels with a scale each.
"use strict";

const BAR_PITCH = 20;
const PANEL_WIDTH = 140;

/** @param {SeriesPlot} plot */
function categoriesOf(plot) {
    return distinct(plot.series.flatMap((series) => series.points.map((point) => String(point.x))));
}

/** @param {Series} series @param {string} category */
function pointAt(series, category) {
    return series.points.find((point) => String(point.x) === category);
}

/** @param {Point} point */
function barText(point) {
    return formatValue(point) + (isUnbounded(point) ? " ?" : "");
}

/** @param {Point[]} points */
function roomForValues(points) {
    return widestText(points.map(barText)) + 8;
}

/** @param {D3Selection} svg @param {Point | undefined} point @param {D3Scale} scale
 * @param {number} y @param {{colour: string, fill: string, name: string}} paint */
function drawBar(svg, point, scale, y, {colour, fill, name}) {
    const origin = scale(Math.max(0, scale.domain()[0]));
    if (point?.value == null) {
        drawText(svg, "–", origin + 2, y, {muted: true});
        return;
    }
    const at = (/** @type {number} */ value) => scale(Math.max(value, scale.domain()[0]));
    const end = at(point.value);
    const group = addTooltip(svg.append("g").attr({class: "series"}),
                             `${point.x}, ${name}: ${formatCell(point)}`);
    group.append("rect").style({stroke: colour, fill})
        .attr({x: Math.min(origin, end), width: Math.abs(end - origin), y: y - 6, height: 12,
               "fill-opacity": isUnbounded(point) ? 0.2 : null});
    drawWhisker(group, point, scale, (along, aside) => `${along},${y + aside}`, "var(--ink)");
    const reach = point.high === null ? scale.range()[1] : at(point.high ?? point.value);
    drawText(group, barText(point), Math.max(origin, reach) + 5, y);
}

/** @param {D3Selection} svg @param {SeriesPlot} plot @param {Series} series */
function paintOf(svg, plot, series) {
    const pen = penOf(plot, series);
    return {colour: pen.colour, fill: fillOf(svg, pen), name: series.name};
}

/** Marks with one label, as the two ends of a range have, share it.
 * @param {D3Selection} svg @param {Mark[]} marks @param {D3Scale} scale
 * @param {number[]} box top, bottom and width */
function drawBarMarks(svg, marks, scale, [top, bottom, width]) {
    for (const label of distinct(marks.map((mark) => mark.label))) {
        const levels = marks.filter((mark) => mark.label === label).map(({y}) => Number(y));
        for (const level of levels)
            drawRule(svg, [scale(level), top, scale(level), bottom], "var(--ink)", "2 3");
        const text = `${label}: ${levels.map(formatNumber).join(" and ")}`;
        const half = textWidth(text) / 2;
        const middle = (scale(Math.min(...levels)) + scale(Math.max(...levels))) / 2;
        drawText(svg, text, Math.max(half, Math.min(middle, width - half)), top - 9,
                 {anchor: "middle", muted: true});
    }
}

/** @param {D3Selection} svg @param {SeriesPlot} plot @param {number} width @returns {number} */
function drawBars(svg, plot, width) {
    const categories = categoriesOf(plot);
    const points = plot.series.flatMap((series) => series.points);
    const marks = (plot.marks ?? []).filter((mark) => mark.y != null);
    const left = Math.min(widestText(categories) + 10, width * 0.45);
    const top = (plot.series.length > 1 ? drawLegend(svg, plot, width) : 0) +
        (marks.length ? LINE_HEIGHT : 0);
    const bars = plot.series.length * (BAR_PITCH - 4);
    const pitch = Math.max(bars, BAR_PITCH - 4 + wrappingRoom(categories, left - 8)) + 8;
    const bottom = top + categories.length * pitch;
    const scale = scaleFor([...boundsOf(points), ...marks.map((mark) => Number(mark.y))],
                           plot.y?.log, [left, width - roomForValues(points)]);
    for (const tick of ticksOf(scale, plot.y?.log, 56)) {
        drawRule(svg, [scale(tick), top, scale(tick), bottom], "var(--rule)");
        drawText(svg, formatTick(plot.y, tick), scale(tick), bottom + 10,
                 {anchor: "middle", muted: true});
    }
    drawBarMarks(svg, marks, scale, [top, bottom, width]);
    const paints = plot.series.map((series) => paintOf(svg, plot, series));
    categories.forEach((category, row) => {
        const y = top + row * pitch;
        drawText(svg, category, left - 8, y + pitch / 2, {anchor: "end", width: left - 8});
        const first = y + (pitch - bars) / 2 + 8;
        plot.series.forEach((series, i) => drawBar(
            svg, pointAt(series, category), scale, first + i * (BAR_PITCH - 4), paints[i]));
    });
    return drawAxisName(svg, plot.y, [left, width], bottom + 20);
}

/** @param {D3Selection} svg @param {SeriesPlot} plot @param {number} width @returns {number} */
function drawPanels(svg, plot, width) {
    const categories = categoriesOf(plot);
    const left = Math.min(widestText(categories) + 14, width * 0.45);
    const most = Math.max(1, Math.floor((width - left) / PANEL_WIDTH));
    const bands = Math.ceil(plot.series.length / most);
    const across = Math.ceil(plot.series.length / bands);
    const panelWidth = (width - left) / across;
    const titleRoom = wrappingRoom(plot.series.map(({name}) => name), panelWidth - 4, true);
    const pitch = BAR_PITCH + wrappingRoom(categories, left - 10);
    const bandHeight = 2 * LINE_HEIGHT + titleRoom + categories.length * pitch + 14;
    plot.series.forEach((series, i) => {
        const x = left + i % across * panelWidth;
        const top = Math.floor(i / across) * bandHeight + titleRoom;
        const scale = scaleFor(boundsOf(series.points), false,
                               [x, x + panelWidth - roomForValues(series.points) - 8]);
        const paint = paintOf(svg, plot, series);
        drawText(svg, series.name, x, top + 9 - titleRoom,
                 {bold: true, width: panelWidth - 4, hangs: true});
        drawText(svg, describeSource(series.source ?? "").words, x, top + 25, {muted: true});
        categories.forEach((category, row) => {
            const y = top + 2 * LINE_HEIGHT + (row + 0.5) * pitch;
            if (i % across === 0)
                drawText(svg, category, left - 10, y, {anchor: "end", width: left - 10});
            drawBar(svg, pointAt(series, category), scale, y, paint);
        });
    });
    return bands * bandHeight;
}
