// Reads the data and lays out one view at a time.
"use strict";

/** @param {View} view @returns {Child[]} */
function viewSections(view) {
    if (view.command === "study")
        return [answerSection(view, ...studiesOverview(view)), ...studySections(view),
                rowsSection(view), machineSection(view)];
    if (view.tables.choices)
        return [...surveySections(view), rowsSection(view), machineSection(view)];
    const shown = new Shown(view);
    return [viewAnswer(view), winnersSection(view), speedSection(shown), buildsSection(view),
            countersSection(shown), sweepsSection(shown), rowsSection(view), machineSection(view)];
}

/** @param {Summary} summary @returns {Child[]} */
function machinesSections(summary) {
    const {choice, winners, losses, cpus} = summary.tables;
    if (cpus)
        return [answerSection(summary, ...cpuFigures(summary))];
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

/** Keeps the reader's choice in the address's query, which leaves its fragment to the sections.
 * @param {ReportData} data */
function pageChooser({machines, views}) {
    const summaries = [...(machines ? [machines] : []), ...[...views].reverse()];
    const numberOf = (/** @type {Summary} */ summary) =>
        views.findIndex((view) => view === summary) + 1;
    const name = (/** @type {Summary | View} */ summary) => "runs" in summary
        ? `${numberOf(summary)}. ${summary.title}, ${startOf(summary.runs[0])}: ${summary.headline}`
        : summary.title;
    const asked = Number(new URLSearchParams(location.search).get("run"));
    const first = views[asked - 1] ?? summaries[0];
    const node = chooser(`One of ${summaries.length} pages`, summaries, name, page, first);
    const menu = /** @type {HTMLSelectElement | null} */ (
        node.querySelector(":scope > .control select"));
    menu?.addEventListener("change", () => {
        const number = numberOf(summaries[menu.selectedIndex]);
        history.replaceState(null, "", number ? `?run=${number}` : location.pathname);
    });
    return node;
}

function start() {
    /** @type {ReportData} */
    const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
    data.views.forEach(unpackMetrics);
    data.views.forEach(nameVariants);
    document.body.append(pageChooser(data));
    fitCharts();
    // These reach the window after the control that changed the page has done so.
    for (const event of ["change", "click", "resize", "afterprint"])
        addEventListener(event, () => fitCharts());
    addEventListener("toggle", () => fitCharts(), {capture: true});
    addEventListener("beforeprint", () => {
        fitCharts(true);
        refresh(".paper");
    });
}

start();
