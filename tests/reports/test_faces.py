"""What the terminal and the report's pages show of a verdict and of a site."""

import re
import subprocess
import sys

import pytest
from pypdf import PdfReader

from anchorlog import AnchorlogError, export_data, new_structure, plan_job, write_report
from anchorlog.reports import pdf, pull_pages
from tests.planning.jobs import WEATHER, dated, guy, sound_job, write_book, write_job, write_pull_log
from tests.reports.test_export import records, workbook

STAGES = [
    {"name": "open", "wind_pressure": "300 N/m2", "action": "Fit the storm belts", "lead_time": "30 min"},
    {"name": "belted", "wind_pressure": "500 N/m2"},
]


@pytest.fixture(autouse=True)
def own_archive(monkeypatch):
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)


def words(text):
    return " ".join(text.replace("\u200b", "").split())


def pages_of(result):
    return [words(page.extract_text()) for page in PdfReader(result.path).pages]


def site(folder, *placements, book=None, **changes):
    """Each guy takes 1.2 x 10 kN, and each pin 16 kN / 1.6: two pins at each of six guys."""
    placed = write_book(folder, **book or {})
    return sound_job(folder, points=None, structures=[placed | one for one in placements], **changes)


@pytest.mark.parametrize(
    ("changes", "opening"),
    [
        ({}, r"GREEN\. Met.*"),
        ({"weather": None}, r"AMBER\. Conditional.* To do or confirm ! .*\[no_weather_plan\]"),
        ({"points": [guy(installed=1)]}, r"RED\. Not met.* To mend first ! .*\[too_few_installed\].*"),
    ],
)
def test_the_terminal_gives_the_colour_in_words_and_then_what_it_hangs_on(run, tmp_path, changes, opening):
    printed = run("plan", sound_job(tmp_path, **changes)).stdout
    assert re.fullmatch(f"fair {opening}", words(printed.split("At each point")[0]))
    assert "[creep_not_checked]" in printed.split("\nNotes\n")[1]
    assert max(map(len, printed.splitlines())) <= 80


def test_a_plan_is_drawn_without_the_slow_libraries():
    code = "import sys, anchorlog.cli.show_plan; sys.exit(' '.join({'numpy', 'matplotlib'} & set(sys.modules)) or 0)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_page_one_and_the_signature(tmp_path):
    job = sound_job(
        tmp_path,
        job={"revision": "C7", "span": "12 m"},
        loads={"site_wind": "24 m/s"},
        weather=None,
        tests=[*dated(17, 16, 18), {"file": "nameless.alg"}],
        accepted=[{"code": "geotechnical_design_required", "reason": "Designed apart", "by": "The checker"}],
    )
    write_pull_log(tmp_path, "nameless", 20, pin=None)
    first, *_, last = pages_of(write_report(job))
    for told in ("AMBER", "[no_weather_plan]", "load factor of 1.2", "45°", "up to Beaufort 7", "C7"):
        assert told in first
    # 20.36 m/s under a 50-year 24 m/s: exp(((20.36 / 24)² × (1 + 0.2 ln 50) − 1) / 0.2) = 4.1 years.
    assert "once in 4.1 years" in first and "2027-06-10 to 2027-06-14" in first
    assert first.index("[test_pin_unknown]") < first.index("At each point") < first.index("[creep_not_checked]")
    assert not re.search(r"--[a-z]|`|did not give", first)
    assert last.index("Designed apart The checker") < last.index("☐ I have checked") < last.rindex("Signature")


def test_the_engineers_statement_takes_the_place_of_the_box(tmp_path):
    last = pages_of(write_report(sound_job(tmp_path, engineer={"checked_against": "EN 13782:2015"})))[-1]
    assert "checked this report against: EN 13782:2015" in last and "☐" not in last


@pytest.mark.parametrize("sheet", ["Load (kN)\n0\n2\n4\n", "Time (s),Load (kN),Movement (mm)\n0,0,0\n5,4,1\n10,8,2\n"])
def test_a_sheet_that_shows_no_test_is_not_blamed_on_the_pin(run, tmp_path, sheet):
    (tmp_path / "sheet.csv").write_text(sheet)
    result = run("pull", "sheet.csv", "--procedure", "creep")
    assert result.exit_code != 0 and "fresh pin" not in result.output
    assert result.exit_code == 1 or "Check the sheet" in result.stdout


def test_a_site_in_the_terminal(run, tmp_path):
    book = {"stages": STAGES, "points": [guy(pin=None, count=6), guy("2 kN", 0, name="Pole", pin=None)]}
    book["points"][1]["max_downforce"] = "25 kN"  # 2550 kg at 1 kg/cm² is a square of 51 cm
    job = site(tmp_path, {"count": 3}, book=book, job={"country": "DK"}, weather={"anemometer": "10 m"})
    printed = words(run("plan", job, "--options", "--plot", "options.svg").stdout)
    for told in ("Bar 3 13", '39 Pins "long"', "3 Foot plates 55 × 55 cm", "Fit the storm belts", "Class 5", "Options"):
        assert told in printed
    assert "the lowest of all its tests governs" in printed and (tmp_path / "options.svg").stat().st_size


def test_forty_structures_open_on_one_page_and_name_what_their_files_lack(tmp_path):
    placements = [{"name": f"Tent {n}", "design_pressure": f"{200 + 100 * (n % 4)} N/m2"} for n in range(40)]
    result = write_report(site(tmp_path, *placements))
    first, *rest = pages_of(result)
    assert all(re.search(rf"Tent {n} (6|12) ", first) for n in range(40)) and len(rest) < 12
    assert "tent.toml: structure.description" in result.missing and "structure.description" not in result.missing


