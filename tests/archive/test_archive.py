"""`import`, `list` and `edit`."""

import hashlib
import json
import sqlite3
from contextlib import closing

import pytest
from pytest import approx

from anchorcore import logformat
from anchorlog.archive import blobs, store
from anchorlog.archive.store import open_archive
from anchorlog.workflows.logs import load_pulls
from tests.conftest import ROOT
from tests.pulls.curves import CALIBRATION, log_bytes, proof, write_csv
from tests.vibration.signals import write_blocks

LOG = log_bytes(proof(12), job="fair", pin="long", angle_deg=45)
ID = "a1b2c3d4"


@pytest.fixture
def imported(run, tmp_path):
    def put(data=LOG, *args):
        (tmp_path / "a.alg").write_bytes(data)
        return run("import", "a.alg", "--json", *args).json

    return put


def listed(run, *args):
    return run("list", "--json", *args).json["logs"]


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_a_log_is_stored_whole_and_once(run, imported, tmp_path):
    assert imported(LOG + bytes(4096))["logs"][0]["outcome"] == "new"
    before = (tmp_path / "anchorlog.db").read_bytes()
    assert imported()["logs"][0]["outcome"] == "known"
    assert (tmp_path / "anchorlog.db").read_bytes() == before
    (log,) = listed(run)
    assert (log["id"], log["kind"], log["job"], log["started"]) == (ID, "pull", "fair", "2027-06-10T09:00:00")
    assert log["sha256"] == hashlib.sha256(LOG).hexdigest()
    assert run("pull", ID, "--json").json["failure_load_kn"] == approx(12)


def test_a_growing_log_is_extended_across_chunks(run, imported, tmp_path, monkeypatch):
    monkeypatch.setattr(blobs, "CHUNK_BYTES", 3000)
    outcomes = [imported(data)["logs"][0]["outcome"] for data in (LOG[:20480], LOG, LOG[:10240])]
    assert outcomes == ["new", "extended", "known"]
    with open_archive(tmp_path / "anchorlog.db") as archive:
        entry = archive.find(ID)
        source = archive.source(entry)
    with source.open() as stream:
        assert stream.read() == LOG
        stream.seek(-9000, 2)
        assert stream.read(7000) == LOG[-9000:-2000]
    assert entry.sha256 == hashlib.sha256(LOG).hexdigest()


def test_a_sound_copy_takes_over_from_a_damaged_one(run, imported):
    imported(LOG[:9000] + b"!" + LOG[9001:])
    assert [warning["code"] for warning in imported()["warnings"]] == ["copies_differ"]
    assert [log["sha256"] for log in listed(run)] == [hashlib.sha256(LOG).hexdigest()]


def test_a_table_keeps_its_details_and_how_to_read_it(run, tmp_path):
    path = write_csv(tmp_path / "north.csv", proof(12))
    path.write_text(path.read_text().replace("Load (kN)", "Load"))
    assert "--force-unit" in run("import", path).stderr
    assert not (tmp_path / "anchorlog.db").exists()
    short_id = run("import", path, "--force-unit", "kN", "--pin", "long", "--json").json["logs"][0]["id"]
    run("import", path, "--force-unit", "kN", "--job", "fair", "--pin", "short")
    path.unlink()
    pull = run("pull", short_id, "--json").json
    assert (pull["failure_load_kn"], pull["pin"], pull["job"]) == (approx(12), "long", "fair")
    run("edit", short_id, "--force-unit", "t", "--reason", "The scale shows tonnes")
    assert run("pull", short_id, "--json").json["failure_load_kn"] == approx(12 * 9.80665)


def test_one_bad_file_imports_none(run, imported, tmp_path):
    imported()
    write_csv(tmp_path / "good.csv", proof(8))
    (tmp_path / "bad.csv").write_text("nothing here")
    result = run("import", "good.csv", "bad.csv")
    assert result.exit_code == 1 and "bad.csv" in result.stderr
    assert len(listed(run)) == 1


def test_a_correction_is_on_record_and_leaves_the_log_alone(run, imported):
    imported()
    assert run("edit", ID, "--pin", "short").exit_code == 2
    name = "x'); DROP TABLE logs; --"
    run("edit", ID, "--job", name, "--angle", "30", "--reason", "Wrong job loaded", "--by", "Site manager")
    (log,) = listed(run, "--job", name)
    assert (log["angle_deg"], log["sha256"]) == (30, hashlib.sha256(LOG).hexdigest())
    assert {(each["author"], each["reason"]) for each in log["corrections"]} == {("Site manager", "Wrong job loaded")}
    assert listed(run, "--job", "fair") == []


def test_a_corrected_calibration_changes_the_result(run, imported, tmp_path):
    imported(log_bytes(proof(12), end={"status": "at_least", "failure_load_kn": 12}))
    (tmp_path / "cal.json").write_text(json.dumps({"force": CALIBRATION["force"] | {"counts_per_kn": 64_000}}))
    run("edit", ID, "--calibration", "cal.json", "--reason", "Checked against the crane")
    assert run("pull", ID, "--json").json["failure_load_kn"] == approx(15)


