// The map of winners: a tile for each text and pattern length.
"use strict";

const TILE_WIDTH = 128;
const TILE_MARGINS = 19;
const TILE_LINE = 17;

/** Names the first other kernel, which says more than another variant would.
 * @param {string} kernel @param {string[]} ties */
function describeTies(kernel, ties) {
    const rival = ties.map((name) => name.split(/[: †‡]/)[0]).find((name) => name !== kernel);
    if (!rival)
        return `ties ${ties.length} variant${ties.length > 1 ? "s" : ""}`;
    return `ties ${rival}${ties.length > 1 ? ` +${ties.length - 1}` : ""}`;
}

/** @param {MapPlot} plot @param {Tile} tile */
function tileLines(plot, tile) {
    const [winner = "nothing was timed", ...ties] = tile.winners;
    const gain = tile.speedup?.value;
    return [
        `length ${tile.x}`,
        tile.kernel || winner,
        tile.kernel ? winner.slice(tile.kernel.length).replace(/^[: ]/, "") : "",
        formatValue(tile) + (gain == null || !plot.baseline ? "" : `, ${formatFigure(gain)}×`),
        ...ties.length > 0 ? [describeTies(tile.kernel, ties)] : [],
    ];
}

/** Where each of a tile's lines starts, and then where the last ends.
 * @param {string[]} lines @param {number} width */
function lineTops(lines, width) {
    const tops = [0];
    lines.forEach((line, i) =>
        tops.push(tops[i] + TILE_LINE + wrappingRoom([line], width - TILE_MARGINS, i === 1)));
    return tops;
}

/** @param {D3Selection} svg @param {MapPlot} plot @param {Tile} tile
 * @param {number[]} box x, y, width and height @param {string} colour */
function drawTile(svg, plot, tile, [x, y, outer, height], colour) {
    const group = addTooltip(svg.append("g").attr({class: "series"}),
                             [formatCell(tile), ...tile.winners].join("\n"));
    group.append("rect")
        .attr({x: x + 1, y, width: outer - 6, height: height - 6, rx: 4, "fill-opacity": 0.16,
               "stroke-dasharray": tile.winners.length > 1 ? "4 3" : null})
        .style({fill: colour, stroke: colour});
    const lines = tileLines(plot, tile);
    const tops = lineTops(lines, outer);
    lines.forEach((line, i) => drawText(
        group, line, x + 8, y + 13 + tops[i],
        {bold: i === 1, muted: i % 2 === 0, width: outer - TILE_MARGINS, hangs: true}));
}

/** Lengths keep their places from one text to the next, and wrap on a narrow page.
 * @param {D3Selection} svg @param {MapPlot} plot @param {number} width @returns {number} */
function drawMap(svg, plot, width) {
    const lengths = distinct(plot.cells.map((tile) => tile.x)).sort(naturalOrder);
    const kernels = distinct(plot.cells.map((tile) => tile.kernel));
    const most = Math.max(1, Math.floor(width / TILE_WIDTH));
    const across = Math.ceil(lengths.length / Math.ceil(lengths.length / most));
    const tileWidth = Math.min(width / across, 2 * TILE_WIDTH);
    let top = 0;
    for (const condition of distinct(plot.cells.map((tile) => tile.y))) {
        const tiles = plot.cells.filter((tile) => tile.y === condition);
        const bandOf = (/** @type {Tile} */ tile) => Math.floor(lengths.indexOf(tile.x) / across);
        const bands = distinct(tiles.map(bandOf));
        const height =
            15 + Math.max(...tiles.flatMap((tile) => lineTops(tileLines(plot, tile), tileWidth)));
        top = drawParagraph(svg, condition, width, top, true) + 6;
        for (const tile of tiles)
            drawTile(svg, plot, tile,
                     [lengths.indexOf(tile.x) % across * tileWidth,
                      top + bands.indexOf(bandOf(tile)) * height, tileWidth, height],
                     colourOf(tile.kernel ? kernels.indexOf(tile.kernel) : -1));
        top += 4 + bands.length * height;
    }
    const ratio = plot.baseline ? `×: speed over ${plot.baseline}'s. ` : "";
    const time = plot.cells.some(({unit}) => unit === "ns") ? "ns: time for one pattern. " : "";
    return drawParagraph(svg, `${ratio}${time}A dashed border is a tie.`, width, top - 6);
}
