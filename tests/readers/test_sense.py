"""Records that parse, but that no pull or stand could have made."""

import numpy as np
import pytest

from anchorlog import AnchorlogError
from anchorlog.anchoring.pulltest import judge_pull
from anchorlog.readers.sense import checked_pull
from anchorlog.records import PullRecord
from tests.readers.truth import codes, dial_sheet, motion, pull

RAMP_KN = [0] * 5 + [row / 5 for row in range(40)] + [8] * 6 + [4] + [0] * 5


def listed(loads_kn, interval_s=None):
    if interval_s is None:
        return "Load (kN)\n" + "".join(f"{kn:.3f}\n" for kn in loads_kn)
    return "Time (s),Load (kN)\n" + "".join(f"{row * interval_s:.2f},{kn:.3f}\n" for row, kn in enumerate(loads_kn))


def peak_kn(record):
    return judge_pull(record, "peak").failure_load_kn


@pytest.mark.parametrize("interval_s", [None, 0.1, 5])
@pytest.mark.parametrize(
    "wild",
    [
        {20: 99},
        {20: -99},
        {0: 99},
        {47: 9.5},
        {20: 99, 22: 99, 23: 99},
        {9: 99, 30: 40, 48: 17},
        {20: 31, 21: 46, 22: 22},
    ],
    ids=str,
)
def test_a_spike_is_no_peak_and_its_row_is_named(wild, interval_s):
    record = pull(listed([wild.get(row, kn) for row, kn in enumerate(RAMP_KN)], interval_s))
    assert peak_kn(record) == pytest.approx(8)
    [warning] = record.warnings
    assert warning.code == "readings_doubted"
    assert ", ".join(str(row + 2) for row in wild) + ":" in warning.message


def with_junk(low_kn, high_kn):
    """A pull to 12 kN at 10 Hz, with 20 s of junk on the way up."""
    chance = np.random.default_rng(1)
    loads_kn = np.interp(np.arange(1500), [0, 50, 1000, 1300, 1400], [0, 0, 12, 12, 0]) + chance.normal(0, 0.003, 1500)
    loads_kn[500:700] = chance.uniform(low_kn, high_kn, 200)
    return loads_kn


@pytest.mark.parametrize("junk_kn", [(-50, 50), (0, 50), (-90, 0), (40, 50), (99, 99), (5, 20)], ids=str)
def test_twenty_seconds_of_junk(junk_kn):
    record = pull(listed(with_junk(*junk_kn), 0.1))
    assert (peak_kn(record), codes(record)) == (pytest.approx(12, abs=0.02), {"readings_doubted"})


def test_the_load_after_a_dropout_is_no_leap():
    loads_kn = np.interp(np.arange(1500), [0, 50, 1000, 1300, 1400], [0, 0, 12, 12, 0])
    loads_kn[[900, 1100, 1200, 1201, 1202]] = 0
    record = pull(listed(loads_kn, 0.1))
    assert (peak_kn(record), record.warnings) == (12, [])


def test_a_sensor_may_saturate_again_and_again():
    loads_kn = with_junk(6, 6)
    loads_kn[np.arange(1500) % 100 > 89] = 99
    assert peak_kn(pull(listed(loads_kn, 0.1))) == pytest.approx(12, abs=0.02)


def test_junk_in_a_rig_s_log_is_named_by_its_time_and_a_lone_spike_is_left_to_the_rule():
    def checked(loads_kn):
        return checked_pull(PullRecord(name="log", time_s=np.arange(1500) / 10, load_kn=loads_kn, movement_mm=None))

    record = checked(with_junk(99, 99))
    assert peak_kn(record) == pytest.approx(12, abs=0.02)
    assert "between 50.0 s and 69.9 s" in record.warnings[0].message
    assert checked(np.where(np.arange(1500) == 700, 99, np.arange(1500) / 100)).warnings == []


@pytest.mark.parametrize(
    "loads_kn",
    [
        [0, 4, 8, 12, 0],
        [0, 0, 8, 0, 0],
        [0, 4, 0.5, 8, 0.5, 12, 0.5],
        [0, 4, 0, 8, 0, 12, 0, 16, 0, 20, 0, 24, 0, 28, 0],
        [0, 1, 1, 1, 12, 12, 12, 0],
        [0, 0.5, 1, 5, 9, 13, 17, 0],
        [0, 2, 4, 6, 7, 9.5, 7, 5],
        [0, 4.4, 4, 4, 8.6, 8, 8, 12.7, 12, 12, 0],
        [0, 0.2, 0.4, 0.5, 0.5, 0.5, 2, 3.5, 5, 6.5, 8, 8, 0.5, 0.5, 0],
    ],
    ids=str,
)
def test_a_pull_may_be_quick_or_uneven_or_go_in_cycles(loads_kn):
    record = pull(listed(loads_kn, 60))
    assert (peak_kn(record), record.warnings) == (max(loads_kn), [])


