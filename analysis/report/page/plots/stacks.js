// For each category, one bar above a stack of parts, all on one scale.
"use strict";

const STACK_PITCH = 40;

/** @param {D3Selection} svg @param {SeriesPlot} plot @param {number} width @returns {number} */
function drawStacks(svg, plot, width) {
    const [whole, ...parts] = plot.series;
    const categories = categoriesOf(plot);
    const sums = categories.map((x) =>
        ({x, value: parts.reduce((sum, part) => sum + (pointAt(part, x)?.value ?? 0), 0)}));
    const ends = [...whole.points, ...sums];
    const left = Math.min(widestText(categories) + 10, width * 0.45);
    const pitch = Math.max(STACK_PITCH, BAR_PITCH + wrappingRoom(categories, left - 8));
    const hasWhole = whole.points.length > 0;
    const top = drawLegend(svg, hasWhole ? plot : {...plot, series: parts}, width);
    const scale = scaleFor(boundsOf(ends), false, [left, width - roomForValues(ends)]);
    const [wholePaint, ...paints] = plot.series.map((series) => paintOf(svg, plot, series));
    categories.forEach((category, row) => {
        const y = top + (row + 0.5) * pitch - STACK_PITCH / 2;
        drawText(svg, category, left - 8, y + 18, {anchor: "end", width: left - 8});
        if (hasWhole)
            drawBar(svg, pointAt(whole, category), scale, y + 10, wholePaint);
        let start = 0;
        parts.forEach((part, i) => {
            const value = pointAt(part, category)?.value ?? 0;
            addTooltip(svg.append("g").attr({class: "series"}),
                       `${category}, ${part.name}: ${formatFigure(value)}`)
                .append("rect").style({stroke: paints[i].colour, fill: paints[i].fill})
                .attr({x: scale(start), width: scale(value) - scale(0), y: y + 20, height: 12});
            start += value;
        });
        drawText(svg, formatFigure(start), scale(start) + 5, y + 26);
    });
    return drawAxisName(svg, plot.y, [left, width], top + categories.length * pitch);
}