def test_an_excluded_test_stays_listed_and_can_be_taken_back(run, imported):
    imported()
    run("edit", ID, "--exclude", "--reason", "Hit a drain")
    result = run("capacity", ID, "16kN", "17kN", "18kN", "--json").json
    assert (result["lowest_kn"], result["results"][0]["excluded"]) == (16, "Hit a drain")
    run("edit", ID, "--include", "--reason", "There is no drain")
    assert run("capacity", ID, "16kN", "17kN", "18kN", "--json").json["lowest_kn"] == approx(12)


def test_merging_brings_logs_and_corrections_without_doubles(run, imported, tmp_path):
    imported()
    run("edit", ID, "--pin", "short", "--reason", "Ours")
    imported(LOG, "--db", "theirs.db")
    run("import", write_csv(tmp_path / "south.csv", proof(9)), "--job", "fair", "--db", "theirs.db")
    run("edit", ID, "--pin", "screw", "--reason", "Theirs", "--db", "theirs.db")
    theirs = (tmp_path / "theirs.db").read_bytes()
    first, second = (run("import", "theirs.db", "--json").json for _ in range(2))
    assert (first["new_corrections"], second["new_corrections"]) == (1, 0)
    assert [warning["code"] for warning in first["warnings"]] == ["corrections_clash"]
    assert {(log["name"], log["pin"], len(log["corrections"])) for log in listed(run)} == {
        ("south.csv", None, 0),
        ("a.alg", "screw", 2),
    }
    assert (tmp_path / "theirs.db").read_bytes() == theirs


def test_an_altered_log_is_not_merged(run, imported, tmp_path):
    imported(LOG, "--db", "theirs.db")
    sql(tmp_path / "theirs.db", "UPDATE chunks SET data = zeroblob(length(data))")
    assert "SHA-256" in run("import", "theirs.db").stderr
    assert listed(run) == []


@pytest.mark.parametrize(
    ("statement", "says"),
    [
        ("PRAGMA user_version = 99", "newer"),
        ("PRAGMA application_id = 1", "another program"),
        ("DROP TABLE copies", "damaged"),
    ],
)
def test_an_archive_that_we_cannot_use_is_refused(run, imported, tmp_path, statement, says):
    imported()
    sql(tmp_path / "anchorlog.db", statement)
    result = run("list")
    assert result.exit_code == 1 and says in result.stderr


def test_a_full_disk_loses_nothing(run, imported, tmp_path, monkeypatch):
    def connect_to_full_disk(*args):
        connection = blobs.connect(*args)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite raises this to the present size
        return connection

    imported()
    monkeypatch.setattr(store, "connect", connect_to_full_disk)
    (tmp_path / "b.alg").write_bytes(log_bytes(proof(8), b"otherlog"))
    assert "disk is full" in run("import", "b.alg").stderr
    assert "disk is full" in run("edit", ID, "--exclude", "--reason", "long " * 9000).stderr
    assert [(log["id"], log["corrections"]) for log in listed(run)] == [(ID, [])]


def test_listing_makes_no_archive(run, tmp_path):
    assert (listed(run), list(tmp_path.iterdir())) == ([], [])


DAMAGE = [
    "UPDATE chunks SET data = CAST(substr(data, 1, 1999) || '9' || substr(data, 2001) AS BLOB)",
    "UPDATE chunks SET data = substr(data, 1, 2048)",
    "DELETE FROM chunks",
    "UPDATE copies SET size_bytes = 2048",
    "UPDATE copies SET size_bytes = size_bytes + 512",
    "UPDATE copies SET sha256 = 'f' || substr(sha256, 1, 63)",
]


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", ["a.alg", "a.csv"])
def test_changed_evidence_is_never_read_and_its_file_repairs_it(run, tmp_path, name, damage):
    (tmp_path / "a.alg").write_bytes(LOG)
    write_csv(tmp_path / "a.csv", proof(12))
    short_id = run("import", name, "--json").json["logs"][0]["id"]
    run("edit", short_id, "--position", "North", "--reason", "Forgotten")
    sql(tmp_path / "anchorlog.db", damage)
    for command in (["pull", short_id], ["export", short_id, "-o", "out.csv"]):
        refused = run(*command)
        assert (refused.exit_code, "SHA-256" in refused.stderr) == (1, True)
    assert "repaired" in run("import", name).stdout
    (log,) = listed(run)
    assert (log["sha256"], log["position"]) == (hashlib.sha256((tmp_path / name).read_bytes()).hexdigest(), "North")
    assert run("pull", short_id, "--json").json["failure_load_kn"] == approx(12)


def test_a_table_whose_hash_was_changed_to_suit_is_found(run, tmp_path):
    table = write_csv(tmp_path / "a.csv", proof(12))
    short_id = run("import", table, "--json").json["logs"][0]["id"]
    other = write_csv(tmp_path / "b.csv", proof(16)).read_bytes()
    sql(tmp_path / "anchorlog.db", f"UPDATE chunks SET data = x'{other.hex()}'")
    described = f"size_bytes = {len(other)}, sha256 = '{hashlib.sha256(other).hexdigest()}'"
    sql(tmp_path / "anchorlog.db", f"UPDATE copies SET {described}")
    assert "SHA-256" in run("pull", short_id).stderr


