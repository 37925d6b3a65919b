import hashlib
import re
from pathlib import Path

import matplotlib
import pytest
from PIL import Image
from pypdf import PdfReader

from anchorlog import AnchorlogError, edit_log, import_files, write_report
from tests.planning.jobs import WIND, codes, guy, log_id, typed, write_job, write_pull_log, write_reactions
from tests.vibration import signals

WEATHER = {"action": "Clear the tent", "lead_time": "45 min", "responsible": "Site manager"}
DAYS = {"start": "2027-06-10", "end": "2027-06-13"}


@pytest.fixture(autouse=True)
def own_archive(monkeypatch):
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)


def pages_of(result):
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(result.path).pages]


def test_page_one_has_the_verdict_the_pins_the_wind_and_the_warnings(tmp_path):
    points = [guy("10.63 kN", permanent="3.03 kN", installed=1), guy("4.76 kN", 0, name="Leg", pin=None)]
    result = write_report(write_job(tmp_path, job={"span": "12 m"}, loads=WIND, weather=WEATHER, points=points))
    first, *rest = pages_of(result)
    assert not result.ok and result.path == tmp_path / "job.pdf"
    # 1.2 x 4.76 kN / (g x 0.9) = 647.2 kg; the one pin allows 192.1 N/m², a basic speed of 12.62 m/s.
    for words in ("not sufficient", "2, has 1", "648", "192 N/m²", "12.6 m/s", "Clear the tent", "45 min", "EN 1997"):
        assert words in first
    for words in ("have not read EN 13782", "constant diameter", "Signature", "1.2 × 10.63", "steeper than a test"):
        assert words in " ".join(rest)
    assert "simulated" not in first.lower()


def test_what_is_missing_prints_as_missing(tmp_path):
    told = {
        "job": {"id": "fair", "client": "Town", "span": "8 m", "revision": "B"} | DAYS,
        "site": dict.fromkeys(["address", "description", "suitability"], "Told"),
        "ground": {"soil": "stiff-clay", "description": "Told", "groundwater": "deep"},
        "structure": dict.fromkeys(["description", "documentation", "anchoring"], "Told"),
        "engineer": {"name": "Told", "company": "Told"},
        "inspections": [dict.fromkeys(["what", "when", "who"], "Told")],
        "loads": WIND,
        "weather": WEATHER,
    }
    whole = write_report(write_job(tmp_path, **told))
    assert whole.ok and whole.missing == [] and "missing" not in " ".join(pages_of(whole))
    lacking = write_report(write_job(tmp_path, **told | {"ground": {"soil": "stiff-clay", "groundwater": "deep"}}))
    assert lacking.missing == ["ground.description"] and "Layers missing" in " ".join(pages_of(lacking))


def test_page_one_names_each_of_three_hundred_points_with_its_pins(tmp_path):
    pins = {node: 1 + node * node % 7 % 5 for node in range(1, 301)}
    rows = [("CO1", node, 7.14 * count - 1, 0, -0.01) for node, count in pins.items()]
    entry = write_reactions(tmp_path, rows) | {"factor": 1}
    first, *rest = pages_of(
        write_report(write_job(tmp_path, loads=WIND, weather=WEATHER, points=None, reactions=[entry]))
    )
    printed = {}
    for count, listing in re.findall(
        r'(\d) pins? "long" \d+ Node ((?:\d+(?:–\d+)?, )*\d+(?:–\d+)?)', first.replace("– ", "–")
    ):
        for run in listing.split(", "):
            printed |= dict.fromkeys(range(int(run.split("–")[0]), int(run.split("–")[-1]) + 1), int(count))
    assert printed == pins
    assert "Clear the tent" in first and "20.3 m/s" in first and "clean sand" in first
    assert all(f"Node {node} " in " ".join(rest) for node in pins)


def test_a_crowded_page_one_shortens_the_warnings_and_prints_them_after(tmp_path):
    tests = [typed(9, exclude=f"Reason {n}: " + "the pin met a stone, " * 12)[0] for n in range(40)]
    points = [guy(f"{n} kN", name=f"Frame {n} leg", pin=None) for n in range(1, 200)]
    job = write_job(tmp_path, loads=WIND | {"friction": 0.4}, weather=WEATHER, points=points, tests=tests)
    first, *rest = pages_of(write_report(job))
    assert "Clear the tent" in first and "and 39 like it" in first
    assert "Warnings in full" in rest[0] and "Test 40, of 9.00 kN, is excluded: Reason 39" in " ".join(rest[:3])
    assert "Tests that are left out" in " ".join(rest[-4:])


def test_logs_come_with_calibration_hashes_corrections_and_their_simulation(tmp_path):
    logs = [write_pull_log(tmp_path, name, top_kn, simulated=True) for name, top_kn in (("north", 16), ("drain", 3))]
    import_files(logs, db=tmp_path / "anchorlog.db")
    edit_log(log_id("drain").hex(), excluded=True, reason="It met a land drain", db=tmp_path / "anchorlog.db")
    job = write_job(tmp_path, job={"id": "fair", "steeper_allowed": 2})
    pages = pages_of(write_report(job))
    text = " ".join(pages)
    assert all("SIMULATED" in page.replace(" ", "") for page in pages)
    assert all(hashlib.sha256(path.read_bytes()).hexdigest() in text for path in [*logs, job])
    for words in ("Excluded: It met a land drain", "excluded It met a land drain", "2027-01-10", "R-7", "5° 2°"):
        assert words in text


