"""The office's pages in Chromium, used only through what they show."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import anchorlog
from anchorlog.rig.simulator import ServedRig
from tests.link.wires import idle_bench
from tests.live.running import LAPTOP, PHONE, wait_for
from tests.pulls.curves import proof, write_csv
from tests.web.running import TENT, served

_FAULTS = """() => [
  ...[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].filter((one) => !one.labels.length),
  ...document.querySelectorAll("img:not([alt])"),
  ...(document.documentElement.scrollWidth > innerWidth ? [document.querySelector("h1")] : []),
].map((one) => one.outerHTML)"""


def follow(page, words, heading):
    """Also checks that the page that is left fits its screen, and has a label on every field."""
    assert page.evaluate(_FAULTS) == []
    page.get_by_role("link", name=words).first.click()
    expect(page.get_by_role("heading", name=heading).first).to_be_visible()


def field(page, label):
    return page.get_by_label(label, exact=True).or_(page.get_by_label(f"{label} required", exact=True))


def fill(page, values):
    for label, text in values.items():
        control = field(page, label)
        if control.evaluate("one => one.matches('select')"):
            control.select_option(text)
        else:
            control.fill(text)


def press(page, words):
    page.get_by_role("button", name=words, exact=True).first.click()


def save(page, values):
    fill(page, values)
    form = page.locator("#form form").element_handle()
    press(page, "Save")
    wait_for(lambda: form.evaluate("form => !form.isConnected"))
    expect(page.locator("[aria-invalid=true], #form .alert")).to_have_count(0)


def downloaded(page, words):
    with page.expect_download() as download:
        press(page, words)
    return io.BytesIO(download.value.path().read_bytes())


def figure(page, label):
    return page.locator("#outcome tr").filter(has=page.get_by_role("cell", name=label, exact=True)).locator("td").last


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_from_an_empty_folder_to_a_report(new_page, tmp_path, size):
    page = new_page(size)
    with served(tmp_path) as app:
        page.goto(app.office)
        page.get_by_label("Name").fill("Quay <b>& Co")
        press(page, "Start the job")
        follow(page, "Describe the ground", "Ground")
        save(page, {"Soil": "dense-sand", "Ground when tested": "wet", "Ground in use": "wet"})
        follow(page, "Pins", "Pins")
        follow(page, "Add a pin", "New pin")
        save(page, {"Name": "long pin", "Diameter": "3,5 cm", "Depth": "1.2m"})
        follow(page, "Structures", "Structures")
        follow(page, "Add a structure", "Examples")
        press(page, "Place stretch tent")
        save(page, {"Name": "Bar", "Pin": "long pin"})
        follow(page, "Typed tests", "Typed tests")
        for position in ("north", "east", "south"):
            follow(page, "Add a test", "New test")
            save(page, {"Load": "16 kN", "Pin": "long pin", "Angle": "45", "Position": position})
        page.get_by_role("navigation", name="Main").get_by_role("link", name="Site").click()
        # A pin is good for 16 / 1.6 = 10 kN. Times 1.2, the eight side guys are over that, and the 16 others under.
        expect(page.get_by_text("needs 32 pins")).to_be_visible()
        assert page.evaluate(_FAULTS) == []
        text = PdfReader(downloaded(page, "Report")).pages[0].extract_text()
        assert "Quay <b>& Co" in text and "32 pins" in text
        if size is LAPTOP:
            assert "Guy, corner" in "".join(
                one.extract_text() for one in PdfReader(downloaded(page, "Crew sheet")).pages
            )
            assert "xl/workbook.xml" in zipfile.ZipFile(downloaded(page, "Spreadsheet")).namelist()
    assert anchorlog.plan_job(tmp_path / "quay-b-co.toml").total_pins == 32


def test_an_edit_shows_its_result_keeps_what_was_typed_and_can_be_undone(new_page, job):
    page = new_page()
    with served(job) as app:
        page.goto(app.office + "edit?at=points&at=0")
        expect(figure(page, "Pins")).to_have_text("12")
        field(page, "Force").fill("16 kN")
        expect(figure(page, "Pins")).to_have_text("16")
        assert job.read_text("utf-8") == TENT

        fill(page, {"Name": "Guy rope", "Angle": "95"})
        field(page, "Angle").press("Enter")
        expect(field(page, "Angle")).to_have_accessible_description(re.compile("from 0 to 90"))
        expect(field(page, "Angle")).to_be_focused()
        expect(field(page, "Name")).to_have_value("Guy rope")

        job.write_text(TENT.replace("count = 4", "count = 5"), "utf-8")
        field(page, "Angle").fill("45")
        press(page, "Save")
        expect(page.locator("#form .alert")).to_contain_text("changed in the file meanwhile")
        expect(field(page, "Count")).to_have_value("5")
        save(page, {})
        edited = TENT.replace("count = 4", "count = 5")
        assert job.read_text("utf-8") == edited.replace('"Guy"', '"Guy rope"').replace('"12 kN"', '"16 kN"')

        press(page, "Undo")
        expect(page.get_by_text("Undone")).to_be_visible()
        assert job.read_text("utf-8") == edited

        job.write_text(edited.replace('"12 kN"', '"4 kN"'), "utf-8")
        expect(figure(page, "Pins")).to_have_text("5")


def test_what_if_is_side_by_side_until_it_is_saved(new_page, job):
    page = new_page()
    with served(job) as app:
        page.goto(app.office)
        follow(page, "What if", "What if")
        # Beaufort 5 ends at 10.8 m/s: 140 N/m² here, and so a force of 2 + 10 × 140 / 500 = 4.8 kN.
        field(page, "Anchored for").select_option(page.get_by_role("option", name="Beaufort 5").get_attribute("value"))
        expect(figure(page, "Pins")).to_have_text("4")
        assert job.read_text("utf-8") == TENT
        press(page, "Save this plan")
        expect(page.get_by_text("Saved.")).to_be_visible()
    plan = anchorlog.plan_job(job)
    assert (plan.total_pins, plan.wind.beaufort_allowed) == (4, 5)


def test_a_dropped_file_asks_and_its_test_can_be_excluded(new_page, job, tmp_path):
    page = new_page()
    write_csv(tmp_path / "west.csv", proof(17))
    (tmp_path / "scale.txt").write_text("Load\n0\n300\n500\n0\n")
    with served(job) as app:
        page.goto(app.office + "tests")
        page.locator("[data-drop]").set_input_files([tmp_path / "scale.txt", tmp_path / "west.csv"])
        scale, west = page.get_by_role("form", name="scale.txt"), page.get_by_role("form", name="west.csv")
        expect(scale).to_contain_text("“Force unit”")
        expect(scale.get_by_role("cell", name="500")).to_be_visible()
        fill(west, {"Pin": "long", "Angle": "45", "Position": "west"})
        fill(scale, {"Force unit": "kg", "Pin": "long", "Angle": "45", "Position": "ditch"})
        assert page.evaluate(_FAULTS) == []
        press(scale, "Add it to the job")
        expect(page.get_by_role("cell", name="4.90 kN")).to_be_visible()
        expect(field(west, "Position")).to_have_value("west")
        press(west, "Add it to the job")
        follow(page, "west.csv", "Correct or exclude")
        wait_for(lambda: page.locator("img.plot").evaluate("plot => plot.naturalWidth"))
        assert anchorlog.plan_job(job).total_pins == 16  # 4.9 / 1.6 = 3.06 kN each

        follow(page, "All tests", "Tests and records")
        follow(page, "scale.txt", "Correct or exclude")
        fill(page, {"Does it count?": "no"})
        press(page, "Put it on record")
        expect(page.get_by_text("Give the reason")).to_be_visible()
        fill(page, {"Reason": "It stood in the ditch"})
        press(page, "Put it on record")
        expect(page.get_by_role("cell", name="excluded").first).to_be_visible()
    plan = anchorlog.plan_job(job)
    assert (plan.total_pins, [test.excluded for test in plan.tests if test.excluded]) == (12, ["It stood in the ditch"])


def test_a_rig_gets_the_job_and_is_synced(new_page, job, tmp_path):
    page, bench = new_page(), idle_bench(tmp_path)
    with served(job) as app, ServedRig(bench, speed=20.0) as rig:
        page.goto(app.office + "tests")
        page.get_by_text("Choose the port").click()
        field(page, "Port").fill(rig.address)
        press(page, "Put the job on it")
        expect(page.get_by_text("The rig has the job")).to_be_visible()
        press(page, "Sync the rig")
        expect(page.get_by_text("The rig had 0 new logs")).to_be_visible()
        assert anchorlog.rig_status(port=rig.address).job == "harbour"
