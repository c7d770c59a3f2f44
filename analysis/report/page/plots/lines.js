// Lines with intervals.
"use strict";

/** @typedef {{x: D3Scale, y: D3Scale}} Scales */

/** The x ticks are the measured values where those are few or on a log scale.
 * @param {D3Selection} svg @param {SeriesPlot} plot @param {Scales} scales @param {number[]} xs */
function drawAxes(svg, plot, {x, y}, xs) {
    const [left, right] = x.range();
    const [bottom] = y.range();
    for (const tick of ticksOf(y, plot.y?.log, 24)) {
        drawRule(svg, [left, y(tick), right, y(tick)], "var(--rule)");
        drawText(svg, formatTick(plot.y, tick), left - 6, y(tick), {anchor: "end", muted: true});
    }
    drawRule(svg, [left, bottom, right, bottom], "var(--muted)");
    const gap = widestText(xs.map((value) => formatTick(plot.x, value))) + 8;
    const own = xs.every(Number.isInteger) && (plot.x?.log || xs.length <= 16);
    for (const tick of own ? spaced(xs, x, gap) : ticksOf(x, plot.x?.log, Math.min(gap, 60))) {
        drawRule(svg, [x(tick), bottom, x(tick), bottom + 4], "var(--muted)");
        drawText(svg, formatTick(plot.x, tick), x(tick), bottom + 14,
                 {anchor: "middle", muted: true});
    }
}

/** @param {D3Selection} svg @param {Mark[]} marks @param {Scales} scales */
function drawMarks(svg, marks, {x, y}) {
    const [left, right] = x.range();
    const [bottom, top] = y.range();
    const [least, most] = x.domain();
    for (const mark of marks) {
        if (mark.y != null) {
            drawRule(svg, [left, y(mark.y), right, y(mark.y)], "var(--muted)", "2 3");
            drawText(svg, mark.label, right, y(mark.y) - 9, {anchor: "end", muted: true});
        } else if (mark.x != null && mark.x >= least && mark.x <= most) {
            drawRule(svg, [x(mark.x), top, x(mark.x), bottom], "var(--muted)", "2 3");
            const fits = x(mark.x) - 4 - textWidth(mark.label) > left;
            drawText(svg, mark.label, x(mark.x) + (fits ? -4 : 4), top + 6,
                     {anchor: fits ? "end" : "start", muted: true});
        }
    }
}

/** @param {D3Selection} svg @param {SeriesPlot} plot @param {Series} series
 * @param {Scales} scales */
function drawLine(svg, plot, series, {x, y}) {
    const pen = penOf(plot, series);
    const group = svg.append("g").attr({class: "series"});
    const visible = (/** @type {Point} */ {value}) => value != null && (!plot.y?.log || value > 0);
    const points = [...series.points].sort((a, b) => Number(a.x) - Number(b.x));
    const line = /** @type {D3Line<Point>} */ (d3.svg.line()).defined(visible)
        .x((point) => x(Number(point.x))).y((point) => y(Number(point.value)));
    group.append("path")
        .attr({d: line(points), fill: "none", "stroke-width": 1.8,
               "stroke-dasharray": pen.dashes || null})
        .style({stroke: pen.colour});
    for (const point of series.guide ? [] : points.filter(visible)) {
        const at = x(Number(point.x));
        drawWhisker(group, point, y, (along, aside) => `${at + aside},${along}`, pen.colour);
        const place = formatTick(plot.x, Number(point.x));
        addTooltip(drawSymbol(group, pen, at, y(Number(point.value))),
                   `${series.name} at ${place}: ${formatCell(point)}`);
    }
}

/** A log scale draws zero at its left end, which this puts well before all else.
 * @param {number[]} xs @param {Mark[]} marks */
function roomForZero(xs, marks) {
    return Math.min(...xs.filter(Boolean), ...marks.flatMap((mark) => mark.x ?? [])) / 4;
}

/** @param {D3Selection} svg @param {SeriesPlot} plot @param {number} width @returns {number} */
function drawLines(svg, plot, width) {
    const marks = plot.marks ?? [];
    const points = plot.series.flatMap((series) => series.points);
    const xs = distinct(points.map((point) => Number(point.x))).sort((a, b) => a - b);
    const label = [plot.y?.label, plot.y?.log && "log scale"].filter(Boolean).join(", ");
    const top = drawParagraph(svg, label, width, drawLegend(svg, plot, width) - 3) + 7;
    const bottom = top + (plot.height ?? Math.max(200, Math.min(300, width * 0.4)));
    const levels = marks.flatMap((mark) => mark.y ?? []);
    const y = scaleFor([...boundsOf(points), ...levels], plot.y?.log, [bottom, top]);
    const left = widestText(ticksOf(y, plot.y?.log, 24).map((at) => formatTick(plot.y, at))) + 12;
    const span = xs[0] === 0 && plot.x?.log ? [roomForZero(xs, marks), ...xs] : xs;
    const scales = {x: scaleFor(span, plot.x?.log, [Math.max(left, 24), width - 22], true), y};
    drawAxes(svg, plot, scales, xs);
    drawMarks(svg, marks, scales);
    for (const series of [...plot.series].reverse())
        drawLine(svg, plot, series, scales);
    return drawAxisName(svg, plot.x, scales.x.range(), bottom + 24);
}
