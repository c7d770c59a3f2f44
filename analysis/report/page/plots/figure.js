// A plot with its title, its sources and its buttons.
"use strict";

const PRINT_WIDTH = 720;

/** "clock" and "measured: clock" are one source.
 * @param {Plot} plot */
function sourcesOf(plot) {
    const sources = new Set([plot.source]);
    for (const parts of "series" in plot ? [plot.series] : "rows" in plot ? plot.rows : [])
        for (const part of parts)
            if (typeof part === "object")
                sources.add(part?.source);
    const named = [...sources].flatMap((source) => source || []);
    return [...new Map(named.map((source) => [describeSource(source).words, source])).values()];
}

/** @param {D3Selection} svg @param {Chart} plot @param {number} width @returns {number} */
function drawBody(svg, plot, width) {
    if (plot.kind === "accesses")
        return drawAccesses(svg, plot, width);
    const figures = "series" in plot ? plot.series.flatMap(({points}) => points) : plot.cells;
    if (figures?.every(({value}) => value == null))
        return drawParagraph(svg, "There is no figure to draw.", width, 0);
    switch (plot.kind) {
    case "lines":
        return drawLines(svg, plot, width);
    case "bars":
        return drawBars(svg, plot, width);
    case "stacks":
        return drawStacks(svg, plot, width);
    case "panels":
        return drawPanels(svg, plot, width);
    case "heat":
        return drawHeat(svg, plot, width);
    case "map":
        return drawMap(svg, plot, width);
    default:
        return drawParagraph(svg, "This version cannot draw this kind of plot.", width, 0);
    }
}

/** What the whiskers mean, and then the plot's own note.
 * @param {Plot} plot */
function noteOf(plot) {
    const points = "series" in plot ? plot.series.flatMap((series) => series.points) : [];
    const bounded = points.some((point) => !isUnbounded(point) && point.low !== point.high);
    return [
        bounded && "Whiskers are 95% intervals.",
        points.some(isUnbounded) &&
            "A dashed whisker marks an unsure figure: its rounds do not bound an interval.",
        plot.note?.trim(),
    ].filter(Boolean).join(" ");
}

/** One that must stand `alone` carries its title, its sources and its note.
 * @param {Chart} plot @param {number} width */
function drawChart(plot, width, alone = false) {
    const svg = d3.select(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
    let height = drawBody(svg, plot, width);
    if (alone) {
        const sources = sourcesOf(plot).map((source) => describeSource(source).words);
        height = drawParagraph(svg, `${plot.title} (${sources.join("; ")}).`, width, height,
                               true);
        for (const line of noteOf(plot).split("\n").filter(Boolean))
            height = drawParagraph(svg, line, width, height);
    }
    return svg.attr({width, height, viewBox: `0 0 ${width} ${height}`, role: "img",
                     "aria-label": plot.title, "font-family": FONT, "font-size": FONT_SIZE}).node();
}

/** @type {WeakMap<Element, Chart>} */
const chartPlots = new WeakMap();

/** Charts are drawn at their real width, so that text keeps its size on a phone and on paper.
 * @param {Element} holder @param {number} width */
function fitChart(holder, width) {
    const plot = chartPlots.get(holder);
    if (plot && width > 0 && holder.firstElementChild?.getAttribute("width") !== String(width))
        holder.replaceChildren(drawChart(plot, width));
}

/** Draws the charts that are new, or whose room has changed. */
function fitCharts(printing = false) {
    const holders = [...document.querySelectorAll(".chart")];
    const widths = holders.map((holder) => printing ? PRINT_WIDTH : holder.clientWidth);
    holders.forEach((holder, i) => fitChart(holder, widths[i]));
}

/** @param {Plot} plot */
function figure(plot) {
    const tools = element("span", "tools");
    const body = element("div");
    let data = () => plot;
    if (plot.kind === "table") {
        const table = new SortedTable(plot);
        body.append(table.node);
        data = () => ({...plot, rows: table.matching()});
    } else {
        body.className = "chart";
        chartPlots.set(body, plot);
        tools.append(button("SVG", () =>
            saveFile(fileName(plot, "svg"), "image/svg+xml", chartAsSvg(plot))));
    }
    tools.append(button("CSV", () =>
        saveFile(fileName(plot, "csv"), "text/csv", plotAsCsv(data()))));
    const caption = element("figcaption", "", element("h3", "", plot.title),
                            ...sourcesOf(plot).map(sourceBadge), tools);
    const simulated = describeSource(plot.source ?? "").look === "simulated";
    const note = noteOf(plot);
    return element("figure", `${plot.kind}${simulated ? " simulated" : ""}`, caption, body,
                   note && element("p", "note", note));
}
