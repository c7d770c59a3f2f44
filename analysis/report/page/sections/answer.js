// The top of the page: what to use, how sure that is, and how to ship it.
"use strict";

/** @param {Summary} summary @param {Child[]} rest */
function answerSection(summary, ...rest) {
    const node = element("section", "", element("h1", "", summary.headline),
                         element("p", "lead", summary.details.join(" ")),
                         list("cautions", summary.cautions), ...rest);
    node.id = "answer";
    return node;
}

/** A workload that all rows share moves into the title, which leaves a phone room for figures.
 * @param {TablePlot | undefined} table */
function tableFigure(table) {
    if (!table || table.rows.length === 0)
        return null;
    const [workload, ...others] = distinct(table.rows.map(([first]) => first));
    if (table.columns[0] !== "Workload" || others.length > 0)
        return figure(table);
    return figure({...table, title: `${table.title}: ${workload}`, columns: table.columns.slice(1),
                   rows: table.rows.map((row) => row.slice(1))});
}

/** @param {string[]} lines @param {Record<string, string>} files */
function shipping(lines, files = {}) {
    const downloads = Object.entries(files).map(([name, content]) =>
        button(`Save ${name}`, () => saveFile(name, "text/plain", content)));
    return lines.length > 0 && element(
        "div", "ship",
        element("div", "heading", element("h3", "", "Ship it"),
                element("span", "tools", ...downloads)),
        element("pre", "", lines.join("\n")));
}

/** The exported file beside the baseline.
 * @param {View} view */
function tunedChart(view) {
    const tuned = view.variants.find(({origin}) => origin === "tuned");
    const groups = sweeps(stageOf(view, "held-out"), ({condition}) => condition);
    if (!tuned || !view.tables.answer || groups.length === 0)
        return null;
    const shown = new Shown(view, [tuned.label, ...(view.baseline ? [view.baseline] : [])]);
    return chooser("Text", groups, ([{condition}]) => condition,
                   (group) => figure({...speedPlot(shown, group, "length"), height: 190}),
                   largestText(groups));
}

/** @param {View} view */
function viewAnswer(view) {
    return answerSection(view, tunedChart(view), tableFigure(view.tables.answer),
                         shipping(view.ship, view.files),
                         view.advice.length > 0 && element("h3", "", "Advice"),
                         list("", view.advice));
}
