"""One log of a phone: its samples are recorded, put to the rig's rule, and inspected as the verdict will."""

from typing import Any

import numpy as np

from anchorcore import logformat
from anchorcore.alarm import DOUBTS, Monitor
from anchorcore.mounting import Mounting
from anchorlog.live.channel import Channel, Reading
from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import Mount
from anchorlog.live.log import PHONE_SAMPLE, LiveLog
from anchorlog.live.stand import stand_reading
from anchorlog.live.states import Cause, State
from anchorlog.records import Floats, MotionChunk
from anchorlog.units import GRAVITY_MS2
from anchorlog.vibration.resample import MIN_RATE_HZ, Resampler, estimate_rate_hz
from anchorlog.vibration.soundness import Flaw, Inspector

MAX_RATE_HZ = 2000.0
_RATE_STEPS = 40  # the rate is judged over so many samples
_RECENT_S = 2.0
_FLAW_WORDS = {
    "gap": "samples missing",
    "patchy": "samples full of holes",
    "frozen": "sensor fault",
    "clipped": "sensor at the end of its range",
    "too_slow": f"under {MIN_RATE_HZ:.0f} samples a second",
}
_SHORTAGES = ("too_slow", "patchy")  # these could hide an exceedance: they may raise the alarm, but never show green


class PhoneJudge:
    """It sees exactly the samples that are logged, so that `vibration` finds the same."""

    def __init__(self, channel: Channel, header: dict[str, Any], clock: WatchClock) -> None:
        self.log = LiveLog(dict(header), logformat.PHONE_SAMPLES, PHONE_SAMPLE.itemsize)
        self.earlier: Mount | None = Mount()  # None until the logs from before a restart have been read
        self._mount_taken = self._mount_logged = False
        self._channel = channel
        self._clock = clock
        self._inspector = Inspector(None, origin_s=0.0)
        self._flawed_until_s: dict[str, float] = {}
        self._rule: tuple[Resampler, Monitor] | None = None
        self._first = np.empty((0, 4))  # the first second of samples, which tells their rate

    def add(self, time_s: Floats, accel_ms2: Floats, lag_s: float, live: bool) -> None:
        """`lag_s` leads from the samples' time to the watch's. Only `live` samples are shown."""
        if self.log.origin_s is None:
            self.log.begin(float(time_s[0]), self._clock.moment(time_s[0] + lag_s))
        origin_s = self.log.origin_s or 0.0
        rows = np.empty(len(time_s), PHONE_SAMPLE)
        rows["time_s"], rows["accel_ms2"] = time_s - origin_s, accel_ms2
        if self.log.add_samples(rows.tobytes()):
            self._inspector.add(MotionChunk(time_s - origin_s, accel_ms2))
        shortage = self._inspect(origin_s + lag_s)
        if shortage:
            self._channel.problem = f"The phone sends too little: {_FLAW_WORDS[shortage.code]}."
        self._judge(time_s, accel_ms2, lag_s, shown=live and not shortage)

    @property
    def rate_hz(self) -> float | None:
        """The phone's own, once it is known."""
        return self._rule[1].levels.rate_hz if self._rule else None

    @property
    def needs_new_log(self) -> bool:
        """Whether this log can prove no more, whatever the phone sends from now on."""
        return bool(self._channel.proof.doubts) or any(self._channel.holds(Cause(doubt)) for doubt in DOUBTS)

    def _inspect(self, origin_s: float) -> Flaw | None:
        """Tell the page of each flaw as it comes. Gives one that keeps the present reading from counting."""
        channel, end_s = self._channel, self._inspector.end_s
        flaws = [flaw for flaw in self._inspector.flaws() if flaw.code != "too_short"]
        channel.proof.doubts = [_words(flaw) for flaw in flaws if flaw.spans is None]
        for flaw in flaws:
            known_s = self._flawed_until_s.get(flaw.code, -np.inf)
            for span in (span for span in flaw.spans or [] if span.end_s > known_s):
                self._flawed_until_s[flaw.code] = span.end_s
                counts = channel.proof.spoil(_words(flaw), origin_s + span.start_s, origin_s + span.end_s)
                has_own_alarm = flaw.code == "frozen" or channel.holds(Cause.NO_DATA) or channel.proof.doubts
                if counts and span.start_s > known_s + _RECENT_S and not has_own_alarm:
                    channel.sound(Cause.FLAW, origin_s + span.start_s)
        lasting = (flaw for flaw in flaws if not flaw.spans or flaw.spans[-1].end_s > end_s - _RECENT_S)
        return next((flaw for flaw in lasting if flaw.code in _SHORTAGES), None)

    def _judge(self, time_s: Floats, accel_ms2: Floats, lag_s: float, shown: bool) -> None:
        channel = self._channel
        if self._rule is None:
            self._first = np.vstack([self._first, np.column_stack([time_s, accel_ms2])])
            time_s, accel_ms2 = self._first[:, 0], self._first[:, 1:]
            if len(time_s) <= _RATE_STEPS or time_s[-1] - time_s[0] < 1:
                if shown:
                    channel.show(Reading(State.STARTING), time_s[-1] + lag_s)
                return
            rate_hz = min(estimate_rate_hz(time_s), MAX_RATE_HZ)
            self._rule = (
                Resampler(rate_hz),
                Monitor(rate_hz, self.log.header["limit_pct_g"], self.log.header["measure"]),
            )
        resampler, monitor = self._rule
        self._follow_mount(monitor.mounting, float(time_s[-1]))
        for chunk in resampler.add(time_s, accel_ms2):
            monitor.gap(chunk.gap_s)
            for at_s, (x_g, y_g, z_g) in zip(chunk.time_s.tolist(), (chunk.axes.T / GRAVITY_MS2).tolist(), strict=True):
                if monitor.add(x_g, y_g, z_g):
                    for event, cause in monitor.take_events():
                        channel.set(Cause(cause), event != "alarm_end", at_s + lag_s)
                    (channel.show if shown else channel.record)(self._reading(monitor), at_s + lag_s)

    def take_up(self, earlier: Mount) -> None:
        """A phone that fell lies as still on the ground as it did on the frame."""
        self.earlier, self._mount_taken, self._mount_logged = earlier, False, False

    def _follow_mount(self, mounting: Mounting, time_s: float) -> None:
        if self.earlier is None:
            return
        if not self._mount_taken:
            mounting.moved = mounting.moved or self.earlier.moved
            mounting.reference = self.earlier.gravity or mounting.reference
            self._mount_taken = True
        if mounting.reference and not mounting.moved and not self._mount_logged:
            self.log.add_event(time_s, {"event": "mounted", "gravity": mounting.reference})
            self._mount_logged = True

    def _reading(self, monitor: Monitor) -> Reading:
        state, levels = State(monitor.state), monitor.levels
        if monitor.fault:
            return Reading(state)
        if state is State.OK and self.earlier is None:
            return Reading(State.STARTING)
        return stand_reading(state, levels.vertical_pct_g, levels.horizontal_pct_g, levels.beat_hz)


def _words(flaw: Flaw) -> str:
    return _FLAW_WORDS.get(flaw.code, flaw.code.replace("_", " "))
