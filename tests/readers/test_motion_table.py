import tracemalloc

import numpy as np
import pytest

from anchorlog import AnchorlogError
from anchorlog.readers.motion import table as motion_table
from tests.readers.truth import codes, motion, source, zipped

HEADINGS = "Time (s),X (m/s2),Y (m/s2),Z (m/s2)"


def table(times, headings=HEADINGS, z=9.8):
    return headings + "\n" + "".join(f"{time},0.{row % 7},-0.{row % 3},{z}\n" for row, time in enumerate(times))


def ticks(count, start=0):
    return [f"{(start + row) / 100:.2f}" for row in range(count)]


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("table.csv", "Time (s),X (rad/s),Y (rad/s),Z (rad/s)"),
        ("table.csv", "Time (s),X (µT),Y (µT),Z (µT)"),
        ("table.csv", "Time (s),Mag X (G),Mag Y (G),Mag Z (G)"),
        ("table.csv", "time,Gyr_X,Gyr_Y,Gyr_Z"),
        ("table.csv", "time,wx,wy,wz"),
        ("table.csv", "time,Bx,By,Bz"),
        ("table.csv", "Time (s),Gravity X (m/s^2),Gravity Y (m/s^2),Gravity Z (m/s^2)"),
        ("table.csv", "Time (s),a,b,Absolute acceleration (m/s^2)"),
        ("Gravity.csv", HEADINGS),
        ("Gyroscope.csv", "seconds_elapsed,z,y,x"),
        ("MagnetometerUncalibrated.csv", "seconds_elapsed,z,y,x"),
        ("sensorlog_angvel_20270612_190000.csv", "timestamp,X,Y,Z"),
        ("sensorlog_magfield_20270612_190000.csv", "timestamp,X,Y,Z"),
    ],
)
def test_other_sensors_are_refused_even_where_they_read_one_g(name, headings):
    with pytest.raises(AnchorlogError, match="no columns are acceleration"):
        motion(table(ticks(60), headings), name)


def test_gravity_alone_is_known_by_its_constant_length_under_any_name():
    rows = "".join(f"{row / 100},{9.81 * np.sin(row / 99)},0,{9.81 * np.cos(row / 99)}\n" for row in range(99))
    with pytest.raises(AnchorlogError, match="no columns are acceleration"):
        motion("time,x,y,z\n" + rows)


