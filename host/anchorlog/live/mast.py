"""An anemometer's channel: each sample is logged, and put to the rule at the mast's own height."""

import asyncio
from collections.abc import Callable
from typing import Any

from anchorcore import windlog
from anchorcore.wind import WindMonitor
from anchorlog.live.channel import Channel, Kind, Peak, Reading
from anchorlog.live.clock import WatchClock
from anchorlog.live.history import History
from anchorlog.live.log import LiveLog
from anchorlog.live.staged import Staged
from anchorlog.live.states import CALLS, CAUSE_WORDS, Cause, State
from anchorlog.live.wind.source import WindSample, WindSource
from anchorlog.weather.limits import Ladder, SiteLimits

AGAIN_S = 300.0  # an acknowledged call sounds again if a gust is over its limit this much later
TICK_S = 0.25
_STILL = "The anemometer stands still: a dead calm, or seized cups?"
_SPARE = (
    "Its height is taken to be {:g} m. To state its own, give each anemometer a table [weather.masts.NAME] "
    "with its height in the job, and start the watch again."
)
_HOUR_S, _STEP_S = 3600, 20


def make_wind_channel(channel: Channel) -> None:
    """It shows the last hour."""
    if channel.kind is not Kind.WIND:
        channel.kind, channel.unit, channel.history = Kind.WIND, "m/s", History(_HOUR_S, _STEP_S)


def spare_height_m(at_most_m: float | None, site: SiteLimits) -> float | None:
    """For a mast that the job does not list: that of the lowest structure, unless a stated mast is lower still."""
    return min(filter(None, [at_most_m, *(rung.height_m for rung in site.rungs)]), default=None)


class Mast(Staged):
    call = Cause.ACTION

    def __init__(
        self,
        channel: Channel,
        header: dict[str, Any],
        clock: WatchClock,
        record: Callable[[LiveLog], None],
        spare: bool,
    ) -> None:
        self.monitor = WindMonitor({"stages": []})
        super().__init__(channel, self.monitor, header, clock, record)
        make_wind_channel(channel)
        self._height_m = header["mast_m"]
        self.spare = spare  # the job does not list it, so nobody has stated its height
        self._means = History(_HOUR_S, _STEP_S)
        self._peaks: dict[str, Peak] = {}  # of gust and mean, in the wind that the alarm is about
        self._sampled_ms = 0
        self._read_s = self._sounding_s = clock()

    def _ladder_of(self, site: SiteLimits) -> Ladder:
        return site.at_mast(spare_height_m(self._height_m, site) if self.spare else self._height_m)

    def _restate_rule(self) -> None:
        self.monitor.set_ladder(self.ladder.for_rule())

    def add(self, sample: WindSample) -> None:
        """Log it and judge it. One that was held up gets its own time, though never before the last."""
        t_ms = self._sampled_ms = max(self._sampled_ms, self._part_ms, self._now_ms() - round(1000 * sample.age_s))
        packed = bytearray(windlog.WIND_SAMPLE_BYTES)
        windlog.pack_reading(packed, 0, t_ms - self._part_ms, sample.speed_ms, sample.gust_ms, sample.interval_ms)
        self._log.add_samples(bytes(packed))
        self.monitor.add(t_ms, sample.speed_ms, sample.gust_ms, sample.interval_ms)
        if sample.speed_ms is not None or sample.gust_ms is not None:
            self._read_s = self._clock()
            self._follow_peaks(self._start_s + t_ms / 1000)

    def _follow_peaks(self, at_s: float) -> None:
        """Only speeds that call for an action count: a lull is no alarm's cause."""
        meter, ahead = self.monitor.meter, [stage for stage in self.monitor.stages if not stage.excused]
        for name, speed_ms, limits_ms in (
            ("gust", meter.gust_ms, [stage.gust_ms for stage in ahead]),
            ("mean", meter.mean_ms, [stage.mean_ms for stage in ahead]),
        ):
            calls = speed_ms and ahead and speed_ms >= self.monitor.action_share * min(limits_ms)
            if speed_ms and calls and (name not in self._peaks or speed_ms > self._peaks[name].level):
                self._peaks[name] = Peak(speed_ms, at_s)

    def judge(self) -> Reading:
        """Let time pass, and sound what is new."""
        monitor, meter, channel, now_s = self.monitor, self.monitor.meter, self.channel, self._clock()
        monitor.tick(self._now_ms())
        peaks = [f"{name} {peak.words('m/s', self._clock)}" for name, peak in self._peaks.items()]
        earlier = "the call stands from earlier" if self.call in self.causes else ""  # else a call is the rig's own
        channel.facts = f"peak {', '.join(peaks)}" if peaks else earlier
        self.follow_rule()
        self._sound_again(now_s)
        if not set(CALLS).intersection(channel.waiting) and not any(stage.exceeded for stage in monitor.stages):
            self._peaks = {}
        channel.note("doubts", " ".join(doubt.message for doubt in self.ladder.doubts))
        channel.note("height", _SPARE.format(self.ladder.height_m) if self.spare and self.ladder.height_m else "")
        channel.note("still", _STILL if meter.still and not monitor.fault else "")
        fault = Cause(monitor.fault) if monitor.fault else None
        if fault:
            channel.proof.spoil(CAUSE_WORDS[fault].words, self._start_s + meter.fault_from_ms / 1000, now_s)
        if meter.mean_ms is not None:
            self._means.add(now_s, meter.mean_ms)
        figures = self._ladder_figures() | {
            "mean_ms": meter.mean_ms,
            "means_ms": self._means.levels(now_s),
            "height_m": self.ladder.height_m,
            "age_s": now_s - self._read_s,
        }
        silent = Cause.NO_DATA in (fault, self._fault)
        return Reading(self._unless_outdated(State(monitor.state)), meter.gust_ms, figures, silent=silent)

    def update(self) -> None:
        """Bring the channel up to what the rule says now."""
        reading = self.judge()
        self.channel.set_only(self.causes)
        self.channel.show(reading, self._clock())

    def _sound_again(self, now_s: float) -> None:
        channel = self.channel
        if Cause.EXCEEDED in channel.waiting or not channel.holds(Cause.EXCEEDED):
            self._sounding_s = now_s
        elif now_s - self._sounding_s >= AGAIN_S:
            channel.sound(Cause.EXCEEDED, now_s)


class Anemometer:
    """A mast that the laptop reads itself."""

    def __init__(self, source: WindSource, mast: Mast) -> None:
        self.channel = mast.channel
        self._mast = mast
        self._problem = ""
        self._source = source
        mast.monitor.meter.expect(source.interval_ms)

    async def run(self) -> None:
        """Read until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._source.run(self.take, self.trouble))
            while True:
                self._update()
                await asyncio.sleep(TICK_S)

    def close(self) -> None:
        """End the log."""
        self._mast.close()

    def take(self, sample: WindSample) -> None:
        """A gust is judged at once, not at the next tick."""
        self._mast.add(sample)
        if sample.speed_ms is not None or sample.gust_ms is not None:
            self._problem = ""
        self._update()

    def trouble(self, problem: str) -> None:
        """Why nothing comes. It shows at once, though the alarm waits for the rule."""
        self._problem = problem

    def _update(self) -> None:
        self.channel.problem = self._problem
        self._mast.update()
        self.channel.note("trouble", "" if self.channel.holds(Cause.NO_DATA) else self._problem)
