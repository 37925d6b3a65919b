"""The app's guards and its care for the files, over plain HTTP on loopback."""

import base64
import html
import json
import re
import sqlite3
import threading
import time
import tomllib
from contextlib import closing, suppress
from http.client import HTTPException
from itertools import count as counting
from pathlib import Path

import anchorlog
from anchorlog.assessment.codes import CODES
from anchorlog.job.load import load_job
from anchorlog.job.model import Job
from anchorlog.job.schema import keys_of
from anchorlog.results import Notice
from anchorlog.web import guidance
from anchorlog.web.routes import JOB_HEADER
from tests.live.running import wait_for
from tests.web.running import TENT, ask, count, open_process, served, tick, write_job

GOLDEN = Path(__file__).parents[1] / "golden"
POINT = "at=points&at=0"


def shown(office, query):
    return json.loads(html.unescape(re.search('data-shown="([^"]*)"', ask(f"{office}edit?{query}").text)[1]))


def save(office, job, query, typed, was=None, action="save"):
    """The problems that the form comes back with."""
    was = was or shown(office, query)
    answer = ask(f"{office}{action}?{query}", {"shown": was, "typed": was | typed}, job).json
    assert "problem" not in answer, answer
    form = html.unescape(answer.get("parts", {}).get("form", ""))
    return re.findall(r'class="(?:problem|alert)"[^>]*>([^<]+)<', form)


def test_every_table_of_the_schema_has_a_form_with_all_its_keys(job):
    with served(job) as app:
        for key, item in keys_of(Job).items():
            if "nested" in item.metadata:
                wanted = {name for name, one in keys_of(item.metadata["kind"]).items() if "reader" in one.metadata}
                assert shown(app.office, f"at={key}&new=1").keys() - {"(name)"} == wanted
        assert ">points</textarea>" not in ask(app.office + "edit?at=points&new=1").text  # `at` is a key too


def test_a_key_that_another_table_lacks_is_asked_for_in_the_same_form(job):
    write_job(job.parent, '[job]\nid = "a"\n')
    with served(job) as app:
        point, was = {"force": "1 kN", "angle": "0"}, shown(app.office, "at=points&new=1")
        assert "never guessed" in save(app.office, job, "at=points", point, was)[0]
        factor = json.dumps(["loads", "factor"])
        refused = ask(f"{app.office}save?at=points", {"shown": was, "typed": was | point}, job).json
        assert f'name="{factor}"' in html.unescape(refused["parts"]["form"])
        assert save(app.office, job, "at=points", point | {factor: "1,2"}, was | {factor: ""}) == []
    assert tomllib.loads(job.read_text())["loads"] == {"factor": 1.2}


def test_a_new_test_starts_from_the_one_before_and_keeps_the_size_that_its_pin_had(job):
    first = {"pin": "long", "angle": "45", "load": "16 kN", "position": "north", "instrument": "Scale 2"}
    with served(job) as app:
        assert '<option value="long" selected' in ask(app.office + "edit?at=tests&new=1").text
        assert save(app.office, job, "at=tests&new=1", first) == []
        form = ask(app.office + "edit?at=tests&new=1").text
        assert 'value="Scale 2"' in form and 'value="north"' not in form and 'value="16 kN"' not in form
        assert save(app.office, job, "at=pins&at=long", {"depth": "60 cm"}) == []
        assert "tested_pin_differs" in ask(app.office).text


def test_a_change_in_an_editor_is_never_overwritten(job):
    with served(job) as app:
        was = shown(app.office, POINT)
        other = '[[points]]\nname = "New"\nuplift = "1 kN"\n\n'
        edited = TENT.replace("[[points]]", other + "[[points]]").replace("DMI", "Yr")
        job.write_bytes(edited.replace("\n", "\r\n").encode("cp1252"))
        assert save(app.office, job, POINT, {"count": "6"}, was) == []
        assert job.read_bytes() == edited.replace("count = 4", "count = 6").replace("\n", "\r\n").encode()

        write_job(job.parent, TENT.replace("12 kN", "14 kN"))
        assert "meanwhile" in save(app.office, job, POINT, {"force": "1 kN"}, was)[0]
        assert "meanwhile" in save(app.office, job, POINT, {}, was, "remove")[0]
        assert "changed elsewhere" in ask(app.office + "undo", {}, job).json["problem"]
    assert job.read_text("utf-8") == TENT.replace("12 kN", "14 kN")