@pytest.mark.parametrize(
    ("data", "remedy", "options", "z_ms2"),
    [
        (table(ticks(30), "time,x,y,z", z=0.1), "--accel-unit", {"accel_unit": "g"}, 0.980665),
        (table(ticks(30), "time,x (g),y (g),z (g)"), "--accel-unit", {"accel_unit": "m/s2"}, 9.8),
        (table(range(30), "sample,x,y,z"), "--rate", {"rate_hz": 100}, 9.8),
        (table(range(0, 30), "time,x,y,z"), "--time-unit", {"time_unit": "ms"}, 9.8),
        (table(["1"] * 30), "--rate", {"rate_hz": 100}, 9.8),
        (zipped({"a.csv": table(ticks(30)), "b.csv": table(ticks(30), z=9.7)}), "--sheet", {"sheet": "b.csv"}, 9.7),
        (
            "t (s),acc1_x,acc1_y,acc1_z,acc2_x,acc2_y,acc2_z\n0,0,0,9.8,1,0,9.7\n0.01,0,0,9.8,1,0,9.7\n",
            "--column x=",
            {"columns": {"x": "5", "y": "6", "z": "acc2_z"}},
            9.7,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("-") else "",
)
def test_what_reads_two_ways_stops_and_the_named_option_settles_it(data, remedy, options, z_ms2):
    with pytest.raises(AnchorlogError, match=remedy):
        motion(data)
    assert motion(data, **options)[1][-1, 2] == pytest.approx(z_ms2)


def test_a_single_axis_is_read_and_the_others_are_said_to_be_missing():
    _, accel_ms2, record = motion("Time (s),Acceleration z (g)\n0,1\n0.01,1\n")
    assert (accel_ms2[0].tolist(), codes(record)) == ([0, 0, 9.80665], {"axes_missing"})


def test_unreadable_rows_leave_a_gap_and_a_warning():
    lines = table(ticks(40_000)).splitlines()
    lines[30_001:30_201] = [f"{time},nan,nan,nan" for time in ticks(200, 30_000)]
    time_s, _, record = motion("\n".join(lines) + "\n")
    assert (len(time_s), np.diff(time_s).max()) == (39_800, pytest.approx(2.01))
    assert "rows 30002, 30003, 30004, 30005, 30006 and 195 more" in record.warnings[0].message


@pytest.mark.parametrize("rows", [100, 40_000])
def test_a_clock_that_starts_again_becomes_a_gap(rows):
    time_s, _, record = motion(table(ticks(rows, 500) + ticks(rows)))
    assert len(time_s) == 2 * rows
    assert np.sort(np.diff(time_s))[[0, -2, -1]] == pytest.approx([0.01, 0.01, 2])
    assert codes(record) == {"time_backwards"}
    assert f"row {rows + 2}:" in record.warnings[0].message


@pytest.mark.parametrize("wrong", ["9999", "0.001"])
def test_one_wrong_time_costs_one_row(wrong):
    time_s, _, record = motion(table([*ticks(300), wrong, *ticks(300, 301)]))
    assert (len(time_s), time_s[-1], codes(record)) == (600, pytest.approx(6), {"time_backwards"})


def test_newest_first_is_refused():
    with pytest.raises(AnchorlogError, match="row 3: time runs backwards"):
        motion(table(ticks(100)[::-1]))


def test_rows_that_share_a_second_are_spaced_evenly_but_not_over_a_gap():
    rows = np.array([row for row in range(40_000) if not 1000 <= row < 1500])
    time_s, _, record = motion(table(rows // 100))
    np.testing.assert_allclose(time_s, rows / 100, atol=1e-6)
    assert codes(record) == {"repeated_times"}


def test_a_pause_in_phyphox_is_a_gap():
    events = (
        '"event","experiment time","system time"\n"START",0,1000.0\n"PAUSE",0.505,1000.505\n"START",0.505,1060.505\n'
    )
    time_s, _, _ = motion(zipped({"Raw Data.csv": table(ticks(100)), "meta/time.csv": events}))
    assert time_s[[50, 51, 99]] == pytest.approx([0.5, 60.51, 60.99])


def test_gravity_is_added_at_the_right_times_through_a_long_record():
    def export(rows, x):
        return "seconds_elapsed,x,y,z\n" + "".join(f"{row / 100:.2f},{x(row)}\n" for row in rows)

    data = {
        "Accelerometer.csv": export(range(50, 40_000), lambda row: "0.25,0.0,0.0"),
        "Gravity.csv": export(range(0, 40_002, 2), lambda row: f"{row / 1e5:.5f},0.0,9.8"),
    }
    _, accel_ms2, _ = motion(zipped(data))
    np.testing.assert_allclose(accel_ms2[:, 0], 0.25 + np.arange(50, 40_000) / 1e5, atol=1e-9)


def test_memory_does_not_grow_with_the_record(monkeypatch):
    def peak_bytes(rows):
        monkeypatch.setattr(motion_table, "_CHUNK_ROWS", 1000)
        record = motion_table.read_motion_table(source(table(ticks(rows))))
        tracemalloc.start()
        count = sum(len(chunk.time_s) for chunk in record.chunks())
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert count == rows
        return peak

    assert peak_bytes(120_000) < 1.2 * peak_bytes(30_000)


def test_a_cut_off_last_line_is_said_but_does_not_spoil_the_record():
    time_s, _, record = motion(table(ticks(100))[:-3])
    assert (len(time_s), codes(record)) == (99, {"rows_skipped"})


def test_zeros_from_a_sensor_that_was_slow_to_start_are_lost_samples():
    time_s, _, record = motion(
        table(ticks(100, 50)).replace("\n", "\n" + "".join(f"{t},0,0,0\n" for t in ticks(50)), 1)
    )
    assert (len(time_s), codes(record)) == (100, {"rows_unread"})


def test_rows_of_other_sensors_are_no_fault():
    rows = "".join(f"{row / 100},0.1,0.2,9.8,\n{row / 100 + 0.003:.3f},,,,0.5\n" for row in range(50))
    time_s, _, record = motion(f"{HEADINGS},Gyro X (rad/s)\n{rows}")
    assert (len(time_s), record.warnings) == (50, [])
