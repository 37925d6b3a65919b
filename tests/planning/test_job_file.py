import re
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorlog import AnchorlogError, plan_job
from anchorlog.job import model
from anchorlog.job.load import load_job
from anchorlog.job.schema import Section, keys_of
from tests.planning.jobs import LONG, guy, typed, write_job

TEXT = """[job]
id = "ærø"
name = "Søren's tent “Ærø”"
[loads]
factor = 1.2
[[points]]
name = "Hjørne"
force = "9,16 kN"
angle = 45
"""
SECTIONS = [kind for kind in vars(model).values() if isinstance(kind, type) and issubclass(kind, Section)]


def loaded(tmp_path, data):
    (tmp_path / "job.toml").write_bytes(data.encode() if isinstance(data, str) else data)
    return load_job(tmp_path / "job.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_that_notepad_saves(tmp_path, encoding, line_end):
    job = loaded(tmp_path, TEXT.replace("\n", line_end).encode(encoding))
    assert (job.id, job.name, job.points[0].name, job.points[0].force_kn) == (
        "ærø",
        "Søren's tent “Ærø”",
        "Hjørne",
        9.16,
    )


@pytest.mark.parametrize("quoted", ["“9,16 kN”", "„9,16 kN“", "‘9,16 kN’", '"9,16 kN”', '\u00a0"9,16\u00a0kN"'])
def test_a_word_processors_quotes(tmp_path, quoted):
    job = loaded(tmp_path, TEXT.replace('"9,16 kN"', quoted))
    assert (job.points[0].force_kn, job.name) == (9.16, "Søren's tent “Ærø”")


@pytest.mark.parametrize("written", [r'"tests\north.csv"', r'"tests\\north.csv"', r"'tests\north.csv'"])
def test_windows_paths(tmp_path, written):
    assert loaded(tmp_path, f"[[tests]]\nfile = {written}").tests[0].file == tmp_path / "tests" / "north.csv"


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("factor = 1,2", "decimal point"),
        ("height = 5 m", "between quotes"),
        ("terrain = II", "between quotes"),
        ("factor = 1.2\nfactor = 1.5", "given twice"),
        ("date = 22-12-2026", "year-month-day"),
        ('height = "5 m', "quotes"),
    ],
)
def test_a_line_that_is_not_toml(tmp_path, line, remedy):
    with pytest.raises(AnchorlogError, match=f"job.toml, line [23]: .*{remedy}"):
        loaded(tmp_path, f"[loads]\n{line}\n")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"points": [guy(instaled=1)]}, 'points.. 1 ."Guy".*"instaled".*Did you mean "installed"'),
        ({"laods": {}}, 'Did you mean "loads"'),
        ({"job": {"soil": "soft"}}, r"belongs under \[ground\]"),
        ({"points": guy()}, "double brackets"),
        ({"points": [guy()] * 2001}, "at most 2000"),
        ({"pins": LONG}, "name of its own"),
        ({"pins": {"long": LONG, "Long": LONG}}, "Rename one"),
        ({"version": 2, "novelty": 1}, "key version.*Upgrade"),
        ({"loads": {}}, "key factor: It is missing"),
        *(
            ({"loads": {"factor": bad}}, "key factor.*from 1 to")
            for bad in (0.9, -1, True, float("nan"), float("inf"), "high", [1.2], 10**400)
        ),
        ({"loads": {"factor": 1, "friction": 0}}, "key friction"),
        ({"loads": {"factor": 1, "ballast_factor": 1.1}}, "key ballast_factor"),
        ({"loads": {"factor": 1, "terrain": 2}}, "key terrain.*0, I, II"),
        ({"ground": {"soil": "sand"}}, "key soil.*dense-sand, clean-sand"),
        ({"pins": {"long": LONG | {"diameter": "35 m"}}}, "key diameter.*unit"),
        ({"pins": {"long": {"capacity": "4 kN", "capacity_angle": 45}}}, "key capacity_soil: It is missing"),
        *(({"points": [guy(angle=bad)]}, "key angle.*from the vertical") for bad in (-1, 91, True, float("nan"))),
        *(({"points": [guy(bad)]}, "key force") for bad in (1620, "-1 kN", "nan kN", "1e99 kN", "1,600 kg", True)),
        *(({"points": [guy(count=bad)]}, "key count") for bad in (0, 1.5, True)),
        ({"points": [guy(angle=None)]}, "key angle: It is missing"),
        ({"points": [guy(None)]}, "key force: It is missing"),
        ({"points": [guy(uplift="1 kN")]}, "key uplift: It does not go with force"),
        ({"points": [guy(permanent="11 kN")]}, "key permanent.*more than the whole"),
        ({"points": [guy(pin=None, installed=2)]}, "key pin: It is missing"),
        ({"points": [guy(pin="lnog")]}, 'key pin.*"lnog".*Did you mean "long"'),
        ({"tests": typed(10, file="a.csv")}, "key load: It does not go with file"),
        ({"tests": typed(10, angle=None)}, "key angle: It is missing"),
        ({"tests": typed(10, exclude=True)}, "key exclude: Give the reason"),
        ({"tests": [{"pin": "long"}]}, "names no test"),
        ({"reactions": [{"file": "a.csv"}]}, "key uplift: It is missing"),
        ({"reactions": [{"file": "a.csv", "uplift": "z"}]}, r"key uplift.*\+z, -z"),
        ({"reactions": [{"file": "a.csv", "uplift": "-z", "groups": {"A": [1], "B": [1]}}]}, "two groups"),
        ({"stands": {"a": {"limit": 10}}}, "key limit.*no unit"),
        ({"stands": {"a": {"start": "2027-06-12 23:00", "end": "2027-06-12 01:00"}}}, "key end.*midnight"),
        ({"stands": {"a": {"start": "2027-06-12T19:00Z", "end": "2027-06-12 23:00"}}}, "key start.*no time zone"),
        ({"stands": {"a": {"mass": "8 t"}}}, "key crowd_mass: It is missing"),
    ],
)
def test_a_bad_job_names_the_key_and_the_remedy(tmp_path, tables, words):
    with pytest.raises(AnchorlogError, match=words):
        load_job(write_job(tmp_path, **tables))