def test_the_crew_sheet_has_the_load_list_and_a_page_for_each_structure(run, tmp_path):
    book = {"stages": STAGES, "points": [guy(pin=None, count=2, at=[[0, 0], [5, 0]])]}
    job = site(tmp_path, {"count": 3}, {"name": "Shop", "installed": {"Guy": 5}}, book=book)
    assert run("report", job, "--for", "crew").exit_code == 0
    van, bar, shop = [words(page.extract_text()) for page in PdfReader(tmp_path / "job-crew.pdf").pages]
    assert "GREEN" in van and f'☐ {3 * 2 * 2 + 2 * 5} Pins "long"' in van
    assert 'Guy 2 2 pins "long" 45° ☐☐' in bar and 'Guy 2 5 pins "long"' in shop and "#1" in bar
    assert all(told in bar for told in ("18 cm apart", "Fit the storm belts", "Clear the tent", "Site manager"))
    assert not re.search(r"kN|1\.6|Z.?d", van + bar + shop)


def test_crew_sheet_and_report_share_a_plan_number_that_changes_with_the_pins(tmp_path):
    def numbers(force):
        job = sound_job(tmp_path, points=[guy(force)], inspections=[{"what": "No pin has lifted"}])
        report, sheet = (" ".join(pages_of(write_report(job, audience=one))) for one in ("engineer", "crew"))
        assert "start at 90 % of them" in sheet and "No pin has lifted" in sheet
        return set(re.findall(r"· plan ([0-9a-f]{6}) ·", report + sheet))

    two_pins, three_pins = numbers("10 kN"), numbers("20 kN")
    assert len(two_pins) == len(three_pins) == 1 and two_pins != three_pins


def test_no_page_of_a_red_crew_sheet_looks_good_to_go(tmp_path):
    result = write_report(site(tmp_path, {}, {"name": "Shop", "installed": {"Guy": 1}}), audience="crew")
    pages = pages_of(result)
    assert not result.ok and len(pages) == 3 and "has only 1" in pages[2]
    assert all("RED Stop: do not build" in page and "Counted by" not in page for page in pages)
    assert not any("☐" in page for page in pages[1:]) and "There is none until" in pages[0]


def test_a_site_as_a_workbook(tmp_path):
    accepted = [{"code": "weather_plan_incomplete", "reason": "Agreed by word", "by": "The checker"}]
    job = site(tmp_path, {"count": 3}, book={"stages": STAGES}, weather={"responsible": None}, accepted=accepted)
    sheets = workbook(export_data(job, output=tmp_path / "site.xlsx").path)
    assert records(sheets["Materials"]) == [{"Pin": "long", "Count": 36}]
    assert [row["Action"] for row in records(sheets["Ladder"])] == ["Fit the storm belts", WEATHER["action"]]
    assert [row["Allowed pressure (N/m²)"] for row in records(sheets["Stages"])] == [300, 500]
    assert records(sheets["Structures"])[0]["Total pins"] == 12 and records(sheets["Points"])[0]["Structure"] == "Bar"
    assert records(sheets["Conditions"])[0]["Accepted by"] == "The checker"
    assert records(sheets["Programme"])[0]["Target (kN)"] == pytest.approx(1.6 * 12 / 2, abs=0.01)
    assert sheets["Points"][0][:6] == ["Name", "Count", "Pin", "Pins", "Installed", "Ballast (kg)"]


def test_of_many_logs_the_lowest_get_a_page_and_the_others_a_small_curve(tmp_path, monkeypatch):
    monkeypatch.setattr(pull_pages, "MOST_IN_FULL", 1)
    monkeypatch.setattr(pdf, "_MOST_RULED_ROWS", 2)
    logs = [{"file": write_pull_log(tmp_path, f"p{kn}", kn).name} for kn in (18, 15, 17)]
    heard = []
    text = " ".join(pages_of(write_report(write_job(tmp_path, tests=logs), progress=lambda *said: heard.append(said))))
    assert re.findall(r"Test no\. (\d)", text) == ["2"] and "No. 1: 18.00 kN" in text and "No. 3: 17.00 kN" in text
    assert "3 p17.alg p17 long 45° 2027-06-10 creep 17.00 kN (1733 kg) at least" in text
    assert ("Drawing the tests", 2, 3) in heard


@pytest.mark.parametrize(
    ("example", "keys", "soil", "printed"),
    [
        ("stretch-tent", {"pin": "long"}, "dense-sand", {"total_pins": 48}),
        ("frame-tent", {"pin": "long"}, "very-stiff-clay", {"total_pins": 14}),
        ("container-shelter", {}, "dense-sand", {"total_ballast_kg": pytest.approx(12690, rel=0.002)}),
    ],
)
def test_an_example_gives_what_its_book_prints(tmp_path, example, keys, soil, printed):
    placed = {"file": new_structure(tmp_path / "book", example=example).path.name} | keys
    job = write_job(tmp_path, soil, loads={"factor": 1, "ballast_factor": 1}, points=None, structures=[placed])
    plan = plan_job(job)
    assert {key: getattr(plan, key) for key in printed} == printed
    with pytest.raises(AnchorlogError, match="exists already"):
        new_structure(tmp_path / "book.toml")
