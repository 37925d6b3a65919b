"""The wind on the page in Chromium, and the real command with an anemometer, a forecast and ntfy on loopback."""

import re
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from anchorlog.live.mock_phone import served_in_thread
from anchorlog.live.mock_weather import MockForecast, MockNtfy, hourly, mock_anemometer
from anchorlog.readers.log.weather import read_rig_wind
from tests.live.running import LAPTOP, PHONE, acknowledge_all, cut_off, state, tile, too_small, wait_for, watch_process
from tests.live.virtual import archived_logs
from tests.live.virtual_wind import VirtualWind
from tests.weather.winds import write_job


@contextmanager
def site(folder):
    """`watch --job`, and nothing else on the command line. `sent` has when each reading left the anemometer."""
    site = SimpleNamespace(speed_ms=8.0, sent=[], ntfy=MockNtfy(), forecast=MockForecast(hourly([5] * 30)))

    def speed_ms(time_s):
        site.sent.append(time.monotonic())
        return site.speed_ms + len(site.sent) % 3 / 10

    with ExitStack() as stack:
        source = stack.enter_context(mock_anemometer(speed_ms))
        forecast, ntfy = (stack.enter_context(served_in_thread(one.application)) for one in (site.forecast, site.ntfy))
        weather = f'anemometer = "7 m"\nsource = "{source}"\nntfy = "{ntfy}secret-topic"\ncontact = "a@example.org"\n'
        site.job = write_job(folder, f'{weather}latitude = 56\nlongitude = 10\nforecast_address = "{forecast}"')
        site.process = stack.enter_context(watch_process(folder, "--job", site.job))
        yield site


def titles(site):
    return [message.title for message in site.ntfy.received]


@pytest.mark.usefixtures("steady_page")
def test_a_squall_reaches_page_and_phone_and_a_failed_send_shows_and_is_retried(page, tmp_path):
    with site(tmp_path) as here:
        page.goto(here.process.address)
        expect(page.locator("#summary")).to_have_text("All 2 within limit")
        expect(tile(page, "forecast")).to_contain_text("MET Norway")
        page.get_by_role("button", name="Set up").click()
        page.get_by_label("Your name, which").fill("Ida")
        page.get_by_role("button", name="Send a test message").click()
        expect(page.locator("#messages")).to_contain_text("The server took the last one")
        page.get_by_role("button", name="Close").click()
        assert titles(here) == ["Test: no action needed"]

        here.ntfy.status, here.speed_ms = 500, 21.0
        expect(page.get_by_role("alertdialog")).to_contain_text(re.compile("Wind: act now.*Clear the tent", re.S))
        acknowledge_all(page)
        expect(tile(page, "anemometer")).to_contain_text("Acknowledged by Ida")
        expect(page.locator("#notices")).to_contain_text("has not reached the phone")
        here.ntfy.status = 200
        wait_for(lambda: "Wind: act now: anemometer" in titles(here))
        expect(page.locator("#notices")).not_to_contain_text("has not reached the phone")
        assert "secret-topic" not in str(state(here.process.address))


def test_a_changed_job_changes_the_limits_and_a_kill_loses_at_most_2_s(tmp_path):
    def limit_ms():
        return state(here.process.address)["positions"][0]["limit"]

    with site(tmp_path) as here:
        assert wait_for(limit_ms) == pytest.approx(23.02, abs=0.02)
        good = here.job.read_text()
        here.job.write_text(good + "[[[")
        wait_for(lambda: "those from before" in str(state(here.process.address)["notices"]))
        here.job.write_text(good.replace("300 N/m2", "243 N/m2"))  # 0.9 of the speed
        wait_for(lambda: limit_ms() == pytest.approx(0.9 * 23.02, abs=0.02))
        wait_for(lambda: len(here.sent) > 16)
        here.process.kill()
        sent = list(here.sent)
        here.process.wait()
    log = archived_logs(tmp_path / "anchorlog.db")["anemometer"]
    assert len(sent) - len(read_rig_wind([log], log.header).time_s) <= 2 * 4  # readings a second


@pytest.mark.usefixtures("steady_page")
def test_a_person_records_the_action_and_later_gives_the_all_clear(page, tmp_path):
    wind = VirtualWind(tmp_path, forecast=True)
    wind.foresee(hourly([5] * 30, start=wind.clock.moment(0)))
    wind.blow(5, 21.0)
    with served_in_thread(wind.application()) as address:
        page.goto(address)
        expect(page.locator("#alarm[open]")).to_contain_text("gust 21.0 m/s")
        acknowledge_all(page)
        expect(page.locator("#standing-action")).to_contain_text("Clear the tent")
        expect(page.locator(".stage .speeds")).to_have_text("gust 23.0 · mean 14.8 m/s · takes 45 min")
        for screen in (PHONE, LAPTOP):
            page.set_viewport_size(screen)
            assert (cut_off(page, ".stage .action, .stage .done, .tile:first-child .value"), too_small(page)) == (
                [],
                [],
            )

        page.get_by_role("button", name="Record as done").click()
        page.get_by_role("button", name="Yes, it is done").click()
        expect(page.get_by_role("alert")).to_contain_text("Give your name")
        page.locator("#decision-person").fill("Ida")
        page.get_by_role("button", name="Yes, it is done").click()
        expect(page.locator(".stage")).to_contain_text("done by Ida at 19:00")
        expect(page.get_by_role("button", name="All clear in 30 min")).to_be_disabled()
    wind.blow(31 * 60, 8.0)
    page.goto("about:blank")
    with served_in_thread(wind.application()) as address:
        page.goto(address)
        expect(page.locator("#summary")).to_have_text("Structure closed")
        page.get_by_role("button", name="Give the all clear").click()
        page.locator("#decision-person").fill("Ida")
        page.get_by_role("button", name="Yes, all clear").click()
        expect(page.locator("#ladder-about")).to_contain_text("all clear by Ida at 19:31")
        wind.blow(1, 8.0)
        expect(page.locator("#summary")).to_have_text("All 2 within limit")


@pytest.mark.usefixtures("steady_page")
def test_a_tile_that_is_over_its_limit_in_a_lull_shows_the_gust_that_passed_it(page, tmp_path):
    wind = VirtualWind(tmp_path)
    wind.blow(6, 8.0)
    wind.blow(3, 24.0)
    wind.acknowledge()
    assert wind.blow(20, 8.0) == "exceeded"
    with served_in_thread(wind.application()) as address:
        page.goto(address)
        expect(tile(page, "anemometer")).to_contain_text("peak gust 24.0 m/s at 19:00:09")
