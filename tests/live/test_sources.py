import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorlog.errors import AnchorlogError
from anchorlog.job.load import load_job
from anchorlog.live.clock import WatchClock
from anchorlog.live.sources import parse_sources
from anchorlog.live.stand import Agreement, Agreements
from tests.live.virtual import VirtualWatch, archived_logs

NORTH = '[job]\nid = "gala"\n[stands.north]\nlimit = "15 %g"\naction = "Stop"\npositions = ["row 0", "top"]\n'
SOUTH = '[stands.south]\nlimit = "12 %g"\nmeasure = "peak"\npositions = ["top", "stairs"]\n'


def job_of(tmp_path, text):
    (tmp_path / "job.toml").write_text(text)
    return load_job(tmp_path / "job.toml")


@pytest.mark.parametrize(
    ("text", "name", "address", "is_phone"),
    [
        ("192.168.1.20:8080", None, "http://192.168.1.20:8080", True),
        (" top row = HTTP://192.168.1.20:8080/", "top row", "http://192.168.1.20:8080", True),
        ("192.168.1.20/", None, "http://192.168.1.20:80", True),
        ("x=1=Annas-iPhone.local", "x=1", "http://annas-iphone.local:80", True),
        ("front=COM12", "front", "COM12", False),
        ("/dev/cu.usbmodem101", None, "/dev/cu.usbmodem101", False),
        (r"\\.\COM12", None, r"\\.\COM12", False),
        ("a=socket://127.0.0.1:7000?logging=debug", "a", "socket://127.0.0.1:7000?logging=debug", False),
    ],
)
def test_sources_as_people_type_them(text, name, address, is_phone):
    (spec,) = parse_sources([text])
    assert (spec.name, spec.address, bool(spec.phone_host)) == (name, address, is_phone)


@pytest.mark.parametrize(
    "texts",
    [
        [""],
        ["front"],
        ["front="],
        ["https://192.168.1.20"],
        ["192.168.1:8080"],
        ["192.168.1.20:99999"],
        ["http://user@192.168.1.20"],
        ["192.168.1.20/control?cmd=clear"],
        ["a=COM3", "a=COM4"],
        ["192.168.1.20:80", "http://192.168.1.20/"],
    ],
)
def test_what_is_no_source_is_refused(texts):
    with pytest.raises(AnchorlogError):
        parse_sources(texts)


@given(st.text() | st.text("htp:/=.019COM[]@ ", max_size=20))
def test_any_text_is_a_source_or_an_error(text):
    try:
        assert parse_sources([text])[0].address
    except AnchorlogError as error:
        assert "neither" in str(error) or "Shorten" in str(error)


def test_a_position_finds_its_stand(tmp_path):
    job = job_of(tmp_path, NORTH + SOUTH)
    agreements = Agreements(job, None, None, None)
    south = Agreement(stand="south", limit_pct_g=12, measure="peak")
    assert agreements.place("Stairs") == ("stairs", south)
    assert agreements.place("south/top") == ("top", south)
    assert Agreements(job, "south", None, None).place("top") == ("top", south)
    with pytest.raises(AnchorlogError, match="north or south"):
        agreements.place("top")
    with pytest.raises(AnchorlogError, match="north, south"):
        Agreements(job, "east", None, None)


def test_options_come_before_the_job(tmp_path):
    _, agreed = Agreements(job_of(tmp_path, NORTH), None, "0.08 g", "Lights on").place("top")
    assert (agreed.limit_pct_g, agreed.action) == (8, "Lights on")


def test_the_jobs_limit_governs_and_is_logged_and_a_missing_position_is_named(tmp_path):
    watch = VirtualWatch(tmp_path / "a.db", job=job_of(tmp_path, NORTH))
    watch.phone.vertical_pct_g = lambda _: 13.0
    assert watch.run(12)[-1] == "warning"
    assert watch.view()["orders"] == [{"subject": "north", "action": "Stop"}]
    assert "also lists top" in watch.watch.view()["notices"][0]
    watch.finish()
    header = archived_logs(watch.archive)["row 0"].recorded
    assert [header[key] for key in ("job", "stand", "limit_pct_g", "action")] == ["gala", "north", 15, "Stop"]


def test_a_job_without_an_id_is_pointed_out(tmp_path):
    watch = VirtualWatch(tmp_path / "a.db", job=job_of(tmp_path, "[stands.north]"))
    assert "no id" in watch.watch.notices()[0]


def test_the_clock_counts_a_laptops_sleep_and_never_runs_back(monkeypatch):
    now = {"monotonic": 100.0, "time": 5000.0}
    for name in now:
        monkeypatch.setattr(f"anchorlog.live.clock.time.{name}", lambda name=name: now[name])
    clock = WatchClock()
    now.update(monotonic=101.0, time=5601.0)
    assert clock() == 601
    now.update(monotonic=102.0, time=1000.0)
    assert clock() == 602


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("udp:21131", "nmea-udp:PORT"),
        ("north=UDP:127.0.0.1:21131", "nmea-udp:PORT"),
        ("udp://127.0.0.1:21131", "nmea-udp:PORT"),
        ("nmeaudp:21131", "nmea-udp:PORT"),
        ("nmea_udp:21131", "nmea-udp:PORT"),
        ("udp-nmea:21131", "nmea-udp:PORT"),
        ("tcp:10110", "nmea-tcp:HOST:PORT"),
        ("serial:COM5", "nmea:COM5"),
        ("com:5", "nmea:COM5"),
        ("nema:10110", "nmea:COM5"),
        ("weatherflow:50222", "tempest"),
        ("ecowit:8080", "ecowitt"),
    ],
)
def test_a_near_miss_of_an_anemometers_kind_is_refused_with_the_right_spelling(text, right):
    with pytest.raises(AnchorlogError, match=f"write {right}"):
        parse_sources([text])


@pytest.mark.parametrize("text", ["udp.local:8080", "http://udp:8080", "annas-phone:8080"])
def test_a_phone_may_still_have_a_short_name(text):
    assert parse_sources([text])[0].phone_host
