"""The Firefox on PATH, driven over WebDriver BiDi.

Playwright needs its own patched build, and Selenium needs geckodriver, which Debian lacks.
"""

import json
import shutil
import subprocess
import time
from contextlib import contextmanager
from itertools import count

from websockets.sync.client import connect

_SECONDS = 120
# With no names resolved and no proxy, Firefox's own services reach nothing.
_PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.startup.page": 0,
}


def program():
    return shutil.which("firefox") or shutil.which("firefox-esr")


class Tab:
    """One tab. `errors` and `requests` collect what its pages report and ask for."""

    def __init__(self, socket):
        self._socket, self._ids = socket, count(1)
        self.errors, self.requests = [], []
        self._call("session.new", capabilities={})
        self._context = self._call("browsingContext.create", type="tab")["context"]
        events = ["log.entryAdded", "network.beforeRequestSent"]
        self._call("session.subscribe", events=events, contexts=[self._context])

    def resize(self, width, height=800):
        size = {"width": width, "height": height}
        self._call("browsingContext.setViewport", context=self._context, viewport=size)

    def goto(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def evaluate(self, expression):
        """The awaited value of a JavaScript expression, by way of JSON."""
        found = self._call(
            "script.evaluate",
            expression=f"(async () => JSON.stringify((await ({expression})) ?? null))()",
            target={"context": self._context},
            awaitPromise=True,
        )
        assert found["type"] == "success", found["exceptionDetails"]["text"]
        return json.loads(found["result"]["value"])

    def click(self, selector):
        x, y = self.evaluate(f"""(() => {{
          const element = document.querySelector({json.dumps(selector)});
          element.scrollIntoView({{block: "center"}});
          const box = element.getBoundingClientRect();
          return [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
        }})()""")
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._perform("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])

    def type(self, text):
        kinds = ("keyDown", "keyUp")
        self._perform("key", [{"type": kind, "value": key} for key in text for kind in kinds])

    def _perform(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._call("input.performActions", context=self._context, actions=[source])

    def _call(self, method, **params):
        own = next(self._ids)
        self._socket.send(json.dumps({"id": own, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(_SECONDS))).get("id") != own:
            if message["method"] == "network.beforeRequestSent":
                self.requests.append(message["params"]["request"]["url"])
            elif message["params"]["level"] == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]


@contextmanager
def launched(profile):
    lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in _PREFERENCES.items())
    (profile / "user.js").write_text("\n".join(lines))
    options = ("--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
    with (profile / "log").open("wb") as log:
        process = subprocess.Popen([program(), *options], stdout=log, stderr=log)
    try:
        address = _address(process, profile / "log")
        with connect(f"{address}/session", proxy=None, open_timeout=_SECONDS) as socket:
            yield Tab(socket)
    finally:
        process.kill()
        process.wait(_SECONDS)


def _address(process, log):
    """The loopback address on which this Firefox says that it listens."""
    deadline = time.monotonic() + _SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        rest = log.read_text(errors="replace").partition("WebDriver BiDi listening on ")[2]
        if "\n" in rest:
            return rest.split()[0]
        time.sleep(0.1)
    raise RuntimeError(f"Firefox did not start: {log.read_text(errors='replace')}")
