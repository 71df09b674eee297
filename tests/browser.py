"""Opens the page of --html in headless Chromium, and uses it. usage: browser.py ELAM"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe"]
HOSTILE = "<img src=x onerror=alert(1)>&amp;"


class Browser:
    """Speaks the DevTools protocol over the pipes that Chromium expects as descriptors 3 and 4."""

    def __init__(self, profile: Path) -> None:
        flags = FLAGS + ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={profile}"]
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")

    def receive(self) -> Any:
        assert self.process.stdout
        message = b""
        while (byte := self.process.stdout.read(1)) != b"\0":
            assert byte, "Chromium ended"
            message += byte
        return json.loads(message)

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        request = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (reply := self.receive()):
            pass
        return reply["result"]

    def open(self, page: Path) -> None:
        self.call("Page.navigate", url=page.as_uri())
        while self.ask("document.readyState + document.title") != "completeelam report":
            pass

    def ask(self, script: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        return reply["result"].get("value")

    def each(self, selector: str, script: str) -> Any:
        return self.ask(f"[...document.querySelectorAll('{selector}')].map(e => {script})")


def write_report(elam: str, folder: Path) -> None:
    pairs = {f"same{i}": ("1 + 1", "2") for i in range(998)}
    pairs[HOSTILE] = (f"# {HOSTILE}\n\\x. x + 1", "\\x. x + 2")
    pairs["broken"] = ("1", "<script>")
    for name, texts in pairs.items():
        for side, text in zip(("left", "right"), texts):
            (folder / f"{name}.{side}.lam").write_text(text)
    command = [elam, "validate", "--pairs", ".", "--html", "report.html"]
    assert subprocess.run(command, cwd=folder, capture_output=True).returncode == 2


def check(browser: Browser) -> None:
    assert browser.each("label", "e.textContent") == [
        "1000 all", "1 different", "1 error", "0 unknown", "0 equal", "998 proved"]
    for verdict, count in ("different", 1), ("proved", 998), ("equal", 0), ("all", 1000):
        browser.each(f"label[for={verdict}]", "e.click()")
        assert sum(browser.each("main > *", "getComputedStyle(e).display != `none`")) == count
    assert browser.each("mark", "e.textContent") == ["x + 1", "x + 2"]
    assert browser.each("section pre", "e.textContent")[0] == f"# {HOSTILE}\n\\x. x + 1"
    assert browser.each("img, script", "1") == []
    left, right = browser.each("section", "[e.offsetLeft, e.offsetTop]")
    assert left[0] < right[0] and left[1] == right[1]


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    write_report(os.path.abspath(sys.argv[1]), Path(scratch))
    chromium = Browser(Path(scratch) / ".profile")
    try:
        chromium.open(Path(scratch) / "report.html")
        check(chromium)
    finally:
        chromium.process.terminate()
        chromium.process.wait()
