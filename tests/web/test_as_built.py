"""The crew's entries in the archive, and what they do to every command's verdict. TENT needs three pins at a guy."""

import shutil
import sqlite3
from datetime import UTC, datetime, timedelta
from pathlib import Path

import msgspec
import pytest

import anchorlog
from anchorlog.archive.store import open_archive
from anchorlog.job.load import load_job
from anchorlog.workflows.crew import Sent, inspection_round, last_strong_wind, record_entry
from tests.web.running import TENT, count, tick, write_job

GOLDEN = Path(__file__).parents[1] / "golden"
SITE = (
    TENT[: TENT.index("# From the tent")]
    + '[[structures]]\nname = "Bar"\nfile = "book.toml"\ncount = 2\npin = "long"\n'
    + TENT[TENT.index("[[inspections]]") :]
)
BOOK = TENT[TENT.index("[loads]") : TENT.index("[weather]")] + TENT[TENT.index("[[points]]") : TENT.index("[[insp")]
BALLAST = TENT.replace('pin = "long"\nforce = "12 kN"  # in the worst case\nangle = 45', 'uplift = "9 kN"')


def enter(job, *entries, db="anchorlog.db"):
    for entry in entries:
        record_entry(load_job(job), job.with_name(db), msgspec.convert(entry, Sent))


def built(job):
    plan = anchorlog.plan_job(job)
    return plan.points[0].installed, {notice.code for notice in plan.warnings}


def stored(path):
    with open_archive(path) as archive:
        return archive.crew.all()


def edit(job, old, new):
    assert old in job.read_text("utf-8")
    job.write_text(job.read_text("utf-8").replace(old, new), "utf-8")


@pytest.mark.parametrize(
    ("counts", "installed", "pressure_pa"),
    [
        ([(2, 1, 4)], 2, 400),
        ([(1, 2, 2), (3, 3, 3)], 1, 150),  # a later place does not hide a lower one
        ([(3, 1, 4), (1, 2, 2)], 1, 150),
        ([(1, 2, 2), (3, 2, 2)], 3, 500),  # that place is mended
        ([(1, 2, 2), (4, 1, 4)], 4, 500),
        ([(5, 1, 3)], 3, 500),  # the fourth place is as planned, and not credited with five
    ],
)
def test_the_lowest_place_governs(job, counts, installed, pressure_pa):
    enter(job, *(count(*one) for one in counts))
    plan = anchorlog.plan_job(job)
    assert (plan.points[0].installed, plan.wind.allowed_pressure_pa) == (installed, pytest.approx(pressure_pa))
    assert plan.ok == (installed >= 3)


def test_the_lowest_copy_governs(job):
    write_job(job.parent, SITE)
    job.with_name("book.toml").write_text(BOOK, "utf-8")
    enter(job, count(2, structure="Bar", copy=1), count(4, structure="Bar", copy=2))
    assert built(job)[0] == 2
    enter(job, count(5, structure="Bar", copy=1))
    assert built(job)[0] == 4


@pytest.mark.parametrize(("there_kg", "last", "ok"), [(1000, 1, False), (1100, 1, True), (1100, 4, True)])
def test_ballast(job, there_kg, last, ok):
    write_job(job.parent, BALLAST)  # 9 kN / 0.9 is 1020 kg
    enter(job, count(None, 1, last, ballast_kg=there_kg, planned={}))
    plan = anchorlog.plan_job(job)
    assert (plan.ok, plan.points[0].installed_ballast_kg) == (ok, None if ok and last == 1 else there_kg)


@pytest.mark.parametrize(("old", "new"), [("long", "screw"), ('"120 cm"', '"150 cm"')])
def test_another_pin_is_not_known_to_be_in(job, old, new):
    enter(job, count(3))
    edit(job, old, new)
    installed, codes = built(job)
    assert installed == 0 and "counted_other_pin" in codes


