// What all charts draw with: text, colours, symbols, scales and the legend.
"use strict";

const FONT = "Helvetica, Arial, sans-serif";
const FONT_SIZE = 12;
const LINE_HEIGHT = 18;
const LABEL_LINE_HEIGHT = 14;
const COLOURS = 10; // --series-0 and on, in style.css

const ruler = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d"));

/** @param {string} text */
function textWidth(text, bold = false) {
    ruler.font = `${bold ? "bold " : ""}${FONT_SIZE}px ${FONT}`;
    return ruler.measureText(text).width;
}

/** @param {string[]} texts */
function widestText(texts) {
    return texts.reduce((widest, text) => Math.max(widest, textWidth(text)), 0);
}

/** Breaks a text into lines: between words or the parts of a label, and inside one only if it must.
 * Nothing is cut, since any part may be what tells two labels apart.
 * @param {string} text @param {number} width */
function wrap(text, width, bold = false) {
    const fits = (/** @type {string} */ part) => textWidth(part.trimEnd(), bold) <= width;
    if (fits(text))
        return [text];
    const lines = [""];
    for (const word of text.split(/(?<=[ :]|,(?!\d))(?! )/)) {
        for (const part of fits(word) ? [word] : word) {
            if (lines[lines.length - 1] && !fits(lines[lines.length - 1] + part))
                lines.push("");
            lines[lines.length - 1] += part;
        }
    }
    return lines;
}

/** What the longest of the texts needs beyond the height of one line.
 * @param {string[]} texts @param {number} width */
function wrappingRoom(texts, width, bold = false) {
    return LABEL_LINE_HEIGHT *
        texts.reduce((most, text) => Math.max(most, wrap(text, width, bold).length - 1), 0);
}

/** @param {D3Selection} parent @param {string} text */
function addTooltip(parent, text) {
    parent.append("title").text(text);
    return parent;
}

/** A text wider than `width` wraps, for which the caller leaves wrappingRoom.
 * @param {D3Selection} parent @param {string} text @param {number} x
 * @param {number} y its middle, or that of its first line if it `hangs`
 * @param {{anchor?: string, muted?: boolean, bold?: boolean, width?: number,
 *          hangs?: boolean}} options */
function drawText(parent, text, x, y,
                  {anchor = "start", muted, bold, width = Infinity, hangs} = {}) {
    const [first, ...rest] = wrap(text, width, bold);
    const baseline = y + FONT_SIZE / 3 - (hangs ? 0 : rest.length * LABEL_LINE_HEIGHT / 2);
    const node = parent.append("text").text(first)
        .attr({x, y: baseline, "text-anchor": anchor, "font-weight": bold ? "bold" : null})
        .style({fill: muted ? "var(--muted)" : "var(--ink)"});
    for (const line of rest)
        node.append("tspan").text(line).attr({x, dy: LABEL_LINE_HEIGHT});
    return node;
}

/** Returns where it ends.
 * @param {D3Selection} parent @param {string} text @param {number} width @param {number} top */
function drawParagraph(parent, text, width, top, bold = false) {
    drawText(parent, text, 0, top + LINE_HEIGHT / 2, {muted: !bold, bold, width, hangs: true});
    return top + LINE_HEIGHT + wrappingRoom([text], width, bold);
}

/** Names the axis that spans `ends`, and returns where the name ends.
 * @param {D3Selection} svg @param {Axis | undefined} axis @param {number[]} ends
 * @param {number} top */
function drawAxisName(svg, axis, [left, right], top) {
    const name = axis?.label ?? "";
    const middle = Math.min((left + right) / 2, right - Math.min(textWidth(name), right) / 2);
    drawText(svg, name, middle, top + LINE_HEIGHT / 2,
             {anchor: "middle", muted: true, width: right, hangs: true});
    return top + LINE_HEIGHT + 2 + wrappingRoom([name], right);
}

/** @param {D3Selection} parent @param {number[]} ends x1, y1, x2, y2 @param {string} stroke */
function drawRule(parent, [x1, y1, x2, y2], stroke, dashes = "") {
    return parent.append("line").attr({x1, y1, x2, y2, "stroke-dasharray": dashes || null})
        .style({stroke});
}

/** @param {number} style */
function colourOf(style) {
    return style < 0 ? "var(--muted)" : `var(--series-${style % COLOURS})`;
}

/** @typedef {{colour: string, symbol: string, look: string, dashes: string}} Pen */

/** Symbols repeat what colours say. Only measured figures are solid.
 * @param {SeriesPlot} plot @param {Series} series @returns {Pen} */
function penOf(plot, series) {
    const style = series.style ?? plot.series.indexOf(series);
    const symbols = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];
    const {look} = describeSource(series.source ?? plot.source ?? "");
    const dotted = series.guide || look === "published";
    return {
        colour: colourOf(style),
        symbol: style < 0 ? "cross" : symbols[style % symbols.length],
        look,
        dashes: dotted ? "2 3" : look !== "measured" ? "7 4" : "",
    };
}

/** @param {D3Selection} parent @param {Pen} pen @param {number} x @param {number} y */
function drawSymbol(parent, pen, x, y) {
    return parent.append("path")
        .attr({d: d3.svg.symbol().type(pen.symbol).size(36)(), transform: `translate(${x},${y})`})
        .style({stroke: pen.colour, fill: pen.look === "measured" ? pen.colour : "var(--paper)"});
}

let hatchings = 0;

/** Solid if measured, tinted if exact, hatched if simulated, and an outline if published.
 * @param {D3Selection} svg @param {Pen} pen */
