"""Uses a report as a reader would."""

import argparse
import csv
import io
import json
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from browser import Browser

ROWS = "#all-results .screen"
PAGES = "body > div > .control select"
A4_TEXT_WIDTH = 717  # pixels, inside Chromium's default margins


def each(browser: Browser, selector: str, expression: str = "node.textContent") -> list[Any]:
    nodes = f"[...document.querySelectorAll({json.dumps(selector)})]"
    return list(browser.evaluate(f"{nodes}.map((node) => {expression})"))


def choose(browser: Browser, selector: str, index: int) -> None:
    browser.evaluate(f"""{{
        const menu = document.querySelector({json.dumps(selector)});
        menu.selectedIndex = {index};
        menu.dispatchEvent(new Event("change", {{bubbles: true}}));
    }}""")


def check_drawing(browser: Browser) -> None:
    assert all(each(browser, ".chart", "node.firstChild?.getBBox().height > 0")), "an empty chart"
    assert all(each(browser, "figure", "!!node.querySelector('.badge')")), "a figure has no source"
    markup = each(browser, "body > div", "node.outerHTML")[0]
    for sign in ("NaN", "undefined", "Infinity", "[object"):
        assert sign not in markup, markup[markup.index(sign) - 200:][:400]
    assert not each(browser, "main :is(b, i, script, img)"), "a name became markup"
    assert browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), "too wide"
    assert "…" not in "".join(each(browser, ".chart text")), "a label is cut"
    outside = each(browser, ".chart text", """{
        const {x, width} = node.getBBox();
        const edge = node.ownerSVGElement.width.baseVal.value;
        return (x < -4 || x + width > edge + 4) && node.textContent;
    }""")
    assert not any(outside), f"beyond a chart's edge: {list(filter(None, outside))}"
    assert "value" not in each(browser, ".chart text"), "an axis has no name"


def filter_rows(browser: Browser, words: str) -> bool:
    """A short table has no filter."""
    type_in = f"(node.value = {json.dumps(words)}, node.dispatchEvent(new Event('input')))"
    return bool(each(browser, f"{ROWS} input", type_in))


def column_of(browser: Browser, heading: str) -> list[str]:
    return each(browser, f"{ROWS} td:nth-child({each(browser, f'{ROWS} th').index(heading) + 1})")


def check_axes(browser: Browser) -> None:
    """Defaults, which stored labels leave out, are named and can be filtered by."""
    for word, heading, value in (("int", "table", "int"), ("unroll=3", "unroll", "3"),
                                 ("4", "Length", "4")):
        assert filter_rows(browser, f"tuned {word}")
        assert set(column_of(browser, heading)) == {value}, word
        names = column_of(browser, "Kernel")
        assert all("unroll=" in name and "table=" in name for name in names), names
    filter_rows(browser, "")
    each(browser, f"{ROWS} .scroll", "node.scrollLeft = 500")
    assert min(each(browser, f"{ROWS} td:first-child", "node.getBoundingClientRect().x")) >= 0


def check_study_sample(browser: Browser) -> None:
    figures = dict(each(browser, "figure", """[node.querySelector("h3").textContent,
        [node.classList[0], node.querySelectorAll(".unbounded").length]]"""))
    assert figures["Unsure"] == ["bars", 1] and figures["Bars"] == ["bars", 0], figures
    assert figures["Lone"] == ["table", 0], figures


def figure_sources(browser: Browser, selector: str) -> list[str]:
    return each(browser, f"{selector} .badge")


def check_hardware(browser: Browser) -> None:
    """Counts from a PMU are drawn as measured, with their intervals and with what they lack."""
    assert "measured: papi" in figure_sources(browser, "#counters figure.panels")
    assert not each(browser, "#counters :is(pattern, .badge.simulated)"), "drawn as simulated"
    note = each(browser, "#counters figure.panels .note")[0]
    for words in ("Whiskers", "dtlb_misses absent: this CPU has no such event", "leaves out pref"):
        assert words in note, note
    assert figure_sources(browser, "#sweeps") == ["measured: papi"]
    assert "L1" in each(browser, "#sweeps .chart text"), "the cache is not marked"


