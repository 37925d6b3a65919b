"""The page in Chromium. A stalled machine may raise a true "no data" at any moment, so no test counts alarms."""

import io
import re
import signal
import sys
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from anchorlog.live.guards import guarded_application
from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.routes import LivePage
from anchorlog.live.states import Cause
from anchorlog.readers.log.blocks import RigLog, is_spare
from anchorlog.readers.source import Source
from anchorlog.rig.simulator import ServedRig
from anchorlog.rig.watching import watching_rig
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from tests.live.running import acknowledge_all, tile, wait_for, watch_process
from tests.live.virtual import archived_logs, events

STAND = {"name": "north", "limit_pct_g": 10, "positions": ["top row"]}
MARKUP = '<img src=x onerror="document.title=1"> & co'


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
    with ServedRig(bench, speed=0.1) as rig, watch_process(tmp_path, rig.address) as process:
        page.goto(process.address)
        expect(page.locator(".tile")).to_have_attribute("data-state", "pull")
        rig.speed = 10
        expect(tile(page, "north").locator(".state")).to_have_text("HANDS OFF")
        expect(page.locator(".value")).to_have_text(re.compile(r"^[1-9][0-9]?\.[0-9]$"))
        expect(page.locator(".against-movement .curve")).to_have_attribute("d", re.compile("M.*L"))
        expect(page.locator(".history")).to_be_hidden()
        moved_mm = re.search(r"against ([0-9.]+) mm", page.locator(".against-movement .caption").text_content())[1]
        assert float(moved_mm) < 5  # the wire was 20 mm out before it had its zero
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
    with served_in_thread(watch.application("token")) as address:
        page.goto(address + "token/")
        expect(page.locator(".name")).to_have_text(MARKUP)
        expect(page.locator("#sound-blocked")).to_be_visible()
        watch.position.set(Cause.VERTICAL, True)
        alarm = page.get_by_role("alertdialog")
        expect(alarm).to_contain_text(MARKUP)
        expect(alarm.get_by_text("blocked the sound")).to_be_visible()
        for key in ("Escape", "Escape", "Enter", "Space"):
            page.keyboard.press(key)
        page.locator("#alarm-action").click()
        expect(alarm.get_by_text("blocked the sound")).to_be_hidden()
        expect(alarm).to_be_visible()
        assert (watch.causes(), page.locator("img[src]").count()) == (["vertical"], 0)


def test_a_press_covers_only_the_alarms_on_the_screen(page, watch):
    watch.position.set(Cause.VERTICAL, True)
    acknowledge = watch.watch.acknowledge

    def after_another_alarm(alarm_ids, person):
        watch.position.set(Cause.SENSOR, True)
        acknowledge(alarm_ids)

    watch.watch.acknowledge = after_another_alarm
    with served_in_thread(watch.application(None)) as address:
        page.goto(address)
        expect(page.locator("#alarm-title")).to_have_text("Over limit")
        page.get_by_role("button", name="Acknowledge").click()
        expect(page.locator("#alarm[open] #alarm-list")).to_contain_text("sensor fault")
        assert watch.causes() == ["vertical", "sensor"]


def test_a_shared_page_comes_back_after_a_restart_with_the_alarm_that_waited(page, tmp_path):
    phone = MockPhone()
    phone.vertical_pct_g = lambda _: 16.0
    alarm = page.get_by_role("alertdialog")
    with served_in_thread(phone.application()) as address:
        options = (f"front={address}", "--share", "--listen")
        with watch_process(tmp_path, *options, "127.0.0.1:0") as first:
            page.goto(first.address)
            expect(alarm).to_contain_text("Over limit")
            wait_for(lambda: ("alarm", "vertical") in events(archived_logs(tmp_path / "anchorlog.db")["front"]))
            phone.vertical_pct_g = lambda _: 2.0
        expect(alarm).to_contain_text("connection lost")
        with watch_process(tmp_path, *options, first.address.split("/")[2]):
            expect(page.locator("#summary")).to_have_text("Within limit")
            expect(alarm).to_contain_text(re.compile(r"front over the limit, vertically, [0-9]+ s ago"))
            acknowledge_all(page)
            page.get_by_role("button", name="Set up").click()
            link = first.address.replace("http", "phyphox") + "anchorlog.phyphox"
            expect(page.get_by_role("link", name="open it on this phone")).to_have_attribute("href", link)
            wait_for(lambda: page.evaluate("document.querySelector('#experiment-code').naturalWidth > 0"))


@pytest.mark.usefixtures("steady_page")
def test_a_rig_that_is_stopped_shows_as_unwatched(page, tmp_path):
    with watching_rig(STAND, lambda: 2.0) as rig, watch_process(tmp_path, rig.address) as process:
        page.goto(process.address)
        expect(page.locator("#summary")).to_have_text("Within limit")
        with rig.paused() as bench:
            scenarios.stop_watch(bench)
        expect(page.locator("#alarm[open] #alarm-title")).to_have_text("Not watching")
        expect(page.locator("#alarm-action")).to_contain_text("Start the rig's watch again")
        acknowledge_all(page)
        expect(tile(page, "top row")).to_contain_text("The watch was stopped on the rig")
        expect(tile(page, "top row")).to_have_attribute("data-tone", "blind")


@pytest.mark.usefixtures("steady_page")
def test_a_gap_and_a_moved_phone_show_and_the_phone_can_be_fixed_again(page, watch):
    with served_in_thread(watch.application()) as address:
        page.goto(address)
        watch.phone.sampling = lambda time_s: not 13 <= time_s < 14.2
        watch.run(4)
        expect(page.get_by_role("alertdialog")).to_contain_text(re.compile("Record incomplete.*samples missing", re.S))
        acknowledge_all(page)
        expect(page.locator(".notes")).to_contain_text("The record is incomplete")
        watch.phone.turn_deg = lambda _: 20.0
        watch.run(4)
        expect(page.locator("#alarm[open] #alarm-title")).to_have_text("Sensor moved")
        acknowledge_all(page)
        expect(page.locator("#summary")).to_have_text("Sensor moved")
        page.get_by_role("button", name="It is fixed again").click()
        wait_for(lambda: watch.position.renew is None)
        watch.run(4)
        expect(page.locator("#summary")).to_have_text("Within limit")


def test_the_page_works_in_another_application_and_follows_its_watch(page, watch):
    running = []
    application = guarded_application(["office"])
    LivePage(lambda: next(iter(running), None)).add_to(application, "/office/live/")
    with served_in_thread(application) as address:
        page.goto(address + "office/live")
        expect(page.locator("#summary")).to_have_text("The watch is not running")
        running.append(watch.watch)
        expect(page.locator("#summary")).to_have_text("Within limit")
        running.clear()
        expect(page.get_by_role("alertdialog")).to_contain_text("the watch was stopped")
