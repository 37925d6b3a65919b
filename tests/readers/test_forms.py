"""One small file for each form that the manual lists. All of a kind hold the same measurement."""

import numpy as np
import pytest

from anchorlog.readers.kinds import table_kind
from anchorlog.readers.pulls.table import read_pull_table
from anchorlog.readers.reactions.table import read_reactions
from anchorlog.readers.source import source_from_path
from tests.readers import truth


def files(kind):
    return pytest.mark.parametrize("path", sorted((truth.FILES / kind).iterdir()), ids=lambda path: path.name)


@files("pull")
def test_pull(path):
    record = read_pull_table(source_from_path(path))
    assert table_kind(source_from_path(path)) == "pull"
    assert record.load_kn == pytest.approx(truth.PULL_LOAD_KN, abs=1e-3)
    if "no-time" in path.name:
        assert record.time_s is None
    else:
        assert record.time_s == pytest.approx(truth.PULL_TIME_S, abs=1e-3)
    if "no-movement" in path.name:
        assert record.movement_mm is None
    else:
        assert record.movement_mm - record.movement_mm[0] == pytest.approx(truth.PULL_MOVEMENT_MM, abs=1e-3)
    assert truth.codes(record) <= {"rows_skipped", "repeated_heading"}


@files("motion")
def test_motion(path):
    time_s, accel_ms2, record = truth.motion(source_from_path(path))
    assert table_kind(source_from_path(path)) == "motion"
    assert time_s == pytest.approx(truth.MOTION_TIME_S, abs=1e-5)
    gravity_ms2 = [0, 9.8, 0] if "no-gravity" in path.name else 0
    np.testing.assert_allclose(accel_ms2 + gravity_ms2, truth.MOTION_MS2, atol=1e-3)
    assert record.warnings == []


@files("reactions")
def test_reactions(path):
    table = read_reactions(source_from_path(path))
    assert table_kind(source_from_path(path)) == "reactions"
    # The files have plain cases, modes and sums too, all with other forces.
    loads = sorted((row for row in table.rows if row.kind not in ("case", "mode")), key=lambda row: row.node)
    assert [row.node for row in loads] == [node for node, *_ in truth.REACTIONS]
    forces_kn = [(row.fx_kn, row.fy_kn, row.fz_kn) for row in loads]
    np.testing.assert_allclose(forces_kn, [row[2:] for row in truth.REACTIONS], atol=1e-4)
    cases = [(row.case, row.step) for row in loads]
    assert cases[0] == cases[2] != cases[1] == cases[3]
    assert table.warnings == []
