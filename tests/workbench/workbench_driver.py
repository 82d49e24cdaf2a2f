"""A workbench in this process, and a user's hands on its page in Chromium. The manual's pictures use them too."""

import http.client
import json
import os
import shutil
import threading
import time
from contextlib import ExitStack
from pathlib import Path

from wellcalc.cli.workbench import OnThePage
from wellcalc.workbench.bench import Bench
from wellcalc.workbench.server import HOST, Server

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE = 120  # s, for a fit on a busy machine

# The pixel of a point on a plot's main axes, by Plotly's own reckoning and not the page's.
_PIXEL = """([x, y]) => {
  const plot = document.querySelector(".plot > div"), { left, top } = plot.getBoundingClientRect();
  const { xaxis, yaxis } = plot._fullLayout;
  return [left + xaxis._offset + xaxis.d2p(x), top + yaxis._offset + (y === null ? yaxis._length / 2 : yaxis.d2p(y))];
}"""
_AT_REST = """async (patience) => {
  const deadline = Date.now() + 1000 * patience;
  for (let calm = 0; calm < 4; calm = document.body.hasAttribute("data-waiting") ? 0 : calm + 1) {
    await new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 30));
    if (Date.now() > deadline) throw new Error("The page does not come to rest.");
  }
}"""


def chromium_path():
    """The environment variable CHROMIUM may name it."""
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


class Running:
    def __init__(self, path, data_files=()):
        self.path = Path(path)
        self.server = Server(Bench(self.path, data_files, OnThePage()))
        self.address = self.server.address
        self._thread = threading.Thread(target=self.server.run, daemon=True)
        self._thread.start()

    def stop(self):
        if self._thread.is_alive():
            self.server.stop()
            self._thread.join()

    def request(self, path, body=None, headers=(), secret=None):
        """The response, with its `content`. A `body` makes it a POST."""
        connection = http.client.HTTPConnection(HOST, self.server.port)
        content = body if isinstance(body, bytes | None) else json.dumps(body)
        headers = {"Content-Type": "application/json", **dict(headers)}
        prefix = f"/{self.server.secret}/" if secret is None else secret
        try:
            connection.request("GET" if body is None else "POST", prefix + path, content, headers)
            response = connection.getresponse()
            response.content = response.read()
        finally:
            connection.close()
        return response

    def post(self, path, **body):
        return json.loads(self.request(path, body).content)

    @property
    def state(self):
        return json.loads(self.request("state").content)

    def type(self, text):
        return self.post("text", text=text, digest=self.state["digest"])

    def edit(self, name, /, **arguments):
        return self.post(f"edit/{name}", arguments=arguments, called=name)

    def view(self, name, /, **arguments):
        """Its data, or else the whole answer."""
        answer = self.post(f"view/{name}", arguments=arguments, serial=self.state["serial"])
        return answer.get("data", answer)

    def work(self, name, /, **arguments):
        """The state once it is over."""
        state = self.post(f"work/{name}", arguments=arguments)
        while state.get("job"):
            time.sleep(0.02)
            state = self.state
        return state


class Browser:
    def __enter__(self):
        from playwright.sync_api import sync_playwright

        with ExitStack() as stack:
            chromium = stack.enter_context(sync_playwright()).chromium
            browser = stack.enter_context(chromium.launch(executable_path=chromium_path(), args=_QUIET))
            self._context = browser.new_context(viewport={"width": 1366, "height": 720})
            self._context.set_default_timeout(PATIENCE * 1000)
            self._open = stack.pop_all()
        return self

    def __exit__(self, *error):
        self._open.close()

    def tab(self, address):
        return Tab(self._context.new_page(), address)


class Tab:
    """Each action returns once the page has come to rest."""

    def __init__(self, page, address):
        self.page = page
        self.faults = []
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        page.goto(address)
        page.wait_for_selector("header")
        self.rest()

    def rest(self):
        self.page.evaluate(_AT_REST, PATIENCE)

    def go(self, screen):
        self.page.get_by_role("navigation").get_by_role("link", name=screen).click()
        self.rest()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        self.rest()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.rest()

    def field(self, key):
        return self.page.locator(f"[name={json.dumps(key)}]")

    def fill(self, values):
        for key, text in values.items():
            field = self.field(key)
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(text)
            else:
                field.fill(text)
                field.blur()
            self.rest()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(option)
        self.rest()

    def add_files(self, *files):
        self.page.locator("input[type=file]").set_input_files(files)
        self.page.wait_for_selector(".files li")
        self.rest()

    def pixel(self, x, y=None):
        return self.page.evaluate(_PIXEL, [x, y])

    def click_at(self, x, y=None):
        self.page.mouse.click(*self.pixel(x, y))
        self.rest()

    def drag(self, start, end, steps=5):
        """Between two points of the plot, in the units of its axes."""
        self.drag_pixels(self.pixel(*start), self.pixel(*end), steps)

    def drag_pixels(self, start, end, steps=5):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=steps)
        mouse.up()
        self.rest()

    def estimate(self, key):
        """The number on view."""
        return number_in(self.page.locator(f"[data-estimate={json.dumps(key)}] strong").first.inner_text())


def number_in(typeset):
    return float(typeset.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--", ",")).replace(" × 10", "e"))
