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

/** @param {TablePlot | undefined} table */
function tableFigure(table) {
    return table !== undefined && table.rows.length > 0 && figure(table);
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

/** @param {View} view */
function viewAnswer(view) {
    return answerSection(view, tableFigure(view.tables.answer), shipping(view.ship, view.files),
                         view.advice.length > 0 && element("h3", "", "Advice"),
                         list("", view.advice));
}
