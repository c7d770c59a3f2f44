"""Uses a report as a reader would: check_page.py REPORT.html KIND-OF-CHART..."""

import csv
import io
import json
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from browser import Browser

ROWS = "#all-results"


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


def check_table(browser: Browser) -> None:
    column = each(browser, f"{ROWS} th").index("time_ns (measured, clock)") + 1

    def click_and_read() -> list[float]:
        each(browser, f"{ROWS} th:nth-child({column}) button", "node.click()")
        cells = each(browser, f"{ROWS} td:nth-child({column})", "node.firstChild.textContent")
        return [float(cell.replace(",", "")) for cell in cells if cell != "–"]

    rising, falling = click_and_read(), click_and_read()
    assert rising == sorted(rising) and falling == sorted(falling, reverse=True), (rising, falling)
    assert rising[0] < falling[0]
    kernel = each(browser, f"{ROWS} td:nth-child(3)")[0].split()[0]
    type_in = f"(node.value = {json.dumps(kernel)}, node.dispatchEvent(new Event('input')))"
    if each(browser, f"{ROWS} input", type_in):
        assert {kernel in row for row in each(browser, f"{ROWS} tbody tr")} == {True}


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
    chips = each(browser, ".picker button")
    each(browser, ".picker button", "node.textContent === 'libc ×' && node.click()")
    assert series() < before
    choose(browser, ".picker select", each(browser, ".picker option").index("libc"))
    assert series() == before and set(each(browser, ".picker button")) == set(chips)


def check_saving(browser: Browser) -> None:
    browser.evaluate("var saved = []; saveFile = (name, _, text) => saved.push([name, text])")
    each(browser, "figure .tools button", "node.click()")
    saved = browser.evaluate("saved")
    assert len(saved) == len(each(browser, "figure")) + len(each(browser, ".chart"))
    for name, text in saved:
        if name.endswith(".svg"):
            assert ElementTree.fromstring(text).tag == "{http://www.w3.org/2000/svg}svg"
            assert "var(" not in text, f"{name} needs the page's colours"
        else:
            rows = list(csv.reader(io.StringIO(text)))
            assert len({len(row) for row in rows}) == 1, f"{name} is ragged"
            assert not any(field.startswith(("=", "@", "+", "-<")) for row in rows for field in row)


def check_page(browser: Browser) -> None:
    assert each(browser, "h1")[0]
    each(browser, "details", "node.open = true")
    browser.settle()
    check_drawing(browser)
    check_saving(browser)
    if each(browser, ROWS):
        check_exact_count(browser)
        check_table(browser)
    if each(browser, ".picker"):
        check_picker(browser)
    check_drawing(browser)


def main() -> None:
    report, *kinds = sys.argv[1:]
    with Browser() as browser:
        for width, dark in ((1120, False), (360, True)):
            browser.open(Path(report), width, dark)
            for kind in kinds:
                assert each(browser, f"figure.{kind} :is(.series, td)"), f"no {kind} is drawn"
            check_page(browser)
            pages = "body > div > .control select"
            for page in range(1, len(each(browser, f"{pages} option"))):
                choose(browser, pages, page)
                check_page(browser)
        browser.print(Path(report).with_suffix(".pdf"))
        assert not browser.problems, browser.problems


if __name__ == "__main__":
    main()
