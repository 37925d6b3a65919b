"""The page in Chromium. A stalled machine may raise a true "no data" at any moment, so no test counts alarms."""

import io
import os
import re
import signal
import sys
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.server import page_application
from anchorlog.readers.riglog import RigLog, is_spare
from anchorlog.readers.source import Source
from anchorlog.rig.simulator import ServedRig
from anchorlog.rig.watching import watching_rig
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from tests.live.running import CHROMIUM, PATIENCE_S, chromium, wait_for, watch_process
from tests.live.virtual import VirtualWatch, archived_logs, events

STAND = {"name": "north", "limit_pct_g": 10, "positions": ["top row"]}
MARKUP = '<img src=x onerror="document.title=1"> & co'

# Counts the sirens that loop. With `blocked`, sound stays off until a click, as in a newly opened tab.
LISTENER = """blocked => {
  window.sirens = 0;
  const node = AudioBufferSourceNode.prototype, { start, stop } = node;
  node.start = function () { window.sirens += this.loop; start.call(this); };
  node.stop = function () { window.sirens -= this.loop; stop.call(this); };
  addEventListener("click", () => (blocked = false), true);
  Object.defineProperty(AudioContext.prototype, "state", { get: () => (blocked ? "suspended" : "running") });
}"""


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, so the page is not tested")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1024, "height": 640})
    page.set_default_timeout(1000 * PATIENCE_S)
    page.add_init_script(f"({LISTENER})(true)")
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: "://127.0.0.1:" in request.url or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def tile(page, name):
    return page.locator(".tile").filter(has=page.get_by_text(name, exact=True))


def acknowledge_all(page):
    def silent():
        page.evaluate("document.querySelector('#alarm[open] button')?.click()")
        return page.evaluate("!document.querySelector('#alarm').open && window.sirens === 0")

    wait_for(silent)


def rig_events(rig):
    """From its card."""
    with rig.paused() as bench:
        for name in bench.rig.store.logs():
            start = bytearray(1 << 20)
            bench.rig.store.read_into(name, 0, start)
            source = Source(name, len(start), lambda start=start: io.BytesIO(start))
            if not is_spare(source):
                return [(event["event"], event.get("by")) for event in RigLog(source).events]
    return []


def test_a_rig_in_a_pull_test_shows_its_prompt_and_curves(page, tmp_path):
    bench = Bench(SimBoard(tmp_path / "card", tmp_path / "flash"), spares=2)
    bench.rig_up(Rigging(pin_holding(16), "strap"))
    scenarios.start_pull(bench)
    with ServedRig(bench, speed=10) as rig, watch_process(tmp_path, rig.address) as process:
        page.goto(process.address)
        expect(tile(page, "north").locator(".state")).to_have_text("HANDS OFF")
        expect(page.locator(".value")).to_have_text(re.compile(r"^[1-9][0-9]?\.[0-9]$"))
        expect(page.locator(".against-movement .curve")).to_have_attribute("d", re.compile("M.*L"))
        expect(page.locator(".history")).to_be_hidden()
    assert not (tmp_path / "anchorlog.db").exists()


def test_an_evening_with_a_rig_and_two_phones(page, tmp_path):
    job = '[job]\nid = "gala"\n[stands.north]\naction = "Stop the <b>band</b>"\n'
    (tmp_path / "job.toml").write_text(job)
    front, side = MockPhone(), MockPhone()
    crowd = {"pct_g": 3.0}
    alarm = page.get_by_role("alertdialog")
    with ExitStack() as stack:
        addresses = [stack.enter_context(served_in_thread(phone.application())) for phone in (front, side)]
        sources = [f"front={addresses[0]}", f"side={addresses[1].removeprefix('http://')}"]
        rig = stack.enter_context(watching_rig(STAND, lambda: crowd["pct_g"]))
        process = stack.enter_context(watch_process(tmp_path, *sources, rig.address, "--job", "job.toml"))
        page.goto(process.address)
        expect(page.locator("#summary")).to_have_text("All 3 within limit")

        crowd["pct_g"] = 16.0
        expect(alarm).to_contain_text(re.compile("Over limit.*top row", re.DOTALL))
        acknowledge_all(page)
        crowd["pct_g"] = 3.0
        wait_for(lambda: ("acknowledged", "page") in rig_events(rig))

        front.vertical_pct_g = lambda _: 16.0
        expect(alarm).to_contain_text(re.compile("Over limit.*Stop the <b>band</b>.*front", re.DOTALL))
        assert page.evaluate("window.sirens") == 1
        assert alarm.bounding_box() == {"x": 0, "y": 0, "width": 1024, "height": 640}
        page.get_by_role("button", name="Acknowledge").click()
        acknowledge_all(page)
        expect(tile(page, "front")).to_contain_text("Over limit")
        expect(page.locator("#standing-action")).to_contain_text("Stop the <b>band</b>")
        wait_for(lambda: ("acknowledged", "vertical") in events(archived_logs(tmp_path / "anchorlog.db")["front"]))

        front.vertical_pct_g = lambda _: 2.0
        side.reachable = False
        expect(alarm).to_contain_text(re.compile("No data.*side", re.DOTALL))
        acknowledge_all(page)
        expect(tile(page, "side")).to_contain_text("No data")
        expect(tile(page, "front")).to_contain_text("Within limit")
        side.reachable = True
        expect(page.locator("#summary")).to_have_text("All 3 within limit")

        process.kill()
        expect(alarm).to_contain_text("connection lost")
        expect(page.locator(".tile[data-state=no_data]")).to_have_count(3)
        assert page.evaluate("window.sirens") == 1
        acknowledge_all(page)
        expect(page.locator("#summary")).to_have_text("No data: connection lost")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot freeze a process by a signal")