def check_survey(browser: Browser) -> None:
    """Its first screen is that of its Markdown, and its heat map outlines what it recommends."""
    markdown = Path(browser.url.removeprefix("file://")).with_suffix(".md").read_text()
    sentences = each(browser, "#answer :is(h1, .lead, .screen td:last-child:not(.number))")
    assert len(sentences) >= 7 and all(text in markdown for text in sentences), sentences
    edge = each(browser, "#answer figure:first-of-type .screen table",
                "node.getBoundingClientRect().right - innerWidth")
    assert edge[0] <= 0, "the findings are out of sight"
    use = each(browser, "#answer figure:first-of-type .screen td:nth-child(2)")
    outlined = each(browser, "#builds > figure.heat .series", """
        node.querySelector("rect").style.stroke !== "none" && node.firstChild.textContent""")
    unroll, table, compiler, level = use
    assert list(filter(None, outlined)) == [
        f"{table} table, {compiler} -{level}, unroll {unroll}: 1"], outlined
    assert "MIPS R3000" in each(browser, "#other-cpus td")


def check_sweeps(browser: Browser) -> None:
    """Every factor is drawn. A scan of more text than the L1 holds misses once a line."""
    factors = each(browser, "#sweeps > .chooser > .control option")
    assert factors == ["caller's working set", "simulated line size", "simulated prefetcher",
                       "text size"], factors
    for index, factor in enumerate(factors):
        choose(browser, "#sweeps select", index)
        check_drawing(browser)
        assert factor in each(browser, "#sweeps h3")[0]
        expected = "measured: clock" if index == 0 else "what-if: traced"
        assert figure_sources(browser, "#sweeps") == [expected], factor
    assert "simulated L1" in each(browser, "#sweeps .chart text")
    choose(browser, "#sweeps select", 1)
    holding = "#sweeps > .chooser > .choice > .chooser > .control"
    long_text = [", 64 KiB, length" in name for name in each(browser, f"{holding} option")]
    choose(browser, f"{holding} select", long_text.index(True))
    tips = each(browser, "#sweeps .series title")
    misses = {tip.split(" at ")[1].split(":")[0]: float(tip.split(": ")[-1])
              for tip in tips if tip.startswith("scout")}
    assert abs(misses["32 B"] - 32) < 2 and abs(misses["64 B"] - 16) < 2, misses
    bands = {tip.split(":")[0] for tip in each(browser, "figure.accesses .series title")}
    assert {"text", "pattern", "tables"} <= bands, bands


def check_table(browser: Browser) -> None:
    column = each(browser, f"{ROWS} th").index("time_ns (measured, clock)") + 1

    def click_and_read() -> list[float]:
        each(browser, f"{ROWS} th:nth-child({column}) button", "node.click()")
        cells = each(browser, f"{ROWS} td:nth-child({column})", "node.firstChild.textContent")
        return [float(cell.replace(",", "")) for cell in cells if cell != "–"]

    rising, falling = click_and_read(), click_and_read()
    assert rising == sorted(rising) and falling == sorted(falling, reverse=True), (rising, falling)
    assert rising[0] < falling[0]
    kernel = column_of(browser, "Kernel")[0].split()[0]
    if filter_rows(browser, kernel):
        assert {kernel in row for row in each(browser, f"{ROWS} tbody tr")} == {True}
        filter_rows(browser, "")


def check_exact_count(browser: Browser) -> None:
    """The awkward sample has one count from each of two sources."""
    headings = each(browser, f"{ROWS} th")
    counts = {"measured, papi": "5,000,000,001", "simulated, sim": "12,345,678,901,234"}
    if any("papi" in heading for heading in headings) and any("sim)" in h for h in headings):
        for source, count in counts.items():
            column = headings.index(f"instructions ({source})") + 1
            assert set(each(browser, f"{ROWS} td:nth-child({column})")) == {count, "–"}


