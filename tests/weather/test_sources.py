import asyncio
import json
import os
import socket
import sys

import aiohttp
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorcore.wind import WindMonitor
from anchorcore.windnmea import sentence
from anchorlog import AnchorlogError
from anchorlog.live.mock_weather import mock_anemometer
from anchorlog.live.wind import source
from anchorlog.live.wind.ecowitt import Uploads
from anchorlog.live.wind.kinds import KINDS, is_wind_source, wind_source
from anchorlog.live.wind.source import WindSample
from anchorlog.live.wind.tempest import Station
from tests.weather.running import free_port, running, until
from tests.weather.winds import BELTS


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(source, "RETRY_S", 0.05)


def heard(text, scenario):
    """Run the source beside `scenario(samples, troubles)`, and give its samples."""
    samples, troubles = [], []

    async def both():
        async with running(wind_source(text).run(samples.append, troubles.append)):
            await scenario(samples, troubles)

    asyncio.run(both())
    return samples


def send_udp(port, data):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(data, ("127.0.0.1", port))


@pytest.mark.parametrize("kind", ["nmea-udp", "tempest", "ecowitt"])
def test_nothing_listens_beyond_loopback_unless_it_is_written(kind):
    assert "127.0.0.1:" in wind_source(kind).address
    assert wind_source(f"{kind}:4000").address.endswith("127.0.0.1:4000")
    assert wind_source(f"{kind}:0.0.0.0:4000").address.endswith("0.0.0.0:4000")


@pytest.mark.parametrize("text", ["davis:1", "nmea:", "nmea:COM5@fast", "nmea-tcp:a..b", "tempest:0", "ecowitt:1.2.3"])
def test_a_bad_source_is_refused_by_name(text):
    with pytest.raises(AnchorlogError, match="The wind source"):
        wind_source(text)
    assert not is_wind_source("COM5")


@given(st.sampled_from(list(KINDS)), st.text("0123456789.:#@/al ", max_size=20) | st.text())
def test_any_text_is_a_source_or_a_refusal(kind, rest):
    try:
        assert wind_source(f"{kind}:{rest}").address
    except AnchorlogError as error:
        assert "Write" in str(error)


def test_the_mock_anemometer_is_read_over_tcp():
    with mock_anemometer(lambda _: 7.5, rate_hz=50) as text:
        samples = heard(text, lambda samples, _: until(lambda: len(samples) > 2))
    assert {sample.speed_ms for sample in samples} == {7.5}


def test_tcp_comes_back_by_itself_and_spreads_readings_that_were_held_up():
    port = free_port()

    async def held_up(_, writer):
        await asyncio.sleep(0.4)
        writer.write(b"".join(map(sentence, [5, 25, 25, 5])))
        writer.close()

    async def scenario(samples, troubles):
        await until(lambda: troubles)
        assert "Connection refused" in troubles[0]
        async with await asyncio.start_server(held_up, "127.0.0.1", port):
            await until(lambda: "closed the connection" in troubles[-1])

    ages_s = [sample.age_s for sample in heard(f"nmea-tcp:127.0.0.1:{port}", scenario)[:4]]
    assert ages_s == pytest.approx([3 * ages_s[2], 2 * ages_s[2], ages_s[2], 0]) and ages_s[2] > 0.05


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_serial_port_is_read_until_it_is_unplugged():
    device, port = os.openpty()

    async def scenario(samples, troubles):
        await until(lambda: os.write(device, sentence(9)) and samples)
        os.close(device)
        await until(lambda: troubles)

    assert heard(f"nmea:{os.ttyname(port)}@9600", scenario)[0].speed_ms == 9
    os.close(port)


def test_udp_takes_a_sentence_without_its_line_end_and_says_when_it_is_void():
    port = free_port(socket.SOCK_DGRAM)

    async def scenario(samples, troubles):
        send_udp(port, sentence(9).strip())
        send_udp(port, sentence(None))
        await until(lambda: troubles)
        assert "void" in troubles[0]

    assert heard(f"nmea-udp:{port}", scenario) == [WindSample(9), WindSample(None)]