def test_a_job_with_two_faults_is_mended_one_at_a_time(job):
    write_job(job.parent, TENT.replace("soil =", "soyl =").replace("angle = 45\nperm", "angle = 145\nperm"))
    with served(job) as app:
        assert "Mend it" in ask(app.office).text
        assert save(app.office, job, POINT, {"angle": "45"}) == []
        assert save(app.office, job, "at=ground", {"soyl": "", "soil": "dense-sand"}) == []
        assert "needs 12 pins" in ask(app.office).text
        assert "no pin type" in save(app.office, job, "at=pins&at=long", {}, action="remove")[0]


def test_a_structure_file_in_the_jobs_folder_is_edited_and_a_shared_one_is_not(job, tmp_path):
    (tmp_path / "books").mkdir()
    anchorlog.new_structure(tmp_path / "books/theirs.toml", example="stretch-tent")
    own = anchorlog.new_structure(job.with_name("own.toml"), example="stretch-tent").path
    with served(job, structures=[tmp_path / "books"]) as app:
        assert "../books/theirs.toml" in ask(app.office + "structures").text
        for file in ("own.toml", "../books/theirs.toml"):
            assert save(app.office, job, "at=structures&new=1", {"file": file, "pin": "long"}) == []
        assert "example_structure" in ask(app.office).text
        assert save(app.office, job, f"in=own.toml&{POINT}", {"force": "20 kN"}) == []
        assert "Only this job" in ask(f"{app.office}edit?in=../books/theirs.toml&{POINT}").text
    assert tomllib.loads(own.read_text("utf-8"))["points"][0]["force"] == "20 kN"


def test_no_path_leads_out_of_the_folders(job, tmp_path):
    (tmp_path / "private.toml").write_text("a private line")
    job.with_name("link.toml").symlink_to(tmp_path / "private.toml")
    job.with_name("book.toml").write_text('[[reactions]]\nfile = "../private.toml"\nuplift = "-z"\n')
    with served(job) as app:
        for file in ("../private.toml", "..\\private.toml", str(tmp_path / "private.toml"), "link.toml", "book.toml"):
            assert "outside the job's folder" in save(app.office, job, "at=structures&new=1", {"file": file})[0]
            assert "private line" not in ask(f"{app.office}edit?in={file}&{POINT}").text
        key = ask(app.office + "upload?name=../../job.toml", b"other", job).json["file"]
        assert ask(f"{app.office}keep?file={key}", {}, job).json == {"path": "structures/job.toml"}
        too_large = ask(app.office + "upload?name=a", b"", job, **{"Content-Length": str(10**9)})
        assert "500 MB" in too_large.json["problem"]
    assert job.read_text("utf-8") == TENT


def test_the_crews_link_adds_entries_and_does_nothing_else(job):
    with served(job, share=True) as app:
        root = app.crew.rsplit("/", 2)[0]
        assert ask(app.crew + "entries", count(2)).status == 200
        for name in ("edit", "field", "photo", "download", "state", "static/..%2Fapp.py"):
            assert ask(app.crew + name).status == 404
        for name in ("save?at=job", "undo", "upload", "acknowledge", "start-watch"):
            assert ask(app.crew + name, {}, job).status == 404
        assert [ask(root + path).status for path in ("/", "/edit", "/crew/", "/live/")] == [403] * 4
        write_job(job.parent, "a private line")
        assert "private" not in ask(app.crew + "sheet").text
        assert ask(app.crew + "entries", count(1)).status == 200  # a fault in the office loses no entry
    assert anchorlog.plan_job(write_job(job.parent)).points[0].installed == 1


def test_only_the_apps_own_page_on_the_open_job_changes_it(job):
    with served(job) as app:
        assert "default-src 'none'" in ask(app.office).getheader("Content-Security-Policy")
        assert ask(app.office, Host="other.invalid").status == 403
        assert ask(app.office + "new", {"name": "b"}, job, Origin="http://other.invalid").status == 403
        assert "Another job" in ask(app.office + "new", {"name": "b"}, **{JOB_HEADER: "earlier"}).json["problem"]
    assert list(job.parent.iterdir()) == [job]


def test_an_entry_that_makes_no_sense_is_refused(job):
    photo = base64.b64encode(b"<svg/>").decode()
    wrong = [count(-1), count(None), count(1, 3, 2), count(1) | {"job": "other"}, tick() | {"author": " "}, b"{"]
    with served(job) as app:
        assert {ask(app.crew + "entries", one).status for one in [*wrong, tick() | {"photo": photo}]} == {400}
        assert ask(app.crew + "entries", b" " * 6_000_001).status == 413
    assert not job.with_name("anchorlog.db").exists()


