"""Stations' and loggers' files, as they are saved."""

import io
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorcore.windnmea import checksum, sentence
from anchorlog import AnchorlogError, ReadOptions
from anchorlog.readers.source import Source
from anchorlog.readers.wind.file import read_wind_file
from anchorlog.weather.judge import judge_records
from anchorlog.weather.limits import SiteLimits
from anchorlog.weather.records import AtMast, WindLogs
from tests.weather.winds import breeze, rung

NOON = datetime(2027, 6, 25, 12)


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return read_wind_file(Source("wind", len(data), lambda: io.BytesIO(data)), ReadOptions(**options))


def judged(text, **options):
    return judge_records(WindLogs(name="wind", winds=[AtMast(read(text, **options), 7)]), SiteLimits(rungs=[rung()]))


def station(heading, row, size_ms=1.0, minutes=range(20), gust_ms=lambda minute: 12 + minute / 10):
    """A mean of 8 m/s and a gust of 12, both rising by 0.1 a minute."""
    rows = [
        row.format(
            t=NOON + timedelta(minutes=at),
            unix=1_813_924_800 + 60 * at,
            v=(8 + at / 10) / size_ms,
            g=gust_ms(at) / size_ms,
        )
        for at in minutes
    ]
    return "\n".join([heading, *rows, ""])


KNOT_MS = 0.514444


@pytest.mark.parametrize(
    ("heading", "row", "size_ms"),
    [
        ("Tid;Vindhastighed (m/s);Vindstød (m/s);Vindretning", "{t:%d.%m.%Y %H:%M};{v:.4f};{g:.4f};270", 1),
        ("Datum;Uhrzeit;Wind [kn];Böen [kn]", "{t:%d.%m.%Y};{t:%H:%M};{v:.4f};{g:.4f}", KNOT_MS),
        ("time,winddir,windspeedmph,windgustmph,maxdailygust", "{t},270,{v:.4f},{g:.4f},55", 0.44704),
        ("time,wind_ms,gust_ms,temp_c", "{t:%Y-%m-%dT%H:%M:%S},{v:.4f},{g:.4f},18", 1),
        (
            "Date,Time,Wind Chill (°C),Wind Run (km),Avg Wind Speed (km/h),High Wind Speed (km/h)",
            "{t:%m/%d/%Y},{t:%I:%M %p},14.0,0.5,{v:.4f},{g:.4f}",
            1 / 3.6,
        ),
        (
            "TOA5,1,CR300,27855\nTIMESTAMP,RECORD,WindDir_Max,WS_ms_Avg,WS_ms_Max,WS_ms_TMx\n"
            "TS,RN,degrees,meters/second,meters/second,\n,,Max,Avg,Max,TMx",
            '"{t}",7,270,{v:.4f},{g:.4f},"{t}"',
            1,
        ),
        ("TIMESTAMP,WS_Min,WS_Avg,WS_Max,WS_Std\nTS,m/s,m/s,m/s,m/s", '"{t}",2.1,{v:.4f},{g:.4f},1.5', 1),
    ],
)
def test_a_stations_export(heading, row, size_ms):
    for minutes in (range(20), range(19, -1, -1)):
        record = read(station(heading, row, size_ms, minutes))
        assert record.time_s.tolist() == list(range(0, 1200, 60))
        assert record.speed_ms == pytest.approx(8 + np.arange(20) / 10, abs=0.002)
        assert record.gust_ms == pytest.approx(record.speed_ms + 4, abs=0.002)
        assert (record.header.start, record.interval_s[0]) == (NOON, 60)


@pytest.mark.parametrize(
    ("heading", "stamp", "start"),
    [
        ("epoch", "{unix}", NOON.replace(tzinfo=UTC)),
        ("Time (UTC)", "{t}", NOON.replace(tzinfo=UTC)),
        ("Time", "{t}+02:00", NOON.replace(hour=10, tzinfo=UTC)),
        ("Time", "01/02/2027 {t:%H:%M}", None),
    ],
)
def test_the_start_is_taken_where_it_reads_one_way(heading, stamp, start):
    assert read(station(f"{heading},Wind (m/s),Gust (m/s)", stamp + ",{v:.1f},{g:.1f}")).header.start == start


@pytest.mark.parametrize(
    ("heading", "says", "options"),
    [
        ("Time,Wind,Gust", "--speed-unit", {"speed_unit": "m/s"}),
        ("Time,Wind (Bft),Gust (Bft)", "--speed-unit", {"speed_unit": "m/s"}),
        ("Time,North (m/s),South (m/s)", "--column wind", {"columns": {"wind": "North"}}),
        ("Time,A,B", "--column wind", {"columns": {"wind": "2"}, "speed_unit": "m/s"}),
    ],
)
def test_what_reads_two_ways_is_refused_until_it_is_said(heading, says, options):
    text = station(heading, "{t},{v:.1f},{g:.1f}")
    with pytest.raises(AnchorlogError, match=says):
        read(text)
    assert read(text, **options).speed_ms[0] == 8