def tempest(kind, serial="ST-1", **fields):
    return json.dumps({"serial_number": serial, "type": kind, "hub_sn": "HB-1"} | fields).encode()


def test_a_tempest_is_heard_over_udp():
    port = free_port(socket.SOCK_DGRAM)

    async def scenario(samples, _):
        send_udp(port, tempest("rapid_wind", "ST-2", ob=[100, 1.0, 128]))
        send_udp(port, tempest("rapid_wind", ob=[100, 2.3, 128]))
        await until(lambda: samples)

    assert heard(f"tempest:{port}#st-1", scenario) == [WindSample(2.3)]


def test_a_tempests_repeats_lost_gusts_failure_and_neighbour():
    samples, troubles = [], []
    station = Station(None, samples.append, troubles.append)
    for message in [
        tempest("hub_status", "HB-1"),
        *[tempest("rapid_wind", ob=[100, 8.0, 128])] * 2,
        tempest("obs_st", obs=[[101, 1, 5, 8.0, 128, 3]]),
        tempest("obs_st", obs=[[161, 1, 5, 21.0, 128, 3]]),
        tempest("device_status", sensor_status=0x40),
        tempest("rapid_wind", ob=[163, 0, 0]),
        tempest("device_status", sensor_status=0),
        tempest("rapid_wind", "ST-2", ob=[166, 1, 0]),
        tempest("rapid_wind", ob=[166, 9, 0]),
    ]:
        station.hear(message)
    assert samples == [WindSample(8), WindSample(None, 21), WindSample(None)]
    assert "failed" in troubles[0] and "ST-1 and ST-2" in troubles[-1]


def test_an_ecowitt_upload_counts_and_a_web_pages_does_not():
    port = free_port()
    upload = {"PASSKEY": "A1", "windspeedmph": "10", "windgustmph": "20", "interval": "16"}

    async def scenario(samples, troubles):
        async with aiohttp.ClientSession(f"http://127.0.0.1:{port}") as session:
            await session.post("/data/report/", data=upload)
            await session.post("/", data=upload, headers={"Origin": "null"})
            await session.get("/favicon.ico")
            await session.get("/update.php", params={"ID": "x", "windspeedmph": "-9999", "windgustmph": "-9999"})
        assert "no wind" in troubles[0]

    assert heard(f"ecowitt:{port}", scenario) == [WindSample(4.4704, 8.9408, 16_000), WindSample(None, None, 60_000)]


def test_a_peak_between_uploads_shows_in_the_days_highest_gust():
    uploads = Uploads()
    samples = [
        uploads.sample({"windspeedmph": "5", "windgustmph": "10", "maxdailygust": daily}, 30 * number)
        for number, daily in enumerate(["40", "40", "50", "10"])
    ]
    assert [sample.gust_ms / 0.44704 for sample in samples] == pytest.approx([10, 10, 50, 10])
    assert samples[-1].interval_ms == 30_000


NUMBERS = st.lists(st.none() | st.floats() | st.integers() | st.text(max_size=2), max_size=5)
KEYS = st.sampled_from(["windspeedmph", "windgustmph", "maxdailygust", "interval"])


@given(
    st.sampled_from(["rapid_wind", "obs_st", "device_status"]),
    NUMBERS,
    st.binary(max_size=50),
    st.dictionaries(KEYS, st.text(max_size=6) | st.floats().map(str)),
)
def test_whatever_a_station_sends_the_rule_can_take(kind, numbers, noise, fields):
    monitor, samples = WindMonitor({"stages": [BELTS]}), [Uploads().sample(fields, 0)]
    station = Station(None, samples.append, print)
    station.hear(noise)
    station.hear(tempest(kind, ob=numbers, obs=[numbers]))
    for sample in samples:
        monitor.add(1000, sample.speed_ms, sample.gust_ms, sample.interval_ms)
        assert monitor.meter.gust_ms is None or 0 <= monitor.meter.gust_ms <= 120