def test_a_frozen_server_alarms_until_acknowledged_even_after_it_is_back(page, tmp_path):
    with served_in_thread(MockPhone().application()) as address, watch_process(tmp_path, address) as process:
        page.goto(process.address)
        expect(page.locator("#summary")).to_have_text("Within limit")
        process.send_signal(signal.SIGSTOP)
        expect(page.locator(".tile")).to_have_attribute("data-state", "no_data")
        process.send_signal(signal.SIGCONT)
        expect(page.locator("#summary")).to_have_text("Within limit")
        expect(page.get_by_role("alertdialog")).to_contain_text("connection lost")
        acknowledge_all(page)


def test_blocked_sound_is_stated_names_stay_text_and_escape_is_no_acknowledgement(page, watch):
    watch.position.name = MARKUP
    with served_in_thread(page_application(watch.watch, "token")) as address:
        page.goto(address + "token/")
        expect(page.locator(".name")).to_have_text(MARKUP)
        expect(page.locator("#sound-blocked")).to_be_visible()
        watch.position.raise_alarm("vertical")
        alarm = page.get_by_role("alertdialog")
        expect(alarm).to_contain_text(MARKUP)
        expect(alarm.get_by_text("blocked the sound")).to_be_visible()
        for key in ("Escape", "Escape", "Enter", "Space"):
            page.keyboard.press(key)
        page.locator("#alarm-action").click()
        expect(alarm.get_by_text("blocked the sound")).to_be_hidden()
        expect(alarm).to_be_visible()
        assert (watch.causes(), page.locator("img").count()) == (["vertical"], 0)


def test_a_press_covers_only_the_alarms_on_the_screen(page, watch):
    watch.position.raise_alarm("vertical")
    acknowledge = watch.watch.acknowledge

    def after_another_alarm(alarm_ids):
        watch.position.raise_alarm("sensor")
        acknowledge(alarm_ids)

    watch.watch.acknowledge = after_another_alarm
    with served_in_thread(page_application(watch.watch, None)) as address:
        page.goto(address)
        expect(page.locator("#alarm-title")).to_have_text("Over limit")
        page.get_by_role("button", name="Acknowledge").click()
        expect(page.locator("#alarm[open] #alarm-title")).to_have_text("Sensor fault")
        assert watch.causes() == ["sensor"]


def test_eight_positions_fit_a_laptop_and_a_phone(page, tmp_path):
    watch = VirtualWatch(tmp_path / "a.db", count=8)
    watch.run(3)
    cut_off = """() => [...document.querySelectorAll(".name, .state, .value, .unit")].filter((part) => {
      const inner = part.getBoundingClientRect(), outer = part.closest(".tile").getBoundingClientRect();
      return inner.right > outer.right || inner.bottom > Math.min(outer.bottom, innerHeight)
        || part.scrollWidth > part.clientWidth;
    }).length"""
    with served_in_thread(page_application(watch.watch, None)) as address:
        page.goto(address)
        expect(page.locator("#summary")).to_have_text("All 8 within limit")
        for width, height in [(1366, 650), (1920, 1080), (390, 844)]:
            page.set_viewport_size({"width": width, "height": height})
            assert page.evaluate(cut_off) == 0
