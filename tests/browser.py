"""Drive headless Chromium through its debugging pipe."""

import base64
import json
import subprocess
from contextlib import contextmanager

import pytest
from tools.chromium import CHROMIUM, command

needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
KEY_CODES = {"Tab": 9, "Enter": 13, "ArrowDown": 40}


class Page:
    """One browser tab, controlled with the Chrome DevTools Protocol."""

    def __init__(self, process):
        self._process = process
        self._last_id = 0
        self._session = {}
        self._unread = b""
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)

    def send(self, method, **params):
        """Call a protocol method and return its result."""
        self._last_id += 1
        message = {"id": self._last_id, "method": method, "params": params} | self._session
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        answer = self.wait_for("id", self._last_id)
        assert "error" not in answer, answer
        return answer["result"]

    def wait_for(self, key, value):
        """Return the next message whose `key` equals `value`, discarding those before it."""
        while True:
            while b"\0" not in self._unread:
                chunk = self._process.stdout.read1(1 << 20)
                assert chunk, "Chromium has ended"
                self._unread += chunk
            text, _, self._unread = self._unread.partition(b"\0")
            if (message := json.loads(text)).get(key) == value:
                return message

    def open(self, file, width=1366, height=768, scripts=True):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        self.send("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.send("Page.enable")
        self.send("Page.navigate", url=file.as_uri())
        self.wait_for("method", "Page.loadEventFired")

    def value(self, expression):
        """Evaluate a JavaScript expression in the page."""
        result = self.send("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def each(self, selector, expression="e.textContent.trim()"):
        """Evaluate a JavaScript expression of `e` for each visible element that matches."""
        visible = f"[...document.querySelectorAll({selector!r})].filter(e => e.checkVisibility())"
        return self.value(f"{visible}.map(e => {expression})")

    def press(self, key):
        text = {"text": "\r"} if key == "Enter" else {}
        for kind in ("keyDown", "keyUp"):
            code = {"key": key, "code": key, "windowsVirtualKeyCode": KEY_CODES[key]}
            self.send("Input.dispatchKeyEvent", type=kind, **code, **text)

    def tab_to(self, selector):
        for _ in range(60):
            self.press("Tab")
            if self.value(f"document.activeElement.matches({selector!r})"):
                return
        raise AssertionError(f"the keyboard does not reach {selector}")

    def picture(self):
        return base64.b64decode(self.send("Page.captureScreenshot")["data"])


@contextmanager
def chromium(folder):
    browser = command(folder / "profile", "remote-debugging-pipe")
    # Chromium reads commands from file descriptor 3, and writes its replies to 4.
    piped = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", *browser]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(piped, **pipes) as process:
        try:
            yield Page(process)
        finally:
            process.terminate()