def test_a_count_against_the_jobs_own_figure(job):
    edit(job, "count = 4", "count = 4\ninstalled = 2")
    enter(job, count(3, 1, 1, planned={"pin": "long", "installed": 2}))
    installed, codes = built(job)
    assert installed == 2 and "partly_counted" in codes
    enter(job, count(3, planned={"pin": "long", "installed": 2}))
    installed, codes = built(job)
    assert installed == 3 and "count_over_job" in codes
    edit(job, "installed = 2", "installed = 1")  # the office knows better since
    assert built(job)[0] == 1
    edit(job, "installed = 1", "installed = 6")
    assert built(job)[0] == 3


@pytest.mark.parametrize(("old", "new"), [('"Guy"', '"Rope"'), ('"harbour"', '"quay"')])
def test_a_new_name_does_not_make_a_low_count_vanish(job, old, new):
    enter(job, count(1))
    edit(job, '"Harbour tent"', '"Renamed"')
    assert built(job)[0] == 1
    edit(job, old, new)
    assert "entries_not_counted" in built(job)[1]
    loaded = load_job(job)
    enter(job, count(3, point=loaded.points[0].name) | {"job": loaded.id})
    assert "entries_not_counted" not in built(job)[1]


def test_an_entry_that_waited_does_not_replace_a_newer_one(job):
    first = count(1)
    enter(job, first, count(3) | {"waited_ms": 60_000})
    assert built(job)[0] == 1
    enter(job, count(2) | {"waited_ms": 60_000, "after": first["id"]})  # its phone made it after the first
    assert built(job)[0] == 2


def test_a_fault_blocks_until_it_is_inspected_again(job):
    enter(job, tick(False, remark="North is up"))
    edit(job, "No pin has lifted", "All pins are down")
    plan = anchorlog.plan_job(job)
    assert (plan.verdict, [notice.code for notice in plan.blockers]) == ("not_established", ["inspection_fault"])
    due = inspection_round(load_job(job), stored(job.with_name("anchorlog.db")), None, datetime.now(UTC))
    assert [(one.inspection.what, one.is_fault) for one in due] == [
        ("All pins are down", False),
        ("No pin has lifted", True),
    ]
    enter(job, tick(True))
    assert anchorlog.plan_job(job).ok


def test_an_inspection_falls_due_with_time_and_after_strong_wind(job):
    edit(job, "[job]", '[job]\ntime_zone = "Europe/Copenhagen"')
    speeds_ms = {second: 18 if second == 30 else 9 for second in range(60)}
    rows = "".join(f"2027-06-12 14:00:{second:02},{speed}\n" for second, speed in speeds_ms.items())
    job.with_name("wind.csv").write_text("Time,Wind speed (m/s)\n" + rows)
    options = anchorlog.ReadOptions(time_zone="Europe/Copenhagen")
    anchorlog.import_files(
        [job.with_name("wind.csv")], job="harbour", options=options, db=job.with_name("anchorlog.db")
    )
    enter(job, tick())
    loaded, entries = load_job(job), stored(job.with_name("anchorlog.db"))
    assert last_strong_wind(loaded, anchorlog.plan_job(job), None) == datetime(2027, 6, 12, 12, 0, 30, tzinfo=UTC)

    def why(wind_h, now_h):
        wind, now = (entries[0].made + timedelta(hours=hours) for hours in (wind_h, now_h))
        return inspection_round(loaded, entries, wind, now)[0].why

    assert [why(-1, 23), why(1, 2), why(-1, 25)] == [None, "after strong wind", "over 24 h since the last"]


