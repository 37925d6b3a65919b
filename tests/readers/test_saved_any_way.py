"""The same table, saved in any ordinary way, gives the same result."""

import csv
import io
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers import truth


@dataclass
class Style:
    container: str
    separator: str
    decimal: str
    number: str
    quoting: int
    encoding: str
    line_end: str
    units: str
    preamble: list
    order: list
    sep_line: bool
    trailing_separator: bool
    empty_rows: bool
    final_line_end: bool


styles = st.builds(
    Style,
    container=st.sampled_from(["text"] * 8 + ["zip", "xlsx"]),
    separator=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    number=st.sampled_from([".4f", ".6E", "+.5f"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    units=st.sampled_from(["{} ({})", "{} [{}]", "{}_{}", "row"]),
    preamble=st.sampled_from(
        [[], [["Prøve 3, nord"], []], [["Operator", "AB"], ["Max load", "50", "kN"], ["Date", "2027-06-12"]]]
    ),
    order=st.permutations(range(6)),
    sep_line=st.booleans(),
    trailing_separator=st.booleans(),
    empty_rows=st.booleans(),
    final_line_end=st.booleans(),
)


def saved(columns, style):
    """`columns` are (name, unit, values). One that does not matter is added."""
    columns = [*columns, ("Remark", "", ["wet, soft" if row % 2 else "" for row in range(len(columns[0][2]))])]
    columns = [columns[index] for index in style.order if index < len(columns)]
    if style.units == "row":
        headings = [[name for name, _, _ in columns], [unit for _, unit, _ in columns]]
    else:
        headings = [[style.units.format(name, unit) if unit else name for name, unit, _ in columns]]
    rows = [list(row) for row in zip(*(values for _, _, values in columns), strict=True)]
    if style.empty_rows:
        rows.insert(1, [""] * len(columns))
    rows = style.preamble + headings + rows
    if style.container == "xlsx":
        return truth.xlsx({"Sheet1": rows})
    text = io.StringIO(newline="")
    text.write(f"sep={style.separator}{style.line_end}" * style.sep_line)
    writer = csv.writer(text, delimiter=style.separator, quoting=style.quoting, lineterminator=style.line_end)
    for row in rows:
        cells = [c if isinstance(c, str) else format(c, style.number).replace(".", style.decimal) for c in row]
        writer.writerow(cells + [""] * style.trailing_separator)
    data = (text.getvalue() if style.final_line_end else text.getvalue().rstrip("\r\n")).encode(style.encoding)
    return truth.zipped({"export/data.csv": data}) if style.container == "zip" else data


@given(styles)
def test_pull(style):
    columns = [
        ("Time", "s", truth.PULL_TIME_S),
        ("Træk", "kN", truth.PULL_LOAD_KN),
        ("Måleur", "mm", truth.PULL_MOVEMENT_MM),
    ]
    record = truth.pull(saved(columns, style))
    np.testing.assert_allclose([record.time_s, record.load_kn, record.movement_mm], [values for *_, values in columns])
    assert record.warnings == []


@given(styles)
def test_motion(style):
    axes = [(name, "m/s²", values) for name, values in zip("XYZ", truth.MOTION_MS2.T, strict=True)]
    time_s, accel_ms2, record = truth.motion(saved([("Time", "s", truth.MOTION_TIME_S), *axes], style))
    np.testing.assert_allclose(np.c_[time_s, accel_ms2], np.c_[truth.MOTION_TIME_S, truth.MOTION_MS2], atol=1e-9)
    assert record.warnings == []


@given(styles)
def test_reactions(style):
    nodes, cases, *forces = zip(*truth.REACTIONS, strict=True)
    columns = [("Node", "", nodes), ("Case", "", [f"CO{case}" for case in cases])]
    columns += [(f"F{axis}", "kN", values) for axis, values in zip("xyz", forces, strict=True)]
    table = truth.reactions(saved(columns, style))
    assert [(row.node, int(row.case[2]), row.fx_kn, row.fy_kn, row.fz_kn) for row in table.rows] == truth.REACTIONS
    assert table.warnings == []


@pytest.mark.parametrize(
    "style",
    [
        Style("text", ",", ".", ".4f", csv.QUOTE_ALL, "utf-16", "\r\n", "row", [], range(5), False, True, True, False),
        Style("zip", ";", ",", ".6E", csv.QUOTE_MINIMAL, "cp1252", "\r", "row", [], range(4), True, True, False, True),
        Style(
            "text", ",", ",", "+.5f", csv.QUOTE_MINIMAL, "utf-8", "\n", "row", [], range(4), False, False, False, True
        ),
        Style(
            "text", "\t", ",", ".4f", csv.QUOTE_MINIMAL, "utf-8", "\n", "row", [], range(5), False, False, False, True
        ),
    ],
)
def test_a_record_of_many_blocks(style):
    values = np.random.default_rng(1).normal([0, 0, 0, 9.8], 0.5, (25_000, 4)).round(4)
    values[:, 0] = np.arange(len(values)) / 200
    columns = list(zip(["Time", "X", "Y", "Z"], ["s", "m/s²", "m/s²", "m/s²"], values.T, strict=True))
    time_s, accel_ms2, record = truth.motion(saved(columns, style))
    np.testing.assert_allclose(np.c_[time_s, accel_ms2], values, atol=1e-9)
    assert record.warnings == []