PLAIN = ("Time,Wind (m/s),Gust (m/s)", "{t},{v:.1f},{g:.1f}")


@pytest.mark.parametrize("stamp", ["2027-06-25 11:00:00", "2027-06-25 15:00:00", "??", "2027-06-25 12:09:00"])
def test_a_row_whose_time_is_wrong_keeps_its_gust(stamp):
    text = station(*PLAIN, gust_ms=lambda minute: 25 if minute == 10 else 12)
    assert judged(text.replace("2027-06-25 12:10:00", stamp)).verdict == "exceeded"


@pytest.mark.parametrize(("clock", "step_min"), [("%H:%M", 1), ("%H:%M", 10), ("%H:%M:%S", 10)])
def test_a_bare_clock_from_midnight_is_no_stopwatch(clock, step_min):
    text = station("Time,Wind (m/s)", "{t:" + clock + "},7.5", minutes=range(720, 1440, step_min))
    assert read(text).time_s[1] == 60 * step_min
    assert read("Time (mm:ss),Wind (m/s)\n0:00,5.1\n0:01,5.2\n0:02,5.3\n").time_s[1] == 1


def test_a_clock_that_jumps_back_leaves_a_gap():
    assert judged(station(*PLAIN)).verdict == "within"
    assert judged(station(*PLAIN, minutes=[*range(20), *range(5, 20)])).verdict == "incomplete"


@pytest.mark.parametrize(("gust_ms", "verdict"), [(10, "within"), (20, "incomplete"), (25, "exceeded")])
def test_without_ten_minute_means_only_gusts_under_the_means_limit_show_calm(gust_ms, verdict):
    def gusts(minute):
        return gust_ms + minute % 7 / 10

    assert judged(station("Time,Gust (m/s)", "{t},{g:.1f}", gust_ms=gusts)).verdict == verdict
    assert judged(station(PLAIN[0], "{t},7,{g:.1f}", minutes=range(0, 600, 30), gust_ms=gusts)).verdict == verdict


def logger(speeds_ms, heading="Wind (m/s)", rate_hz=1):
    return f"Time (s),{heading}\n" + "".join(f"{n // rate_hz},{speed}\n" for n, speed in enumerate(speeds_ms))


def test_means_that_are_logged_each_second_are_no_gusts():
    assert judged(logger(breeze(900))).verdict == "within"
    for text in (logger(breeze(900), "Wind 10-min mean (m/s)"), logger(np.repeat(breeze(15), 60))):
        result = judged(text)
        assert (result.verdict, result.gust_max_ms, result.gaps[0].cause) == ("incomplete", None, "no_gusts")


def test_rows_that_share_a_second_all_count():
    assert judged(logger(breeze(400) + [30, 30, 30, 6] * 3 + breeze(400), rate_hz=4)).gust_max_ms == pytest.approx(
        24, abs=0.8
    )


@pytest.mark.parametrize(
    ("seconds", "mean_ms", "verdict"),
    [(0, 8, "incomplete"), (2, 8, "incomplete"), (300, 8, "within"), (300, 16, "incomplete")],
)
def test_a_short_record(seconds, mean_ms, verdict):
    assert judged(logger(breeze(seconds, mean_ms) + [mean_ms])).verdict == verdict


def test_nought_throughout_is_pointed_out():
    assert [notice.code for notice in judged(logger([0] * 900)).warnings] == ["anemometer_never_moved"]


def gps(body):
    return b"$%s*%s\r\n" % (body.encode(), checksum(body.encode()))


MIDNIGHT = datetime(2027, 6, 25, 23, 59, 55, tzinfo=UTC)
FRONTS = {
    "ZDA": lambda at: gps(f"GPZDA,{at:%H%M%S}.00,{at:%d,%m,%Y},00,00"),
    "RMC": lambda at: gps(f"GNRMC,{at:%H%M%S},A,5609.0,N,01012.0,E,0.0,0.0,{at:%d%m%y},,"),
    "stamp": lambda at: f"{at:%Y-%m-%dT%H:%M:%S}Z ".encode(),
    "unix ms": lambda at: b"%d;N;" % (1000 * at.timestamp()),
    "tag block": lambda at: b"\\s:mast,c:%d*00\\" % at.timestamp(),
    "GGA": lambda at: gps(f"GPGGA,{at:%H%M%S},5609.0,N,01012.0,E,1,08,0.9,10,M,40,M,,"),
    "monitor": lambda at: f"{at:%H:%M:%S}.000 -> ".encode(),
}