@pytest.mark.parametrize("procedure", ["creep", "peak"])
@pytest.mark.parametrize("typed", ["80", "18", "0.8"])
def test_a_mistyped_load_in_a_hold_changes_nothing(typed, procedure):
    record = pull(dial_sheet().replace(",8,3.68", f",{typed},3.68"))
    assert judge_pull(record, procedure).failure_load_kn == {"creep": 8, "peak": 12}[procedure]
    assert "row 8:" in record.warnings[0].message


@pytest.mark.parametrize(("right", "typed"), [("7.05", "70.5"), ("7.89", "6.89"), ("7.89", "0.789")])
def test_a_mistyped_movement_passes_no_hold(right, typed):
    assert judge_pull(pull(dial_sheet().replace(right, typed))).failure_load_kn == 8


def test_a_slipped_point_does_not_bring_a_pin_back():
    sheet = "Time (s),Load (kN),Dial (mm)\n0,0,0\n60,4,2\n120,8,4\n180,12,26\n240,0,{}\n"
    assert pull(sheet.format("20.5")).warnings == []
    record = pull(sheet.format("2.05"))
    assert np.isnan(record.movement_mm[-1])
    assert "row 6:" in record.warnings[0].message


def test_a_row_typed_twice_counts_once():
    record = pull(dial_sheet().replace("10:05:15,8,3.68\n", "10:05:15,8,3.68\n" * 2))
    assert (len(record.load_kn), codes(record)) == (14, {"rows_skipped"})


def shaken(rate_hz, held_rows=1, noise_g=0.003, level_g=0.18, places=4):
    time_s = np.arange(30 * rate_hz) / rate_hz
    accel_g = np.random.default_rng(2).normal(0, noise_g, (len(time_s), 3))
    accel_g[:, 2] += 1 + level_g * np.sin(4 * np.pi * time_s)
    accel_g = accel_g[np.arange(len(time_s)) // held_rows * held_rows]
    lines = (f"{t:.3f}," + ",".join(f"{g:.{places}f}" for g in row) for t, row in zip(time_s, accel_g, strict=True))
    return "t (s),ax (g),ay (g),az (g)\n" + "\n".join(lines) + "\n"


@pytest.mark.parametrize(("rate_hz", "held_rows", "noise_g"), [(50, 25, 0.003), (100, 10, 0.003), (50, 12, 0)])
def test_held_readings_are_never_within(rate_hz, held_rows, noise_g, run, tmp_path):
    (tmp_path / "a.csv").write_text(shaken(rate_hz, held_rows, noise_g, level_g=0.05))
    result = run("vibration", "a.csv", "--json").json
    assert (result["verdict"], result["reasons"][0]["code"]) == ("incomplete", "held_readings")


@pytest.mark.parametrize("noise_g", [0.002, 0.003, 0.005])
@pytest.mark.parametrize("rate_hz", [25, 100])
def test_a_coarse_sensor_at_rest_is_not_held(rate_hz, noise_g):
    assert motion(shaken(rate_hz, noise_g=noise_g, level_g=0, places=2))[2].warnings == []


def test_readings_may_come_twice_if_enough_are_real():
    assert motion(shaken(200, held_rows=4))[2].warnings == []


@pytest.mark.parametrize("movement", ["0 1.5 .2 .05 .02 1.53 .38 .11 .06", "0 0 .2 .25 .27 0 .38 .49 .55 0 .84"])
def test_changes_without_a_total_are_refused(movement):
    rows = [f"{60 * row},{(row + 3) // 4 * 4},{mm}\n" for row, mm in enumerate(movement.split())]
    with pytest.raises(AnchorlogError, match="row .*looks like changes"):
        pull("Time (s),Load (kN),Dial (mm)\n" + "".join(rows))


@pytest.mark.parametrize(
    ("loads_kn", "interval_s", "true_kn"),
    [
        ([46 if 500 < row < 1100 else min(row * 0.02, 12) for row in range(1400)], 0.1, 12),
        ([18 if 500 < row < 1100 else min(row * 0.02, 12) for row in range(1400)], 0.1, 12),
        ([99.3 if row >= 18 else row * 0.45 for row in range(30)], 5, 7.65),
    ],
    ids=["returns", "a little", "stays"],
)
def test_a_load_that_sticks_for_long_is_no_peak(loads_kn, interval_s, true_kn):
    record = pull(listed(loads_kn, interval_s))
    assert (peak_kn(record), [warning.code for warning in record.warnings]) == (true_kn, ["readings_doubted"])


def test_a_leap_that_may_be_dead_weight_counts_and_is_doubted_unless_the_gauge_follows():
    loads_kn = [16 if row >= 18 else row * 0.45 for row in range(60)]
    record = pull(listed(loads_kn, 5))
    assert peak_kn(record) == 16
    assert "row 20: the load leaps" in record.warnings[0].message
    rows = "".join(f"{row * 5},{kn:.2f},{kn / 2:.2f}\n" for row, kn in enumerate(loads_kn))
    assert pull("Time (s),Load (kN),Dial (mm)\n" + rows).warnings == []
