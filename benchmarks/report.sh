#!/bin/bash
# How long a report of 10,000 made-up rows takes to build, and to open in headless Chromium.
# Needs a build with its tests, and the packages of toolchain/test --full.
# shellcheck source=../tests/testing.sh
source "$(dirname "$0")/../tests/testing.sh"

"$SL_BUILD/tests/report/report_sample" large large.db
PYTHONPATH=$SL_SOURCE/tests/report python3 -B - <<'END'
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from browser import Browser

TRIES = 3
page = Path("large.html")


def seconds(action: Callable[[], object]) -> float:
    start = time.monotonic()
    action()
    return time.monotonic() - start


def open_afresh() -> float:
    with Browser() as browser:
        taken = seconds(lambda: browser.open(page))
        assert browser.evaluate("document.body.textContent.includes('of 10,000 rows')")
        return taken


command = ["skiploop", "report", "large.db", "-o", str(page)]
builds = [seconds(lambda: subprocess.run(command, check=True)) for _ in range(TRIES)]
opens = [open_afresh() for _ in range(TRIES)]
print(f"page: {page.stat().st_size / 1e6:.1f} MB")
for name, times in (("build", builds), ("open, until painted", opens)):
    print(f"{name}: median {statistics.median(times):.2f} s, most {max(times):.2f} s")
END
