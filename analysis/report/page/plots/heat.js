// A heat map. Ties with the best are outlined, and cells of identical code share a letter.
"use strict";

const HEAT_ROW = 26;

/** Letters for the codes that several cells share: a to z, then a2 and on.
 * @param {HeatCell[]} cells */
function letterTwins(cells) {
    const seen = new Set();
    /** @type {Map<string | undefined, string>} */
    const letters = new Map();
    const shared = new Set(cells.map((cell) => cell.same)
        .filter((same) => same && seen.size === seen.add(same).size));
    for (const {same} of cells) {
        const lap = Math.floor(letters.size / 26);
        if (shared.has(same) && !letters.has(same))
            letters.set(same, String.fromCharCode(97 + letters.size % 26) + (lap ? lap + 1 : ""));
    }
    return letters;
}

/** From 0 for the worst to 1 for the best. A spread of a few percent stays nearly even.
 * @param {HeatPlot} plot */
function meritScale(plot) {
    const values = plot.cells.flatMap((cell) => cell.value ?? []);
    const least = Math.min(...values);
    const most = Math.max(...values);
    if (least <= 0)
        return d3.scale.linear().domain(plot.better === "high" ? [least, most] : [most, least]);
    const span = Math.max(most / least, plot.span ?? 1.5);
    return d3.scale.log().domain(plot.better === "high" ? [most / span, most]
                                                        : [least * span, least]);
}

/** @param {D3Selection} svg @param {HeatCell} cell @param {number[]} box x, y, width and height
 * @param {{merit: D3Scale, letters: Map<string | undefined, string>}} scheme */
function drawHeatCell(svg, cell, [x, y, width, height], {merit, letters}) {
    const group = addTooltip(svg.append("g").attr({class: "series"}),
                             `${cell.y}, ${cell.x}: ${formatCell(cell)}`);
    const strength = cell.value == null ? 0 : 0.05 + 0.5 * merit(cell.value);
    group.append("rect")
        .attr({x: x + 1.5, y: y + 1.5, width: width - 3, height: height - 3, rx: 2,
               "fill-opacity": strength, "stroke-width": 1.5})
        .style({fill: colourOf(0), stroke: cell.best ? "var(--ink)" : "none"});
    const text = drawText(group, cell.value == null ? "–" : formatFigure(cell.value),
                          x + width / 2, y + height / 2, {anchor: "middle", bold: cell.best});
    text.append("tspan").text(letters.get(cell.same) ?? "").attr({dx: 1, dy: -4, "font-size": 10});
}

/** Columns that do not fit continue in a band below.
 * @param {D3Selection} svg @param {HeatPlot} plot @param {number} width @returns {number} */
function drawHeat(svg, plot, width) {
    const columns = distinct(plot.cells.map((cell) => String(cell.x)));
    const rows = distinct(plot.cells.map((cell) => String(cell.y)));
    const scheme = {merit: meritScale(plot), letters: letterTwins(plot.cells)};
    const left = Math.min(widestText([...rows, plot.y?.label ?? ""]) + 10, width * 0.45);
    const figures = plot.cells.map((cell) => formatFigure(cell.value ?? 0));
    const needed = Math.min(Math.max(widestText(columns) + 6, widestText(figures) + 16), 150);
    const across = Math.max(1, Math.min(columns.length, Math.floor((width - left) / needed)));
    const cellWidth = Math.min((width - left) / across, Math.max(needed, 110));
    const pitch = HEAT_ROW + wrappingRoom(rows, left - 8);
    const head = HEAT_ROW + Math.max(wrappingRoom(columns, cellWidth - 2),
                                     wrappingRoom([plot.y?.label ?? ""], left - 8));
    const bandHeight = head + rows.length * pitch;
    drawText(svg, plot.x?.label ?? "", left + across * cellWidth / 2, 9,
             {anchor: "middle", muted: true});
    const cornerOf = (/** @type {number} */ column) =>
        [left + column % across * cellWidth, 14 + Math.floor(column / across) * bandHeight];
    columns.forEach((name, column) => {
        const [x, top] = cornerOf(column);
        drawText(svg, name, x + cellWidth / 2, top + head / 2,
                 {anchor: "middle", width: cellWidth - 2});
        if (column % across > 0)
            return;
        const side = {anchor: "end", width: left - 8};
        drawText(svg, plot.y?.label ?? "", left - 8, top + head / 2, {...side, muted: true});
        rows.forEach((label, row) =>
            drawText(svg, label, left - 8, top + head + (row + 0.5) * pitch, side));
    });
    for (const cell of plot.cells) {
        const [x, top] = cornerOf(columns.indexOf(String(cell.x)));
        const y = top + head + rows.indexOf(String(cell.y)) * pitch;
        drawHeatCell(svg, cell, [x, y, cellWidth, pitch], scheme);
    }
    const key = [
        plot.unit ? `Figures: ${plot.unit}.` : "",
        `${plot.better === "high" ? "Higher" : "Lower"} is better, and has more colour.`,
        plot.cells.some(({best}) => best)
            ? `Outlined: ${plot.outlined ?? "not shown to be worse than the best"}.` : "",
        scheme.letters.size ? "Cells with the same letter have identical machine code." : "",
    ];
    return drawParagraph(svg, key.join(" "), width,
                         20 + Math.ceil(columns.length / across) * bandHeight);
}
