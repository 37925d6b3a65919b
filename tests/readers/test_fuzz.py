"""Any bytes give a sound result or an AnchorlogError. FUZZ_ROUNDS=1000 searches for longer."""

import io
import os
import random
import re
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorlog import AnchorlogError
from anchorlog.readers.kinds import table_kind
from tests.readers import truth

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 12))
SAMPLES = sorted(path for path in truth.FILES.glob("*/*") if path.is_file())
WORKBOOKS = (".xls", ".xlsx", ".ods")
PIECES = [
    b'"',
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\r",
    b"\0",
    b":",
    b"-",
    b".",
    b"/",
    b"(",
    b"1e999",
    b"nan",
    b"0",
    b"9" * 30,
]
PIECES += [
    b"\xff",
    b"\xff\xfe",
    "²٣".encode(),
    b"sep=",
    b"kN",
    b" -> ",
    b"Max",
    b"2027-13-45 ",
    b"=",
    b"1,000",
    b"1e-320",
]

pytestmark = pytest.mark.filterwarnings("error")


def check_pull(data, **options):
    record = truth.pull(data, **options)
    assert not np.isinf(record.load_kn).any()
    assert record.movement_mm is None or len(record.movement_mm) == len(record.load_kn)
    if record.time_s is not None:
        assert len(record.time_s) == len(record.load_kn)
        assert np.all(np.diff(record.time_s, prepend=0) >= 0)


def check_motion(data, **options):
    time_s, accel_ms2, _ = truth.motion(data, **options)
    assert np.all(np.diff(time_s) > 0)
    assert np.isfinite(accel_ms2).all()


def check_reactions(data, **options):
    rows = truth.reactions(data, **options).rows
    assert all(row.node and np.isfinite([row.fx_kn, row.fy_kn, row.fz_kn]).all() for row in rows)


def check_kind(data, **options):
    assert table_kind(truth.source(data)) in CHECKS


CHECKS = {"pull": check_pull, "motion": check_motion, "reactions": check_reactions}


def survives(check, data, **options):
    try:
        check(data, **options)
    except AnchorlogError as error:
        assert str(error).startswith("table.csv")
    except Exception as error:
        error.add_note(f"{data[:3000]!r} {options}")
        raise


def damaged(data, chance):
    for _ in range(chance.randint(1, 4)):
        start = chance.randint(0, len(data))
        end = min(len(data), start + chance.choice([0, 0, 1, 3, 20, 100, len(data)]))
        lines = data.split(b"\n")
        data = chance.choice(
            [
                data[:start] + chance.choice(PIECES) + data[end:],
                data[:start] + chance.randbytes(end - start) + data[end:],
                data[:end] + data[start:],
                data[:start] + data[end:],
                data.replace(data[start : start + 1] or b"1", chance.choice(PIECES)),
                b"\n".join(lines[:2] + chance.choices(lines, k=chance.randint(0, len(lines)))),
                re.sub(rb"[0-9.]+", lambda match: chance.choice([match[0]] * 9 + PIECES[-15:] + [match[0]] * 50), data),
            ]
        )
    return data


def damaged_inside(data, chance):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice([name for name in parts if re.search("sheet|content|csv", name)])
    return truth.zipped(parts | {name: damaged(parts[name], chance)})


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_damaged_files(path):
    chance, data = random.Random(path.name), path.read_bytes()
    if data.startswith(b"\xff\xfe"):
        data = data.decode("utf-16").encode()
    is_workbook = path.suffix in WORKBOOKS  # each costs a process
    for _ in range(ROUNDS // 4 if is_workbook else ROUNDS):
        bad = (damaged_inside if data.startswith(b"PK") and chance.random() < 0.7 else damaged)(data, chance)
        survives(CHECKS[path.parent.name], bad)
        if not is_workbook:
            columns = {
                role: str(chance.randint(1, 5)) for role in chance.sample(["time", "load", "z", "node", "fz"], 2)
            }
            options = chance.choice([{"columns": columns}, {"rate_hz": 50}, {"decimal": "comma"}, {"force_unit": "N"}])
            survives(chance.choice([*CHECKS.values(), check_kind]), bad, **options)


@given(st.binary(max_size=200) | st.lists(st.sampled_from([*PIECES, b"Load (kN)", b"x,y,z", b"12:30"])).map(b"".join))
def test_any_bytes(data):
    for check in (*CHECKS.values(), check_kind):
        survives(check, data)
