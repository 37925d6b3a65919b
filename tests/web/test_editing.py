"""An edit changes its own lines of a job file, and no others."""

import tomllib
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorlog.errors import AnchorlogError
from anchorlog.job import values
from anchorlog.job.editing import Change, changed_text
from anchorlog.job.model import Job
from anchorlog.job.schema import keys_of
from anchorlog.web.fields import text_of, value_of

SCATTERED = """# Ours
[[points]]
name = "a"   # first
force = "1 kN"

# The long one
[pins.long]
depth = "1 m"

[[points]]
name = "b"
at = [
  [0, 0],
  [5, 0]
]

# Of the stand
[stands.north]
limit = "10 %g"

[[stands.north.files]]
file = "n.csv"
"""


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (Change(("points", 0), {"name": "c"}), '"a"   # first', '"c"   # first'),
        (Change(("points", 0), {"force": None, "uplift": "2 kN"}), 'force = "1 kN"', 'uplift = "2 kN"'),
        (Change(("points", 1), {"count": 2}), "  [5, 0]\n]\n", "  [5, 0]\n]\ncount = 2\n"),
        (Change(("points", 2), {"name": "c"}), "]\n\n# Of", ']\n\n[[points]]\nname = "c"\n\n# Of'),
        (Change(("points", 0), remove=True), '[[points]]\nname = "a"   # first\nforce = "1 kN"\n\n', ""),
        (Change(("pins", "a b")), 'depth = "1 m"\n', 'depth = "1 m"\n\n[pins."a b"]\n'),
        (
            Change(("stands", "north", "files", 0), {"columns": {"x": "2"}}),
            '"n.csv"\n',
            '"n.csv"\ncolumns = {x = "2"}\n',
        ),
        (Change(("stands", "north"), remove=True), SCATTERED[SCATTERED.index("[stands") :], ""),
        (Change(("job",), {"start": date(2027, 6, 1)}), '"n.csv"\n', '"n.csv"\n\n[job]\nstart = 2027-06-01\n'),
    ],
)
def test_only_its_own_lines_change(change, old, new):
    assert changed_text(SCATTERED, [change]) == SCATTERED.replace(old, new)


@pytest.mark.parametrize(
    "text",
    [
        'pins = { long = { depth = "1 m" } }  # kept\n',
        'pins.long.depth = "1 m"  # kept\n',
        '[pins]  # kept\nlong = { depth = "1 m" }',
        '[site]  # kept\naddress = """\n[pins.long]\n# no comment\n"""\n[pins.long]\ndepth = "1 m"\n',
    ],
)
def test_a_table_in_any_of_tomls_forms(text):
    edited = changed_text(text, [Change(("pins", "long"), {"depth": "2 m"})])
    assert tomllib.loads(edited) == tomllib.loads(text.replace("1 m", "2 m"))
    assert "# kept" in edited


def test_what_is_no_table_is_not_written_over():
    with pytest.raises(AnchorlogError, match="Mend it in an editor"):
        changed_text('points = "many"\n', [Change(("points", 0), {"name": "a"})])


@given(st.text(), st.text(min_size=1))
def test_any_text_stays_text(text, name):
    found = tomllib.loads(changed_text(SCATTERED, [Change(("pins", name), {"description": text})]))
    assert found["pins"][name]["description"] == text
    assert found["points"] == tomllib.loads(SCATTERED)["points"]


@pytest.mark.parametrize(
    ("reader", "typed", "value"),
    [
        (values.number(0, 9), "1,5", 1.5),
        (values.angle, "45°", "45°"),
        (values.flag, "false", False),
        (values.moment, "2027-06-12T19:00", datetime(2027, 6, 12, 19)),
        (values.names, "front, left\n\ntop", ["front, left", "top"]),
        (values.named(values.whole(0, 9), ""), "Guy, a=b = 2", {"Guy, a=b": 2}),
        (values.named(values.names, ""), "Box = 101, 102", {"Box": ["101", "102"]}),
        (values.coordinates, "0 0\n2,5; -1\n5, 3", [[0, 0], [2.5, -1], [5, 3]]),
    ],
)
def test_what_is_typed_comes_back_the_same(reader, typed, value):
    shaped = values.shaped(reader)
    assert value_of(typed, shaped) == value == value_of(text_of(value, shaped), shaped)
    reader(value)


def test_every_key_has_its_help():
    def lacking(kind):
        for key, item in keys_of(kind).items():
            if "help" not in item.metadata and key != "version":
                yield key
            if "nested" in item.metadata:
                yield from lacking(item.metadata["kind"])

    assert list(lacking(Job)) == []
