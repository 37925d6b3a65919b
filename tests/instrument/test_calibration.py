import json
import shutil

import pytest

from anchorrig import calibrating
from tests.instrument.boards import make_bench

SIDES = [(1, 0, 0), (0, 0, -1), (0, 1, 0), (-1, 0, 0), (0, 0, 1), (0, -1, 0)]


def read(bench, name, value):
    setattr(bench.board, name, value)
    bench.crew.press("READ")
    bench.run(7.5)


def start(folder, item):
    bench = make_bench(folder, calibrated=False)
    bench.crew.choose("Calibrate")
    bench.crew.choose(item)
    return bench


def assert_saved(bench, part, tolerances):
    assert bench.crew.sees("SAVED\nEvery")
    bench.restart()
    found, true = bench.rig.calibration[part], bench.board.true_calibration()[part]
    assert found["date"] == "2027-06-12"
    for key, tolerance in tolerances.items():
        assert found[key] == pytest.approx(true[key], abs=tolerance)


@pytest.mark.parametrize("typed_kg", [1234, 123])
def test_force_against_a_known_load(tmp_path, typed_kg):
    bench = start(tmp_path, "Force")
    bench.board.cell.spike_chance = 0.03
    bench.crew.dial(50)
    read(bench, "load_kn", 0.0)
    bench.crew.dial(typed_kg)
    read(bench, "load_kn", 1234 * 9.80665 / 1000)
    if typed_kg == 1234:
        assert_saved(bench, "force", {"zero_counts": 100, "counts_per_kn": 20, "range_kn": 0})
    else:
        assert bench.crew.sees("NOT SAVED") and "force" not in bench.rig.calibration


def test_movement_against_a_rule(tmp_path):
    bench = start(tmp_path, "Movement")
    bench.crew.dial(120)
    for gauge_mm in (0.0, 120.0, 150.0):
        read(bench, "gauge_mm", gauge_mm)
    assert_saved(bench, "movement", {"zero_ratio": 1e-4, "mm_per_ratio": 0.05, "travel_mm": 0.05})


def test_the_accelerometer_on_six_sides_in_any_order(tmp_path):
    bench = start(tmp_path, "Vibration")
    read(bench, "acceleration_g", lambda t_s: (0.0, 0.0, 1.0 + 0.3 * (t_s % 0.7)))
    assert bench.crew.sees("It moved")
    read(bench, "acceleration_g", lambda t_s: (0.7, 0.0, 0.7))
    assert bench.crew.sees("askew")
    for side in SIDES[:2] + SIDES[1:]:
        read(bench, "acceleration_g", lambda t_s, side=side: side)
    assert_saved(bench, "accel", {"zero_counts": 0.4, "counts_per_g": 0.4})


def test_six_sides_of_which_one_lay_on_a_slope_are_refused():
    means = [[256 * value for value in side] for side in SIDES]
    means[0] = [248, 64, 0]
    with pytest.raises(ValueError, match="askew"):
        calibrating.accel_part(means, date=None)


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [("force", "counts_per_kn", 0), ("force", "range_kn", -1), ("movement", "zero_ratio", float("nan"))]
    + [("accel", "counts_per_g", [256, 256]), ("accel", "zero_counts", "0"), ("movement", "travel_mm", None)],
)
def test_an_impossible_calibration_is_refused_and_the_old_one_kept(tmp_path, part, key, value):
    bench = make_bench(tmp_path)
    calibration = bench.board.true_calibration()
    calibration[part][key] = value
    with pytest.raises(ValueError, match=f"{part}.{key}"):
        bench.rig.set_calibration(calibration)
    assert bench.rig.calibration == bench.board.true_calibration()


def test_the_card_gives_back_what_the_flash_lost_but_only_to_its_own_rig(tmp_path):
    bench = make_bench(tmp_path / "ours")
    bench.run(3)
    (tmp_path / "ours/flash/calibration.json").write_bytes(b"\xff\x00{")
    (tmp_path / "ours/flash/job.json").write_text(json.dumps([1]))
    bench.restart()
    bench.run(3)
    assert bench.rig.calibration == bench.board.true_calibration() and bench.rig.job["id"] == "harbour"

    shutil.copytree(tmp_path / "ours/card", tmp_path / "theirs/card")
    other = make_bench(tmp_path / "theirs", calibrated=False, seed=2)
    other.run(3)
    assert "not_calibrated" in other.rig.faults
