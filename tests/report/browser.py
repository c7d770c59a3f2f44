"""Opens a report in headless Chromium, through its DevTools pipe. As a program: a screenshot."""

import argparse
import base64
import json
import os
import select
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--hide-scrollbars",
         "--remote-debugging-pipe"]
PATIENCE_SECONDS = 300
KEY_CODES = {"Tab": 9, "Enter": 13, "ArrowDown": 40}
A4_INCHES = (8.27, 11.69)


class Browser:
    """One tab. `problems` gathers console messages, exceptions and requests beyond the page."""

    def __init__(self) -> None:
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        command = [shutil.which("chromium") or "chromium", *FLAGS,
                   f"--user-data-dir={self.profile.name}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")  # it does not start as root otherwise
        # Chromium reads descriptor 3 and writes descriptor 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.calls = 0
        self.session: dict[str, str] = {}
        self.url = ""
        self.problems: list[str] = []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()
        self.profile.cleanup()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        while b"\0" not in self.unread:
            ready = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0]
            chunk = self.process.stdout.read(1 << 20) if ready else b""
            if not chunk:
                raise RuntimeError("Chromium has ended, or does not answer")
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message: dict[str, Any] = json.loads(text)
        method = message.get("method")
        if method in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"):
            self.problems.append(json.dumps(message["params"]))
        elif method == "Network.requestWillBeSent":
            url = message["params"]["request"]["url"]
            if url != self.url and not url.startswith("data:"):
                self.problems.append(f"requested {url}")
        return message

    def call(self, method: str, **params: Any) -> dict[str, Any]:
        assert self.process.stdin
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self.receive()).get("id") != self.calls:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return dict(message["result"])

    def evaluate(self, script: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True,
                          awaitPromise=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{script}: {reply['result'].get('description')}")
        return reply["result"].get("value")

    def open(self, path: Path, width: int = 1120, dark: bool = False) -> None:
        """Returns once the page has been painted."""
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800,
                  deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia", features=[
            {"name": "prefers-color-scheme", "value": "dark" if dark else "light"}])
        self.url = path.resolve().as_uri()
        self.load("Page.navigate", url=self.url)

    def reload(self) -> None:
        self.url = self.evaluate("location.href").partition("#")[0]
        self.load("Page.reload")

    def load(self, method: str, **params: Any) -> None:
        self.call(method, **params)
        while self.receive().get("method") != "Page.loadEventFired":
            pass
        self.settle()

    def settle(self) -> None:
        self.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    def press(self, *keys: str) -> None:
        """A key is a character, or a name in KEY_CODES."""
        for key in keys:
            text = "\r" if key == "Enter" else key if len(key) == 1 else ""
            code = KEY_CODES.get(key) or ord(key.upper())
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key, text=text,
                          windowsVirtualKeyCode=code)

    def screenshot(self, path: Path, top: float = 0, height: float = 0) -> None:
        width, whole = self.evaluate("[innerWidth, document.documentElement.scrollHeight]")
        clip = {"x": 0, "y": top, "width": width, "height": height or whole - top, "scale": 1}
        image = self.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)
        path.write_bytes(base64.b64decode(image["data"]))

    def print(self, path: Path) -> None:
        pdf = self.call("Page.printToPDF", paperWidth=A4_INCHES[0], paperHeight=A4_INCHES[1])
        path.write_bytes(base64.b64decode(pdf["data"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("output", type=Path, help="a .png, or a .pdf of the printed page")
    parser.add_argument("--width", type=int, default=1120)
    parser.add_argument("--top", type=int, default=0)
    parser.add_argument("--height", type=int, default=0, help="the default is the whole page")
    parser.add_argument("--through", metavar="SELECTOR", help="end below this element instead")
    parser.add_argument("--dark", action="store_true")
    options = parser.parse_args()
    with Browser() as browser:
        browser.open(options.report, options.width, options.dark)
        if options.through:
            last = f"document.querySelector({json.dumps(options.through)})"
            bottom = browser.evaluate(f"{last}.getBoundingClientRect().bottom")
            options.height = round(bottom) + 16 - options.top
        if options.output.suffix == ".pdf":
            browser.print(options.output)
        else:
            browser.screenshot(options.output, options.top, options.height)
        for problem in browser.problems:
            print(problem)


if __name__ == "__main__":
    main()