def nmea(front):
    return b"".join(front(MIDNIGHT + timedelta(seconds=n)) + sentence(5 + n) for n in range(10))


@pytest.mark.parametrize("form", FRONTS)
@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_raw_nmea_takes_its_time_from_whatever_gives_it(form, encoding):
    record = read(nmea(FRONTS[form]).decode().encode(encoding))
    assert (record.time_s.tolist(), record.speed_ms.tolist()) == (list(range(10)), list(range(5, 15)))
    assert record.header.start == (None if form in ("GGA", "monitor") else MIDNIGHT)


def test_nmea_with_no_time_needs_its_rate_and_a_spoilt_line_then_takes_its_time():
    text = nmea(lambda _: b"").replace(b"7.00", b"7.01")
    with pytest.raises(AnchorlogError, match="--rate"):
        read(text)
    assert read(text, rate_hz=2).time_s[-1] == 4.5


@given(
    st.sampled_from([*map(nmea, FRONTS.values()), station(*PLAIN).encode(), logger(breeze(20)).encode()]),
    st.lists(
        st.tuples(st.integers(0, 900), st.integers(0, 30), st.text("0123456789,.:-e\n$*", max_size=12)), max_size=4
    ),
)
def test_a_damaged_file_is_judged_or_refused(data, edits):
    for at, cut, inserted in edits:
        data = data[:at] + inserted.encode() + data[at + cut :]
    try:
        result = judged(data)
    except AnchorlogError as error:
        assert "wind" in str(error)
    else:
        assert np.all(np.diff(result.replays[0].time_s) >= 0) and result.as_dict()


HEADING, ROW = "Time,Wind (m/s),Gust (m/s)", "{t:%Y-%m-%d %H:%M:%S},{v:.1f},{g}"


@pytest.mark.parametrize("mark", ["-999.0", "999.9", "0.0", ">25", "--", ""])
def test_one_row_without_its_gust_is_a_gap_of_that_row(mark):
    result = judged(station(HEADING, ROW).replace(",13.0\n", f",{mark}\n"))
    assert (result.verdict, [(gap.start_s, gap.end_s) for gap in result.gaps]) == ("incomplete", [(540, 600)])


@pytest.mark.parametrize(("step_min", "gaps"), [(1, []), (10, [(1200, 1800)]), (60, [(7200, 10_800)])])
def test_a_missing_row_is_a_gap_if_it_would_have_told_of_five_minutes(step_min, gaps):
    rows = [f"{NOON + timedelta(minutes=step_min * row):%F %T},8.{row},12.{row}" for row in range(10) if row != 3]
    result = judged("\n".join(["Time,Wind (m/s),Gust (m/s)", *rows]))
    assert [(gap.start_s, gap.end_s) for gap in result.gaps] == gaps


def test_a_column_of_gusts_that_copies_the_means_shows_none():
    assert judged(station(HEADING, ROW.replace("{g}", "{v:.1f}"))).verdict == "incomplete"


@pytest.mark.parametrize(("before_ms", "verdict"), [(14, "exceeded"), (27, "within")])
def test_a_rise_in_the_days_highest_gust_is_a_gust(before_ms, verdict):
    row = "{t:%Y-%m-%d %H:%M:%S},{v:.1f},13.0,{g}"
    text = station(f"{HEADING},Max daily gust (m/s)", row, gust_ms=lambda minute: before_ms if minute < 9 else 27)
    assert judged(text).verdict == verdict


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("STATIONS_ID;MESS_DATUM;FF_10;FX_10;eor", "44;{t:%Y%m%d%H%M};{v:.1f};{g:.1f};eor"),
        ("timestamp,wind_avg,wind_gust,wind_interval", "{unix},{v:.1f},{g:.1f},3"),
        ("\t\tWind\tHi\nDate\tTime\tSpeed\tSpeed", "{t:%d/%m/%y\t%H:%M}\t{v:.1f}\t{g:.1f}"),
    ],
)
def test_exports_that_state_no_unit_need_only_that(heading, row):
    record = read(station(heading, row, minutes=range(50, 70)), speed_unit="m/s")
    assert (record.time_s[-1], record.speed_ms[0], record.gust_ms[0]) == (19 * 60, 13, 17)


def test_a_spreadsheets_count_of_days_gives_the_start():
    rows = [f"{45_292.5 + minute / 1440:.8f},8,{12 + minute / 10}" for minute in range(20)]  # 45292 is 1 January 2024
    assert read("\n".join([HEADING, *rows])).header.start == datetime(2024, 1, 1, 12)