def test_users_text_stays_text(job):
    text = "<script>'&"
    write_job(job.parent, re.sub("Harbour tent|Guy|No pin has lifted|Clear the tent|north", text, TENT))
    with served(job) as app:
        ask(app.crew + "entries", tick(False, text, text) | {"author": text})
        pages = [ask(app.office + name) for name in ("", f"edit?{POINT}", "tests", "what-if", "field", "start")]
        for page in [*pages, ask(app.crew + "sheet")]:
            assert page.status == 200 and "&lt;script&gt;" in page.text and "<script>" not in page.text


def test_a_dropped_log_is_added_at_once_and_shows_its_holds(job):
    write_job(job.parent, TENT.replace("harbour", "golden").replace('procedure = "peak"', ""))
    with served(job) as app:
        key = ask(app.office + "upload?name=pull.alg", (GOLDEN / "1/pull.alg").read_bytes(), job).json["file"]
        task = ask(app.office + "drop", [key], job).json["task"]
        assert "1 log added" in wait_for(lambda: ask(f"{app.office}task?id={task}").json["outcome"])["say"]
        link = re.search(r'"(test\?log=\w+)&', ask(app.office + "tests").text)[1]
        assert ask(app.office + link).text.count("passed:") == 5


def test_nothing_is_green_or_printed_while_a_dropped_file_waits(job):
    with served(job) as app:
        key = ask(app.office + "upload?name=weak.csv", b"Load (kg)\n0\n380\n0\n", job).json["file"]
        task = ask(app.office + "drop", [key], job).json["task"]
        wait_for(lambda: ask(f"{app.office}task?id={task}").json["outcome"])
    with served(job) as app:
        assert "no verdict while dropped files wait" in ask(app.office).text
        assert "Add or discard" in ask(app.office + "write?what=report", {}, job).json["problem"]
        ask(f"{app.office}discard?file={key}", {}, job)
        assert "needs 12 pins" in ask(app.office).text
    assert list(job.parent.iterdir()) == [job]


def test_a_typed_test_shows_the_doubt_about_it_and_leads_to_its_form(job):
    write_job(job.parent, TENT.replace('"8 kN"', '"800 kN"', 1).replace('terrain = "II"', ""))
    with served(job) as app:
        page = ask(app.office + "test?number=0").text
        assert "implausible_test" in page and "edit?at=tests&amp;at=0" in page
        assert "terrain are stated under “Loads and wind”" in ask(app.office).text


def test_each_warning_links_to_a_page_that_is_there(job):
    assert guidance._LINKS.keys() <= CODES.keys()
    loaded = load_job(job)
    links = {
        link.address.partition("&with")[0] for code in CODES for link in guidance.links_for(Notice(code, ""), loaded)
    }
    with served(job) as app:
        assert {ask(app.office + link).status for link in links} == {200}


def test_a_job_that_is_not_there_is_named(run):
    result = run("open", "jbo.toml")
    assert result.exit_code == 1 and "jbo.toml: there is no such job file" in result.stderr


def test_killing_the_server_leaves_job_and_archive_whole(job):
    assert killed_while_writing(job, 0.1)


def killed_while_writing(job, after_s):
    """Whether the job has the last edit that was answered or the next, and the archive every answered entry."""
    saved, stored = [], []

    def edit(office):
        for number in counting(5):
            assert save(office, job, POINT, {"count": str(number)}) == []
            saved.append(number)

    def enter(office):
        while True:
            stored.append(ask(office + "crew/entries", count(3)).json["stored"])

    def until_killed(work, office):
        with suppress(OSError, HTTPException):
            work(office)

    with open_process(job.parent) as process:
        threads = [threading.Thread(target=until_killed, args=[work, process.address]) for work in (edit, enter)]
        for thread in threads:
            thread.start()
        while not (saved and stored) and all(thread.is_alive() for thread in threads):
            time.sleep(0.01)
        time.sleep(after_s)
        process.kill()
    for thread in threads:
        thread.join()
    with closing(sqlite3.connect(job.with_name("anchorlog.db"))) as archive:
        sound = archive.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        ids = {row[0] for row in archive.execute("SELECT id FROM crew_entries")}
    whole = [TENT.replace("count = 4", f"count = {number}") for number in (saved[-1], saved[-1] + 1)]
    return sound and set(stored) <= ids and job.read_text("utf-8") in whole
