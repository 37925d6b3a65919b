import re

import pytest

from tests.live.running import browser, note_faults  # noqa: F401
from tests.live.virtual import VirtualWatch

# Counts the sirens that loop. With `blocked`, sound stays off until a click, as in a newly opened tab.
LISTENER = """blocked => {
  window.sirens = 0;
  const node = AudioBufferSourceNode.prototype, { start, stop } = node;
  node.start = function () { window.sirens += this.loop; start.call(this); };
  node.stop = function () { window.sirens -= this.loop; stop.call(this); };
  addEventListener("click", () => (blocked = false), true);
  Object.defineProperty(AudioContext.prototype, "state", { get: () => (blocked ? "suspended" : "running") });
}"""


@pytest.fixture
def page(browser):  # noqa: F811
    page = browser.new_page(viewport={"width": 1024, "height": 640})
    page.add_init_script(f"({LISTENER})(true)")
    faults = []
    note_faults(page, faults)
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def steady_page(page):
    """A stalled test machine makes the page lose its server for a moment. This acknowledges that alarm alone."""
    alone = page.locator("#acknowledge").filter(has_text=re.compile("^Acknowledge$"))
    stall = page.locator("#alarm[open]").filter(has_text="connection lost").filter(has=alone)
    page.add_locator_handler(stall, lambda: alone.evaluate("button => button.onclick()"), no_wait_after=True)
    return page


@pytest.fixture
def watch(tmp_path):
    """One calm phone, which has been watched for 12 s."""
    watch = VirtualWatch(tmp_path / "anchorlog.db")
    assert watch.run(12)[-1] == "ok"
    yield watch
    watch.watch.recorder.finish()
