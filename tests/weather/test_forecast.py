import asyncio
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorcore.wind import WindMonitor
from anchorlog import AnchorlogError
from anchorlog.live.forecast import ForecastClient
from anchorlog.live.mock_phone import served_in_thread
from anchorlog.live.mock_weather import MockForecast, hourly, met_reply
from anchorlog.readers.wind.met_forecast import read_forecast
from anchorlog.weather.forecast import Forecast, ForecastWatch, clearable
from anchorlog.weather.limits import SiteLimits
from tests.weather.running import running, until
from tests.weather.winds import breeze, rung

NOON = datetime(2027, 6, 12, 12, tzinfo=UTC)
SITE = SiteLimits(rungs=[rung()])


@pytest.mark.parametrize(("terrain", "gust_ms"), [("I", 21.8), ("II", 24.1), ("III", 25.3)])
def test_a_forecast_gust_has_the_lower_of_two_limits(terrain, gust_ms):
    [limit] = SiteLimits(rungs=[rung(terrain=terrain)]).for_forecast().limits
    assert limit.gust_ms == pytest.approx(gust_ms, abs=0.1)


def tick(watch, minutes, forecast):
    now = NOON + timedelta(minutes=minutes)
    watch.tick(60_000 * minutes, now, forecast and replace(forecast, confirmed=forecast.confirmed or now))
    return watch.state


def test_a_call_comes_at_its_lead_time_and_bars_the_all_clear_while_it_lasts():
    # 90 % of 15.77 m/s is 14.2. It is forecast for 17:00, so it may come just after 16:00.
    forecast = Forecast(issued=NOON, outlooks=hourly([5] * 5 + [14.3] + [5] * 10, start=NOON))
    watch, monitor = ForecastWatch(SITE.for_forecast(), required=True), WindMonitor(SITE.at_mast(7).for_rule())
    assert [tick(watch, minutes, forecast) for minutes in (0, 194)] == ["ok", "warning"]
    assert (watch.calls[0].act_by, watch.latch.alarm) == (NOON + timedelta(minutes=195), None)
    assert (tick(watch, 195, forecast), watch.latch.alarm) == ("action", "forecast")
    for second, speed_ms in enumerate(breeze(1900)):
        monitor.add(1000 * second, speed_ms)
    monitor.record_done("Tent")
    assert (tick(watch, 359, forecast), clearable([watch, monitor]), watch.latch.number) == ("action", [], 1)
    assert (tick(watch, 361, forecast), clearable([watch, monitor])) == ("action", ["Tent"])
    watch.all_clear()
    assert watch.state == "ok"


@pytest.mark.parametrize(
    ("minutes", "forecast"),
    [
        (1, None),
        (181, Forecast(issued=NOON, confirmed=NOON, outlooks=hourly([5] * 24, start=NOON))),
        (721, Forecast(issued=NOON, outlooks=hourly([5] * 24, start=NOON))),
        (20, Forecast(issued=NOON, outlooks=hourly([5] * 2, start=NOON))),
    ],
)
def test_a_stale_forecast_is_never_well_and_is_an_alarm_where_a_service_is_named(minutes, forecast):
    named, unnamed = (ForecastWatch(SITE.for_forecast(), required) for required in (True, False))
    assert (tick(named, minutes, forecast), named.latch.alarm) == ("stale_forecast", "stale_forecast")
    assert (tick(unnamed, minutes, forecast), unnamed.latch.alarm) == ("starting", None)


def test_the_client_keeps_the_terms_and_its_forecast_through_an_outage_and_a_restart(tmp_path):
    service = MockForecast(hourly([5, 6, 7]))
    with served_in_thread(service.application) as address:

        def client(contact="a@example.org", latitude=56.123456):
            return ForecastClient(address, latitude, 10.2, contact, tmp_path / "forecast.json")

        async def scenario():
            first, second, nameless = client(), client(), client(None, 57)
            await first.fetch()
            assert timedelta(minutes=29) < first.due - datetime.now(UTC) < timedelta(minutes=32)
            await first.fetch()
            service.status = 429
            await first.fetch()
            assert "429" in first.problem and first.latest.outlooks == service.outlooks
            async with running(second.run()), running(nameless.run()):
                await until(lambda: second.latest and nameless.problem)
            assert second.latest == first.latest
            assert "contact" in nameless.problem and nameless.latest is None
            return second

        restarted = asyncio.run(scenario())
        assert service.answered == [200, 304, 429]
    asyncio.run(restarted.fetch())
    assert "cannot be reached" in restarted.problem and restarted.latest


@given(st.integers(0, 500), st.integers(0, 9), st.sampled_from([b"", b"null", b"-", b"9e9", b"[]", b'"', b"\xff"]))
def test_a_damaged_reply_is_read_or_refused(at, cut, inserted):
    text = json.dumps(met_reply(hourly([5, 6, 7], start=NOON))).encode()
    try:
        forecast = read_forecast(text[:at] + inserted + text[at + cut :], "reply")
    except AnchorlogError as error:
        assert str(error).startswith("reply: ")
    else:
        assert all(0 <= one.mean_ms <= 120 and one.time.tzinfo for one in forecast.outlooks)