def test_a_trim_is_worded_as_a_person_would(tmp_path):
    time_s = signals.times(40)
    log = tmp_path / "front.alg"
    signals.write_log(log, signals.sensed(time_s), job="fair", stand="north", started="2027-06-12T19:00:00")
    (imported,) = import_files([log], db=tmp_path / "anchorlog.db").logs
    edit_log(imported.id, trim_before="19:00:15", reason="Still being clamped", db=tmp_path / "anchorlog.db")
    job = write_job(tmp_path, loads=None, pins=None, points=None, stands={"north": {"limit": "10 %g"}})
    assert "what came before 19:00:15 is left out Still being clamped" in " ".join(pages_of(write_report(job)))


def test_a_job_with_only_a_stand(tmp_path):
    time_s = signals.times(40)
    events = [{"t_ms": 14_000, "event": "alarm", "cause": "vertical"}]
    shaken = signals.sensed(time_s, signals.tone(time_s, 20, start_s=10, end_s=25))
    signals.write_log(tmp_path / "front.alg", shaken, events=events, limit_pct_g=10)
    signals.write_csv(tmp_path / "top.csv", time_s, signals.sensed(time_s))
    stand = {
        "instrument": "Clamped phone",
        "limit": "15 %g",
        "action": "Stop the music",
        "files": [{"file": "front.alg", "position": "$x$ front"}, {"file": "top.csv"}],
    }
    result = write_report(write_job(tmp_path, loads=None, pins=None, points=None, stands={"north": stand}))
    first, *rest = pages_of(result)
    assert [check.state for check in result.checks] == ["not_met", "not_made"] and not result.ok
    assert "1 exceedance of 15 % g" in first and "Stop the music" in first and "Allowed wind" not in first
    for words in ("Overridden: the log was made with 10 % g", "never acknowledged", "$x$ front", "Clamped phone"):
        assert words in " ".join(rest)


def test_a_job_with_nothing_to_check_is_not_a_pass(tmp_path):
    assert not write_report(write_job(tmp_path, points=None)).ok


def test_names_stay_text(tmp_path):
    names = ["=1+1", "#panic()", "$x$", "*a* _b_ <c> @d", 'a\\b "]', "Шатёр", "Ελλάς", "東京"]
    job = write_job(tmp_path, job={"name": "#panic() $x$"}, points=[guy(name=name) for name in names])
    result = write_report(job)
    first = pages_of(result)[0]
    assert all(name in first for name in [*names[:-1], "#panic() $x$"])
    assert "font_lacks_characters" in codes(result) and "U+6771" in first


def test_a_font_for_other_scripts(tmp_path):
    fonts, points = Path(matplotlib.get_data_path(), "fonts", "ttf"), [guy(name="\U0001d49c")]
    assert "font_lacks_characters" in codes(write_report(write_job(tmp_path, points=points)))
    job = write_job(tmp_path, job={"font": str(fonts / "STIXGeneralItalic.ttf")}, points=points)
    assert "font_lacks_characters" not in codes(write_report(job))
    with pytest.raises(AnchorlogError, match="is no font"):
        write_report(write_job(tmp_path, job={"font": "job.toml"}))


def test_photos_are_turned_upright_and_broken_ones_print_as_missing(tmp_path):
    sideways = Image.Exif()
    sideways[0x0112] = 6
    Image.new("RGB", (3000, 1500), "green").save(tmp_path / "site.jpg", exif=sideways)
    (tmp_path / "cut.jpg").write_bytes((tmp_path / "site.jpg").read_bytes()[:900])
    photos = [{"file": name, "caption": "From the north"} for name in ("site.jpg", "cut.jpg", "gone.png")]
    result = write_report(write_job(tmp_path, photos=photos))
    assert [image.image.size for page in PdfReader(result.path).pages for image in page.images] == [(700, 1400)]
    assert [notice.code for notice in result.warnings].count("photo_missing") == 2


@pytest.mark.parametrize(("target", "words"), [("plan.pdf", "is an input"), ("a.docx", ".pdf"), ("no/a.pdf", "folder")])
def test_where_a_report_is_not_written(run, tmp_path, target, words):
    (tmp_path / "plan.pdf").write_text("the site plan")
    result = run("report", write_job(tmp_path, photos=[{"file": "plan.pdf"}]), "-o", target)
    assert result.exit_code == 1 and words in result.stderr
    assert (tmp_path / "plan.pdf").read_text() == "the site plan"


def test_a_failed_run_leaves_the_last_report(run, tmp_path):
    assert run("report", write_job(tmp_path), "--json").json["checks"][0]["state"] == "met"
    before = (tmp_path / "job.pdf").read_bytes()
    assert run("report", write_job(tmp_path, tests=[{"file": "gone.csv"}])).exit_code == 1
    assert (tmp_path / "job.pdf").read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["job.pdf", "job.toml"]
