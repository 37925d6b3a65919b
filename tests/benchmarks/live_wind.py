"""The wind on the live page: from a gust to Chromium and the mock phone, and the memory of a week's watch."""

import statistics
import sys
import tempfile
import time
from collections import deque
from pathlib import Path

from anchorlog.workflows.weather import check_weather
from tests.benchmarks.live import GROWTH_GOAL, OBSERVER, peak_memory_mb
from tests.live.running import chromium, wait_for
from tests.live.test_wind_page import site
from tests.live.virtual_wind import VirtualWind

DELAY_GOAL_S = 2.0
GUSTS, DAYS = 8, 7


def memory_holds(folder):
    """A reading a second on a virtual clock, with a call, its action and an all clear every six hours."""
    wind = VirtualWind(folder)
    wind.said, wind.phone.sent = deque(maxlen=1), deque(maxlen=1)
    name, memory_mb = wind.stages()[0]["name"], []
    for hour in range(24 * DAYS):
        for minute in range(60):
            wind.blow(60, 21.0 if (hour % 6, minute) == (0, 10) else 8.0)
            wind.save()
        wind.acknowledge("Ida")
        if hour % 6 == 0:
            assert wind.watch.wind.record_done(name, "Ida") and wind.watch.wind.all_clear(name, "Ida")
        memory_mb.append(peak_memory_mb())
    wind.finish()
    day_mb, week_mb = memory_mb[23], memory_mb[-1]
    print(f"peak memory: {day_mb:.1f} MB after a day, {week_mb:.1f} MB after {DAYS} (goal: {GROWTH_GOAL} times)")
    return week_mb <= GROWTH_GOAL * day_mb and check_weather(job=wind.job.path).verdict == "within"


def delays_hold(folder):
    """Each gust is just over the speed of the call, so it takes all its three seconds. A new watch meets each."""
    page_s, phone_s = [], []
    with chromium() as browser:
        for number in range(GUSTS):
            (folder / str(number)).mkdir()
            with site(folder / str(number)) as here, browser.new_page() as page:
                page.goto(here.process.address)
                wait_for(lambda: page.title().startswith("All 2"))
                page.evaluate(OBSERVER)
                here.speed_ms, third_second_s = 20.8, time.monotonic() + 3
                shown_s = wait_for(lambda: page.evaluate("window.shownAt")) / 1000 - time.time() + time.monotonic()
                page_s.append(shown_s - third_second_s)
                phone_s.append(wait_for(lambda: here.ntfy.received)[0].at_s - third_second_s)
    for where, delays_s in [("page", page_s), ("mock phone", phone_s)]:
        figures = f"median {statistics.median(delays_s):.2f} s, worst {max(delays_s):.2f} s of {len(delays_s)}"
        print(f"a gust's third second to the {where}: {figures} (goal: {DELAY_GOAL_S} s)")
    return max(page_s + phone_s) <= DELAY_GOAL_S


def main():
    with tempfile.TemporaryDirectory() as folder:
        return all([memory_holds(Path(folder)), delays_hold(Path(folder))])  # memory first: a peak never falls


if __name__ == "__main__":
    sys.exit(not main())