def test_only_the_original_repairs_a_log_be_it_grown_or_in_a_backup(run, imported, tmp_path):
    imported(LOG[:20480])
    imported(LOG, "--db", "backup.db")
    sql(tmp_path / "anchorlog.db", DAMAGE[0])
    assert imported(LOG[:10240])["logs"][0]["outcome"] == "differs"
    assert "SHA-256" in run("pull", ID).stderr
    assert run("import", "backup.db", "--json").json["logs"][0]["outcome"] == "repaired"
    assert run("pull", ID, "--json").json["failure_load_kn"] == approx(12)


def test_a_tests_zone_and_pin_size_are_stated_at_import_and_corrected(run, imported):
    (log,) = imported(LOG, "--zone", "bank", "--diameter", "2.5cm", "--depth", "0.9 m")["logs"]
    assert (log["zone"], log["diameter_mm"], log["depth_mm"]) == ("bank", 25, 900)
    run("edit", ID, "--zone", "meadow", "--depth", "80cm", "--reason", "Measured again")
    assert ("zone meadow" in run("list").stdout, listed(run)[0]["depth_mm"]) == (True, 800)
    for slip in (["--depth", "0.9mm"], ["--diameter", "25"], ["--diameter", "25m"]):
        assert run("edit", ID, *slip, "--reason", "A slip").exit_code == 1


def test_a_start_keeps_its_zone_and_one_without_drops_the_old_clocks(run, imported):
    def start():
        (log,) = listed(run)
        return log["started"], log["utc_offset_min"]

    imported()
    run("edit", ID, "--started", "2027-06-12T17:00Z", "--reason", "From the server")
    assert start() == ("2027-06-12T17:00:00", 0)
    again = imported(LOG, "--started", "2027-06-12T21:00+02:00")
    assert ([one["code"] for one in again["warnings"]], start()) == (["kept_as_recorded"], ("2027-06-12T17:00:00", 0))
    run("edit", ID, "--started", "2027-06-12T19:05", "--reason", "From the crew")
    assert start() == ("2027-06-12T19:05:00", None)


def test_reactions_are_kept_with_a_word_on_where_a_plan_takes_them_from(run):
    result = run("import", ROOT / "tests/golden/1/reactions.csv", "--force-unit", "kN", "--json").json
    assert (result["logs"][0]["kind"], result["warnings"][-1]["code"]) == ("reactions", "reactions_kept")


def test_each_pin_of_an_imported_sheet_keeps_its_own_position(run, tmp_path):
    (tmp_path / "pins.csv").write_text("Position,Peak load (kN)\nNorth,12.5\nSouth,9.5\nEast,14\n")
    (log,) = run("import", "pins.csv", "--position", "Meadow", "--angle", "45", "--json").json["logs"]
    found = [(pull.header.position, pull.header.angle_deg, pull.load_kn.max()) for pull in load_pulls(log["id"])]
    assert found == [("North", 45, 12.5), ("South", 45, 9.5), ("East", 45, 14)]


def test_a_crews_note_corrects_its_test_once_whichever_is_imported_first(run, imported, tmp_path):
    about = logformat.inspect(LOG[:512])[3].hex()
    note = {"kind": "note", "rig": "R1", "about": about, "changes": {"zone": "bank"}, "reason": "Wrong zone"}
    run("import", write_blocks(tmp_path / "note.alg", [], 0, **note))
    assert imported()["logs"][0]["zone"] == "bank"
    assert len(imported()["logs"][0]["corrections"]) == 1
    assert f"on the test {ID}" in run("list", "--kind", "note").stdout
    assert all("crew's note" in run(command, "note.alg").stderr for command in ("pull", "vibration"))


def test_a_wind_table_is_told_by_its_columns_and_keeps_its_start_and_mast(run, tmp_path):
    rows = "".join(f"2027-06-12T17:00:{second:02}Z,{8 + second % 3}\n" for second in range(60))
    (tmp_path / "wind.csv").write_text("Time,Wind speed (m/s)\n" + rows)
    (log,) = run("import", "wind.csv", "--mast", "7m", "--json").json["logs"]
    assert (log["kind"], log["started"], log["utc_offset_min"]) == ("wind", "2027-06-12T17:00:00", 0)
    with open_archive(tmp_path / "anchorlog.db") as archive:
        assert archive.find(log["id"]).header.mast_m == 7


def test_a_start_in_a_stated_zone_is_asked_about_if_it_is_ambiguous(run, tmp_path):
    args = "import", write_csv(tmp_path / "a.csv", proof(12)), "--time-zone", "Europe/Copenhagen", "--started"
    assert "comes twice" in run(*args, "2027-10-31T02:30").stderr
    assert run(*args, "2027-10-31T03:30", "--json").json["logs"][0]["utc_offset_min"] == 60
