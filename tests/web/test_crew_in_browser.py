"""A phone in the field, beside the office and its watch."""

from datetime import timedelta
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

import anchorlog
from anchorlog.archive.store import open_archive
from anchorlog.job.load import load_job
from anchorlog.live.mock_weather import mock_anemometer
from anchorlog.workflows.crew import last_strong_wind
from tests.live.running import PHONE, too_small
from tests.web.running import served


def enter_pins(phone, pins, where):
    phone.get_by_role("button", name="Guy").click()
    phone.get_by_label("Where").select_option(label=where)
    for _ in range(pins):
        phone.get_by_label("One pin more").click()
    phone.locator("#count").get_by_label("Your name").fill("Crew chief")
    assert too_small(phone) == []
    phone.get_by_role("button", name="Enter").click()
    expect(phone.locator("#count")).to_be_hidden()


def entries(job):
    with open_archive(job.with_name("anchorlog.db")) as archive:
        return archive.crew.all()


def test_from_a_phones_entry_to_a_lower_wind_and_an_alarm(new_page, job):
    """From q = ρ v² / 2, 500 N/m² is a gust of 28.28 m/s and 150 N/m² one of 15.49."""
    phone, office = new_page(PHONE), new_page()
    with served(job, share=True) as app, mock_anemometer(lambda time_s: 17.0) as anemometer:
        office.goto(app.office + "watch")
        office.get_by_label("What to watch").fill(anemometer)
        office.get_by_role("button", name="Start the watch").click()
        live = office.frame_locator("iframe")
        expect(live.locator("#ladder")).to_contain_text("28.2")
        office.get_by_role("link", name="Site").click()
        phone.goto(app.crew)
        expect(phone.locator("#gust")).to_have_text("28.2 m/s")

        enter_pins(phone, 1, "Only at no. 3")
        expect(phone.locator("#gust")).to_have_text("15.4 m/s")
        expect(phone.get_by_text("Anchors: not met")).to_be_visible()
        expect(office.locator(".verdict")).to_contain_text("It needs 3 pins, and has 1")
        expect(live.get_by_role("alertdialog")).to_be_visible()  # though the office is on another tab
        assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth") and too_small(phone) == []
    plan = anchorlog.plan_job(job)
    assert plan.wind.allowed_pressure_pa == pytest.approx(150)
    # What the watch recorded makes the round due.
    assert abs(last_strong_wind(load_job(job), plan, None) - entries(job)[0].made) < timedelta(minutes=5)


def test_a_dropped_connection_loses_no_entry_and_doubles_none(new_page, job, tmp_path):
    phone = new_page(PHONE)
    Image.new("RGB", (3000, 2000), "green").save(tmp_path / "pin.png")
    with served(job, share=True) as app:
        phone.goto(app.crew)
        expect(phone.locator("#link")).to_contain_text("Every entry has arrived")
        phone.context.set_offline(True)
        enter_pins(phone, 2, "At each of the 4")
        phone.get_by_role("button", name="No pin has lifted").click()
        phone.get_by_label("A fault").check()
        phone.get_by_label("Remark").fill("<i>North</i> #1 is up 3 cm")
        phone.get_by_label("Photo").set_input_files(tmp_path / "pin.png")
        phone.get_by_role("button", name="Enter").click()
        expect(phone.locator("#link")).to_contain_text("No connection")
        expect(phone.locator("#outdated")).to_contain_text("Tell the office before anyone goes in")
        expect(phone.locator("#link")).to_contain_text("2 entries have not arrived")

        # The first arrives, but its answer is lost, and the page is loaded anew.
        phone.route("**/entries", lambda route: (route.fetch(), route.abort()))
        phone.context.set_offline(False)
        phone.reload()
        expect(phone.locator("#gust")).to_have_text("25.2 m/s")  # 400 N/m²
        expect(phone.locator("#link")).to_contain_text("2 entries have not arrived")
        phone.unroute_all(behavior="wait")
        phone.evaluate("dispatchEvent(new Event('online'))")
        expect(phone.locator("#link")).to_contain_text("Every entry has arrived")
        expect(phone.locator("#round")).to_contain_text("A fault was found")
    assert [(entry.author, entry.has_photo) for entry in entries(job)] == [("Crew chief", False), ("Crew chief", True)]
    pages = PdfReader(Path(anchorlog.write_report(job).path)).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert all(words in text for words in ("The crew's entries", "1 to 4 2 pins", "<i>North</i> #1 is up", "Photo C1"))
    assert any(page.images for page in pages)