def check_picker(browser: Browser) -> None:
    def series() -> int:
        return len(each(browser, "#speed .series"))

    before = series()
    chips = each(browser, ".chips button")
    each(browser, ".chips button", "node.textContent === 'libc ×' && node.click()")
    assert series() < before
    browser.press("ArrowDown", *"libc")
    assert len(each(browser, ".chips button")) == len(chips) - 1, "moving in the menu adds a kernel"
    browser.press("Tab", "Enter")
    assert series() == before and set(each(browser, ".chips button")) == set(chips)
    assert each(browser, ".picker select", "node.hidden || node === document.activeElement")[0]


def check_saving(browser: Browser) -> None:
    browser.evaluate("var saved = []; saveFile = (name, _, text) => saved.push([name, text])")
    each(browser, "figure .tools button", "node.click()")
    saved = browser.evaluate("saved")
    assert len(saved) == len(each(browser, "figure")) + len(each(browser, ".chart"))
    for name, text in saved:
        if name.endswith(".svg"):
            assert ElementTree.fromstring(text).tag == "{http://www.w3.org/2000/svg}svg"
            assert "var(" not in text, f"{name} needs the page's colours"
            words = "".join(ElementTree.fromstring(text).itertext())
            assert not name.startswith("speed-") or re.search("[Ww]hisker", words), name
        else:
            rows = list(csv.reader(io.StringIO(text)))
            assert len({len(row) for row in rows}) == 1, f"{name} is ragged"
            assert not name.startswith("winners-") or "speed-up" in rows[0]
            assert not any(field.startswith(("=", "@", "+", "-<")) for row in rows for field in row)


def check_print(browser: Browser, report: Path) -> None:
    """Every column of every table is on the paper."""
    browser.open(report, A4_TEXT_WIDTH)
    browser.print(report.with_suffix(".pdf"))
    browser.call("Emulation.setEmulatedMedia", media="print")
    assert set(each(browser, ".paper th")) == set(each(browser, ".screen th"))
    edges = each(browser, ".paper table", "node.getBoundingClientRect().right")
    assert 0 < max(edges) <= A4_TEXT_WIDTH, edges


def check_address(browser: Browser) -> None:
    names = each(browser, f"{PAGES} option")
    assert len(set(names)) == len(names), names
    for page in reversed(range(len(names))):
        choose(browser, PAGES, page)
        each(browser, "nav a:last-child", "node.click()")
        browser.reload()
        assert each(browser, PAGES, "node.selectedIndex") == [page]


def check_page(browser: Browser) -> None:
    assert each(browser, "h1")[0]
    each(browser, "details", "node.open = true")
    browser.settle()
    check_drawing(browser)
    check_saving(browser)
    if each(browser, ROWS):
        check_exact_count(browser)
        check_table(browser)
    if each(browser, "#claim-made-up"):
        check_study_sample(browser)
    if each(browser, ".picker"):
        check_picker(browser)
    check_drawing(browser)


CHECKS = {"hardware": check_hardware, "survey": check_survey, "sweeps": check_sweeps}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("kinds", nargs="*", help="of the charts that it must draw")
    parser.add_argument("--axes", action="store_true",
                        help="it has tuned-bm at unroll 3 and others, both tables, and length 4")
    parser.add_argument("--holds", choices=CHECKS, help="what else to check of its content")
    options = parser.parse_args()
    with Browser() as browser:
        for width, dark in ((1120, False), (390, True)):
            browser.open(options.report, width, dark)
            if options.axes:
                check_axes(browser)
            if options.holds:
                CHECKS[options.holds](browser)
            for kind in options.kinds:
                assert each(browser, f"figure.{kind} :is(.series, td)"), f"no {kind} is drawn"
            check_page(browser)
            for page in range(1, len(each(browser, f"{PAGES} option"))):
                choose(browser, PAGES, page)
                check_page(browser)
        check_address(browser)
        check_print(browser, options.report)
        assert not browser.problems, browser.problems


if __name__ == "__main__":
    main()
