// Tables that sort and filter. Only the rows in sight are made, so size costs little.
"use strict";

const FIRST_ROWS = 12;
const MORE_ROWS = 200;
// Paper, in pixels. The font and the padding are those of style.css.
const PRINTED_TABLE_WIDTH = 680;
const PRINTED_FONT_SIZE = 10;
const PRINTED_PADDING = 10;
const WIDEST_PRINTED_TEXT = 150;

/** @param {Cell} cell */
function sortKey(cell) {
    return typeof cell === "object" && cell ? cell.value : cell;
}

/** Absent values come last either way.
 * @param {Cell} left @param {Cell} right @param {number} direction */
function compareCells(left, right, direction) {
    const [a, b] = [sortKey(left), sortKey(right)];
    if (a == null || b == null)
        return Number(a == null) - Number(b == null);
    const numeric = typeof a === "number" && typeof b === "number";
    return direction * (numeric ? a - b : naturalOrder(String(a), String(b)));
}

/** @param {Cell} cell */
function intervalOf(cell) {
    return typeof cell === "object" && cell?.value != null ? formatInterval(cell) : "";
}

/** Lets a long name wrap between its parts.
 * @param {string} text @returns {Child[]} */
function breakable(text) {
    return text.split(/(?<=[:,_])(?=\S)/).flatMap((part, i) => [i > 0 && element("wbr"), part]);
}

/** What one word of a filter asks of a row. "unroll=3" names a column and its value. A word that is
 * a whole cell, such as "int" or a length, is looked for in the first column that has it. Any other
 * may be part of a text, but not of a longer number.
 * @param {TablePlot} plot @param {string} word in lower case @returns {(row: Cell[]) => boolean} */
function rowTest({columns, rows}, word) {
    const textOf = (/** @type {Cell} */ cell) =>
        typeof cell === "object" ? "" : String(cell ?? "").toLowerCase();
    const [name, value] = word.split("=");
    const named = columns.findIndex((heading) => heading.toLowerCase() === name);
    if (value && named >= 0)
        return (row) => textOf(row[named]) === value;
    const holder = columns.findIndex((_, i) => rows.some((row) => textOf(row[i]) === word));
    if (holder >= 0)
        return (row) => textOf(row[holder]) === word;
    const part = new RegExp((/^\d/.test(word) ? "(?<!\\d)" : "") + word.replace(/\W/g, "\\$&") +
                            (/\d$/.test(word) ? "(?!\\d)" : ""));
    return (row) => row.some((cell) => part.test(textOf(cell)));
}

/** Paper cannot scroll, so the columns are dealt into tables that fit. Each starts with the keys.
 * @param {TablePlot} plot @param {Cell[][]} rows @returns {number[][]} */
function printedColumns({columns, keys = 1}, rows) {
    const widths = columns.map((heading, i) => {
        const texts = rows.flatMap(({[i]: cell}) => typeof cell === "object" && cell
            ? [formatValue(cell), intervalOf(cell)] : formatCell(cell));
        const widest = widestText([...heading.split(/(?<=[ _])/), ...texts]);
        return Math.min(widest * PRINTED_FONT_SIZE / FONT_SIZE, WIDEST_PRINTED_TEXT) +
            PRINTED_PADDING;
    });
    const first = [...columns.keys()].slice(0, keys);
    const tables = [[...first]];
    for (let column = keys; column < columns.length; column++) {
        const last = tables[tables.length - 1];
        if (last.reduce((sum, i) => sum + widths[i], widths[column]) > PRINTED_TABLE_WIDTH)
            tables.push([...first, column]);
        else
            last.push(column);
    }
    return tables;
}

/** In a column with intervals every cell keeps room for one, so that the values line up.
 * @param {Cell} cell @param {{numeric: boolean, intervals: boolean}} column */
