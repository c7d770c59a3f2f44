// Tables that sort and filter. Only the rows in sight are made, so size costs little.
"use strict";

const FIRST_ROWS = 12;
const MORE_ROWS = 200;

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

/** In a column with intervals every cell keeps room for one, so that the values line up.
 * @param {Cell} cell @param {{numeric: boolean, intervals: boolean}} column */
function tableCell(cell, {numeric, intervals}) {
    const metric = typeof cell === "object" ? cell : null;
    const node = element("td", numeric ? "number" : "",
                         metric ? formatValue(metric) : formatCell(cell),
                         intervals && element("small", "", intervalOf(cell)));
    if (metric?.source)
        node.classList.add(describeSource(metric.source).look);
    node.title = metric?.reason ?? metric?.note ?? metric?.event ?? "";
    return node;
}

class SortedTable {
    /** @param {TablePlot} plot */
    constructor(plot) {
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
        this.filter.placeholder = "Filter rows";
        this.filter.setAttribute("aria-label", `Filter: ${plot.title}`);
        this.filter.addEventListener("input", () => this.fill());
        this.count = element("span");
        this.more = button("Show more", () => {
            this.limit += MORE_ROWS;
            this.fill();
        });
        const head = element("thead", "", element("tr", "", ...this.headings));
        this.node = element("div", "", plot.rows.length > FIRST_ROWS && this.filter,
                            element("div", "scroll", element("table", "", head, this.body)),
                            element("p", "note", this.count, this.more));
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

    /** The rows whose text holds every word of the filter. */
    matching() {
        const words = this.filter.value.toLowerCase().split(/\s+/).filter(Boolean);
        return words.length === 0 ? this.rows : this.rows.filter((row) => {
            const text = row.filter((cell) => typeof cell !== "object").join(" ").toLowerCase();
            return words.every((word) => text.includes(word));
        });
    }

    fill() {
        const matching = this.matching();
        const visible = matching.slice(0, this.limit);
        this.body.replaceChildren(...visible.map((row) =>
            element("tr", "", ...this.columns.map((column, i) => tableCell(row[i], column)))));
        this.count.textContent = visible.length === this.rows.length ? "" :
            `${formatNumber(visible.length)} of ${formatNumber(matching.length)} rows. `;
        this.more.hidden = visible.length === matching.length;
    }
}