function fillOf(svg, pen) {
    if (pen.look === "exact")
        return `color-mix(in srgb, ${pen.colour} 35%, transparent)`;
    if (pen.look !== "simulated")
        return pen.look === "measured" ? pen.colour : "var(--paper)";
    const id = `hatching-${hatchings++}`;
    const pattern = svg.append("defs").append("pattern").attr(
        {id, width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)"});
    pattern.append("rect").attr({width: 2, height: 5}).style({fill: pen.colour});
    return `url(#${id})`;
}

/** Draws from the top, and returns its height.
 * @param {D3Selection} svg @param {SeriesPlot} plot @param {number} width */
function drawLegend(svg, plot, width) {
    let x = 0;
    let y = LINE_HEIGHT / 2;
    for (const series of plot.series) {
        const pen = penOf(plot, series);
        const foreign = series.source && series.source !== plot.source;
        const name = foreign ? `${series.name} (${series.source})` : series.name;
        const room = textWidth(name) + 30;
        if (x > 0 && x + room > width) {
            x = 0;
            y += LINE_HEIGHT;
        }
        if (plot.kind === "lines") {
            drawRule(svg, [x, y, x + 24, y], pen.colour, pen.dashes).attr({"stroke-width": 2});
            if (!series.guide)
                drawSymbol(svg, pen, x + 12, y);
        } else {
            svg.append("rect").attr({x: x + 1, y: y - 5, width: 23, height: 10})
                .style({stroke: pen.colour, fill: fillOf(svg, pen)});
        }
        drawText(svg, name, x + 30, y, {width: width - 30, hangs: true});
        y += wrappingRoom([name], width - 30);
        x += room + 16;
    }
    return y + LINE_HEIGHT;
}

/** @param {Estimate[]} estimates @returns {number[]} */
function boundsOf(estimates) {
    return estimates.flatMap(({value, low, high}) => {
        if (value == null)
            return [];
        // One vast interval must not flatten the chart: it is cut at the edge instead.
        const reach = value > 0 ? [value / 2, value * 2] : [-Infinity, Infinity];
        return [Math.max(low ?? value, low != null && low <= 0 ? low : reach[0]), value,
                Math.min(high ?? value, reach[1])];
    });
}

/** @param {Estimate} estimate */
function isUnbounded({value, low, high}) {
    return value != null && (low === null || high === null);
}

/** An interval's line. An end that the scale cuts off gets no cap. With an end that is not known,
 * the line is dashed, and runs to the scale's edge.
 * @param {D3Selection} parent @param {Estimate} estimate @param {D3Scale} scale
 * @param {(along: number, aside: number) => string} place @param {string} stroke */
function drawWhisker(parent, estimate, scale, place, stroke) {
    const unbounded = isUnbounded(estimate);
    if (!unbounded && estimate.low === estimate.high)
        return;
    const [low, high] = [estimate.low ?? -Infinity, estimate.high ?? Infinity];
    const [least, most] = scale.domain();
    const at = (/** @type {number} */ end) => scale(Math.min(Math.max(end, least), most));
    const caps = [low, high].filter((end) => end >= least && end <= most)
        .map((end) => `M${place(at(end), -3)}L${place(at(end), 3)}`);
    parent.append("path").style({stroke})
        .attr({d: `M${place(at(low), 0)}L${place(at(high), 0)}${caps.join("")}`, fill: "none"})
        .attr(unbounded ? {class: "unbounded", "stroke-dasharray": "3 4", opacity: 0.6} : {});
}

/** A linear scale includes zero, unless it is `tight`.
 * @param {number[]} values @param {boolean | undefined} log @param {number[]} range */
function scaleFor(values, log, range, tight = false) {
    const usable = log ? values.filter((value) => value > 0) : tight ? values : [0, ...values];
    const least = usable.length ? Math.min(...usable) : 1;
    const most = usable.length ? Math.max(...usable) : 1;
    if (log)
        return d3.scale.log().domain([least / 1.15, most * 1.15]).range(range).clamp(true);
    const margin = (most - least || 1) * 0.04;
    return d3.scale.linear().domain([least === 0 && !tight ? 0 : least - margin, most + margin])
        .range(range).clamp(true);
}

/** Keeps the ticks that lie at least `gap` pixels apart.
 * @param {number[]} ticks @param {D3Scale} scale @param {number} gap */
function spaced(ticks, scale, gap) {
    let last = Infinity;
    return ticks.filter((tick) => {
        const fits = Math.abs(scale(tick) - last) >= gap;
        last = fits ? scale(tick) : last;
        return fits;
    });
}

/** Round values along a scale, at least `gap` pixels apart.
 * @param {D3Scale} scale @param {boolean | undefined} log @param {number} gap */
function ticksOf(scale, log, gap) {
    const [least, most] = scale.domain();
    const pixels = Math.abs(scale.range()[1] - scale.range()[0]);
    if (!log || most / least < 8) {
        const even = d3.scale.linear().domain([least, most]).ticks(Math.max(2, pixels / gap / 1.6));
        return spaced(even, scale, gap);
    }
    const leading = pixels / Math.log10(most / least) > gap / 0.3 ? "125" : "1";
    return spaced(scale.ticks().filter((tick) => leading.includes(tick.toExponential(0)[0])),
                  scale, gap);
}

/** @param {Axis | undefined} axis @param {number} tick */
function formatTick(axis, tick) {
    if (axis?.bytes)
        return formatBytes(tick);
    if (tick !== 0 && Math.abs(tick) < 1e-4)
        return tick.toExponential(0);
    return GROUPED.format(tick);
}