@pytest.mark.parametrize(("mean_ms", "is_strong"), [(12, False), (15, True)])
@pytest.mark.parametrize("step_s", [1, 60])
def test_a_strong_mean_needs_no_gust_to_make_an_inspection_due(job, mean_ms, is_strong, step_s):
    """500 N/m² at 5 m is a mean of 17.8 m/s, which warns at 13.4. No gust reaches 17.2."""
    noon = datetime(2027, 6, 12, 12, tzinfo=UTC)
    times = [noon + timedelta(seconds=second) for second in range(0, 901, step_s)]
    heading, gust = (",Gust (m/s)", ",17") if step_s > 1 else ("", "")
    rows = [f"{time.isoformat()},{mean_ms + number % 2 / 10}{gust}\n" for number, time in enumerate(times)]
    job.with_name("wind.csv").write_text(f"Time,Wind speed (m/s){heading}\n" + "".join(rows))
    anchorlog.import_files([job.with_name("wind.csv")], job="harbour", db=job.with_name("anchorlog.db"))
    assert last_strong_wind(load_job(job), anchorlog.plan_job(job), None) == (times[-1] if is_strong else None)


@pytest.mark.parametrize("hours", [(2, 48), (48, 2)])
def test_an_inspection_that_is_listed_twice_falls_due_by_its_shortest_time(job, hours):
    listed = "".join(f'[[inspections]]\nwhat = "Taut"\nevery = "{every_h} h"\n' for every_h in hours)
    edit(job, "[[inspections]]", listed + "[[inspections]]")
    enter(job, tick(what="Taut"))
    entries = stored(job.with_name("anchorlog.db"))
    due = inspection_round(load_job(job), entries, None, entries[0].made + timedelta(hours=3))
    assert [one.why for one in due] == ["over 2 h since the last", "not yet made"]


def test_an_entry_is_stored_once_and_never_changed(job):
    entry = count(2)
    enter(job, entry, entry, entry | {"author": "Another"})
    assert [one.author for one in stored(job.with_name("anchorlog.db"))] == ["Crew chief"]
    connection = sqlite3.connect(job.with_name("anchorlog.db"))
    for statement in ("UPDATE crew_entries SET author = ''", "DELETE FROM crew_entries"):
        with pytest.raises(sqlite3.IntegrityError, match="never changed"):
            connection.execute(statement)
    connection.close()


def test_an_archive_of_version_1_is_migrated_only_by_its_first_entry(job):
    path = Path(shutil.copy(GOLDEN / "1/anchorlog.db", job.parent))
    before = anchorlog.list_logs(db=path).logs
    anchorlog.import_files([path], db=job.with_name("other.db"))
    assert stored(path) == [] and path.read_bytes() == (GOLDEN / "1/anchorlog.db").read_bytes()
    enter(job, count(2))
    assert (built(job)[0], anchorlog.list_logs(db=path).logs) == (2, before)
    with open_archive(path) as archive:
        assert all(map(archive.is_intact, archive.logs()))


def test_the_archive_of_version_2_opens_and_merges_into_one_of_version_1(tmp_path):
    """Its crew counted three pins at each guy, then two at the third, and ticked the round with a photo."""
    job = Path(shutil.copytree(GOLDEN / "2", tmp_path / "2")) / "job.toml"
    assert anchorlog.plan_job(job).wind.allowed_pressure_pa == pytest.approx(400)
    ours = Path(shutil.copy(GOLDEN / "1/anchorlog.db", tmp_path))
    for _ in range(2):
        anchorlog.import_files([job.with_name("anchorlog.db")], db=ours)
    assert stored(ours) == stored(job.with_name("anchorlog.db")) and len(stored(ours)) == 3
    with open_archive(ours) as archive:
        assert archive.crew.photo(stored(ours)[-1].id).startswith(b"\xff\xd8")


@pytest.mark.parametrize(
    ("file", "old", "new"), [("job", "count = 2", "count = 1"), ("book", "count = 4", "count = 3")]
)
def test_a_low_count_does_not_vanish_with_its_copy_or_its_place(job, file, old, new):
    write_job(job.parent, SITE)
    book = job.with_name("book.toml")
    book.write_text(BOOK, "utf-8")
    enter(job, count(1, 4, 4, structure="Bar", copy=2))
    assert built(job)[0] == 1
    edit(job if file == "job" else book, old, new)
    assert "entries_not_counted" in built(job)[1]