function tableCell(cell, {numeric, intervals}) {
    const metric = typeof cell === "object" ? cell : null;
    const node = element("td", numeric ? "number" : "",
                         ...typeof cell === "string" ? breakable(cell)
                             : [metric ? formatValue(metric) : formatCell(cell)],
                         intervals && element("small", "", intervalOf(cell)));
    if (metric?.source)
        node.classList.add(describeSource(metric.source).look);
    node.title = metric?.reason ?? metric?.note ?? metric?.event ?? "";
    return node;
}

class SortedTable {
    /** @param {TablePlot} plot */
    constructor(plot) {
        this.plot = plot;
        this.rows = plot.rows;
        this.limit = plot.rows.length <= 2 * FIRST_ROWS ? Infinity : FIRST_ROWS;
        this.columns = plot.columns.map((_, column) => ({
            numeric: plot.rows.some((row) => typeof sortKey(row[column]) === "number"),
            intervals: plot.rows.some((row) => intervalOf(row[column])),
        }));
        this.headings = plot.columns.map((name, column) => element(
            "th", this.columns[column].numeric ? "number" : "",
            button(name, () => this.sort(column))));
        this.body = element("tbody");
        this.filter = element("input");
        this.filter.type = "search";
        this.filter.placeholder = "Filter: word, or column=value";
        this.filter.setAttribute("aria-label", `Filter: ${plot.title}`);
        this.filter.addEventListener("input", () => this.fill());
        this.count = element("span");
        this.more = button("Show more", () => {
            this.limit += MORE_ROWS;
            this.fill();
        });
        const head = element("thead", "", element("tr", "", ...this.headings));
        const screen = element("div", "screen", plot.rows.length > FIRST_ROWS && this.filter,
                               element("div", "scroll", element("table", "", head, this.body)),
                               element("p", "note", this.count, this.more));
        const paper = element("div", "paper");
        paper.addEventListener("refresh", () => paper.replaceChildren(...this.printed()));
        this.node = element("div", "", screen, paper);
        this.fill();
    }

    /** @param {number} column */
    sort(column) {
        const ascending = this.headings[column].getAttribute("aria-sort") !== "ascending";
        for (const heading of this.headings)
            heading.removeAttribute("aria-sort");
        this.headings[column].setAttribute("aria-sort", ascending ? "ascending" : "descending");
        this.rows = [...this.rows].sort((a, b) =>
            compareCells(a[column], b[column], ascending ? 1 : -1));
        this.fill();
    }

    /** The rows that pass every word of the filter. */
    matching() {
        const tests = this.filter.value.toLowerCase().split(/\s+/).filter(Boolean)
            .map((word) => rowTest(this.plot, word));
        return this.rows.filter((row) => tests.every((passes) => passes(row)));
    }

    /** @param {Cell[][]} rows @param {number[]} columns */
    tableRows(rows, columns) {
        return rows.map((row) =>
            element("tr", "", ...columns.map((i) => tableCell(row[i], this.columns[i]))));
    }

    /** @param {number} visible @param {number} matching */
    describeRows(visible, matching) {
        const filtered = matching < this.rows.length ? ` that match “${this.filter.value}”` : "";
        return visible === this.rows.length ? "" :
            `${formatNumber(visible)} of ${formatNumber(matching)} rows${filtered}. `;
    }

    fill() {
        const matching = this.matching();
        const visible = matching.slice(0, this.limit);
        this.body.replaceChildren(...this.tableRows(visible, [...this.columns.keys()]));
        this.count.textContent = this.describeRows(visible.length, matching.length);
        this.more.hidden = visible.length === matching.length;
    }

    printed() {
        const matching = this.matching();
        const rows = matching.slice(0, Math.max(this.limit, MORE_ROWS));
        const heading = (/** @type {number} */ i) =>
            element("th", this.headings[i].className, ...breakable(this.plot.columns[i]));
        const tables = printedColumns(this.plot, rows).map((columns) => element(
            "table", "", element("thead", "", element("tr", "", ...columns.map(heading))),
            element("tbody", "", ...this.tableRows(rows, columns))));
        return [...tables, element("p", "note", this.describeRows(rows.length, matching.length))];
    }
}