@pytest.mark.parametrize(
    "data",
    [b"PK\x03\x04\x00\x00", b"a = " + b"[" * 5000, b"a = " + b"9" * 5000, b"a." * 50_000 + b"a = 1", b"#" * 2_000_001],
    ids=["zip", "nested", "digits", "dotted", "large"],
)
def test_what_is_no_job_file_is_refused(tmp_path, data):
    with pytest.raises(AnchorlogError, match="job.toml"):
        loaded(tmp_path, data)


def test_a_stand_with_its_files(tmp_path):
    text = """[stands.north]
    limit = "0.15 g"
    start = 2027-06-12T19:00:00
    end = "2027-06-12 23:00"
    [[stands.north.files]]
    file = "front.csv"
    accel_unit = "g"
    columns = { time = 1 }
    """
    stand = loaded(tmp_path, text).stands["north"]
    assert (stand.limit_pct_g, stand.end) == (pytest.approx(15), datetime(2027, 6, 12, 23))
    assert (stand.files[0].options.accel_unit, stand.files[0].options.columns) == ("g", {"time": "1"})


ANY_VALUE = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | st.sampled_from(["0 kN", "1 mm", "1e-99 N"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)


@pytest.mark.parametrize("table", ["job", "loads", "points", "tests"])
@given(data=st.data(), value=ANY_VALUE)
def test_any_value_gives_a_plan_or_a_clear_error(tmp_path_factory, table, data, value):
    sound = {"job": {}, "loads": {"factor": 1.2}, "points": guy(), "tests": typed(9)[0]}[table]
    changed = sound | {data.draw(st.sampled_from(list(keys_of(keys_of(model.Job)[table].metadata["kind"])))): value}
    try:
        plan = plan_job(write_job(tmp_path_factory.getbasetemp(), **{table: [changed] if "pin" in sound else changed}))
    except AnchorlogError as error:
        assert "job.toml" in str(error)
    else:
        assert plan.points[0].design_force_kn >= 0


@pytest.mark.parametrize("load", ["0.0001 N", "1e-99 N"])
def test_a_test_that_held_next_to_nothing_gives_a_plan_without_a_search_through_its_pins(tmp_path, load):
    plan = plan_job(write_job(tmp_path, tests=[typed(9)[0] | {"load": load}]))
    assert plan.verdict != "met" and plan.points[0].pins > 10**8


def test_new_presets_nothing_and_never_overwrites(run, tmp_path):
    assert run("new", "Harbour 2027.toml").exit_code == 0
    job = load_job(tmp_path / "Harbour 2027.toml")
    assert (job.id, job.ground.soil, job.loads.factor, job.reactions) == ("harbour-2027", "unknown", None, ())
    assert "[[points]]" in run("plan", "Harbour 2027.toml").stderr
    job.path.write_text("mine")
    assert run("new", "Harbour 2027.toml").exit_code == 1
    assert job.path.read_text() == "mine"


def test_every_line_that_new_suggests_is_valid(run, tmp_path):
    run("new")
    run("new", "--structure")
    for path in (tmp_path / "job.toml", tmp_path / "structure.toml"):
        text = re.sub(r"(?m)^# (\[|\w+ = )", r"\1", path.read_text("utf-8"))
        path.write_text(text.replace("factor = ?", "factor = 1.2").replace("uplift = ?", 'uplift = "-z"'), "utf-8")
    job = load_job(tmp_path / "job.toml")
    (book,) = job.books.values()
    assert job.points and job.reactions and job.stands and job.photos and job.zones and job.accepted
    assert book.points and book.stages and book.reactions


def test_the_manual_describes_every_key():
    manual = (Path(__file__).parents[2] / "docs" / "job-file.md").read_text("utf-8")
    keys = {key for kind in SECTIONS for key, item in keys_of(kind).items() if "reader" in item.metadata}
    assert {key for key in keys if f"`{key}`" not in manual} == set()
