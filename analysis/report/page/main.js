// Reads the data and lays out one view at a time.
"use strict";

/** @param {View} view @returns {Child[]} */
function viewSections(view) {
    if (view.command === "study")
        return [answerSection(view, claimIndex(view.claims)), ...claimSections(view.claims),
                rowsSection(view), machineSection(view)];
    const shown = new Shown(view);
    return [viewAnswer(view), winnersSection(view), speedSection(shown), buildsSection(view),
            countersSection(shown), ...claimSections(view.claims), rowsSection(view),
            machineSection(view)];
}

/** @param {Summary} summary @returns {Child[]} */
function machinesSections(summary) {
    const {choice, winners, losses} = summary.tables;
    return [answerSection(summary, tableFigure(choice), shipping(summary.ship)),
            section("Winners", tableFigure(winners), list("footnotes", summary.footnotes)),
            section("Losses", tableFigure(losses))];
}

/** @param {Summary | View} summary */
function page(summary) {
    const main = element("main", "", ...("contests" in summary ? viewSections(summary)
                                                               : machinesSections(summary)));
    const links = [...main.querySelectorAll("h2")].map((heading) => {
        const link = element("a", "", heading.textContent);
        link.href = `#${heading.parentElement?.id}`;
        return link;
    });
    const header = element("header", "", element("b", "", "skiploop"),
                           element("span", "", summary.title), element("nav", "", ...links));
    return element("div", "", header, main);
}

function start() {
    /** @type {ReportData} */
    const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
    data.views.forEach(unpackMetrics);
    const summaries = [...(data.machines ? [data.machines] : []), ...[...data.views].reverse()];
    const name = (/** @type {Summary} */ summary) =>
        summary === data.machines ? summary.title : `${summary.title}: ${summary.headline}`;
    document.body.append(chooser(`One of ${summaries.length} pages`, summaries, name, page));
    fitCharts();
    // These reach the window after the control that changed the page has done so.
    for (const event of ["change", "click", "resize", "afterprint"])
        addEventListener(event, () => fitCharts());
    addEventListener("toggle", () => fitCharts(), {capture: true});
    addEventListener("beforeprint", () => fitCharts(true));
}

start();
