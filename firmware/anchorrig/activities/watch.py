"""The watch on a stand: its acceleration against its vibration limit."""

from anchorcore.alarm import (
    DEFAULT_ACTION,
    DEFAULT_LIMIT_PCT_G,
    DIRECTIONS,
    GAP_S,
    GUIDANCE_PCT_G,
    WARNING_SHARE,
    Monitor,
)
from anchorcore.band import RIG_BITS
from anchorcore.folding import const
from anchorrig import screen
from anchorrig.activities.dialogs import Number
from anchorrig.activities.motion import SAMPLES_PER_PASS, Samples, choose_place, stand_keys
from anchorrig.activities.watch_flow import Ready, card_room, keep_watch, watch_header
from anchorrig.activities.watching import CALM_WORDS, Watch
from anchorrig.recording import MotionRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

FRESH_MS = const(1000)
BLOCKS_PER_S = 2.6
_NO_SENSOR = ("NO SENSOR", "The stand is not being watched. Check the sensor.")


def watch_stand(rig: "Rig") -> "Flow":
    """From the menu to the summary."""
    job_id, stand, position = yield from choose_place(rig)
    if position is None:
        return
    if job_id is None:
        note = "Agree it beforehand: 10 to 20 is usual."
        stand["limit_pct_g"] = yield Number(rig, "Limit", int(DEFAULT_LIMIT_PCT_G), "%g", (1, 50), (1,), note)
        if stand["limit_pct_g"] is None:
            return
    words = "Clamp the box to the frame, never to a deck board."
    if stand["limit_pct_g"] > GUIDANCE_PCT_G[1]:
        words = f"Guidance says {GUIDANCE_PCT_G[1]} at most! Clamp the box to the frame."
    watch = {"job": job_id, "stand": stand, "position": position, "series": ""}
    if (yield Ready(rig, watch, f"{stand['limit_pct_g']:g} %g", f"{words} {card_room(rig, BLOCKS_PER_S)}")):
        yield from keep_watch(rig, watch, StandWatch)


class StandWatch(Watch):
    kind = "stand"
    parts = ("accel",)
    calls = dict.fromkeys(DIRECTIONS + ("exceeded",), "OVER LIMIT")
    troubles = {
        "sensor": _NO_SENSOR,
        "no_data": _NO_SENSOR,
        "sensor_moved": ("BOX MOVED", "The stand is not being watched. PAUSE, clamp the box, then GO ON."),
        "wrong_scale": ("BAD SCALE", "Gravity reads wrong, so the level does too. STOP and calibrate."),
    }
    exceeding = DIRECTIONS
    unit = "%g"
    highest_key = "highest_pct_g"

    def __init__(self, rig: "Rig", watch: dict, log_id: bytes) -> None:
        self._header = header = watch_header(watch, self.kind)
        header.update(stand_keys(watch["stand"]))
        header["gravity"] = watch.get("gravity") if watch["resumes"] else None
        self._samples = Samples(rig)
        self._sampled_ms = rig.now_ms
        self._period_ns = self._samples.sensor.period_ns
        self.monitor = Monitor(1e9 / self._period_ns, header["limit_pct_g"], header["measure"], bits=RIG_BITS)
        self.monitor.mounting.reference = header["gravity"]
        self._motion_log = MotionRecording(rig, header, log_id)
        super().__init__(rig, watch, self._motion_log, self.monitor.latch)

    @property
    def state(self) -> str:
        return self.monitor.state

    @property
    def level(self) -> "float | None":
        return None if self.monitor.fault else self.monitor.level_pct_g

    @property
    def limit(self) -> float:
        return self.monitor.limit_pct_g

    def take_samples(self) -> bool:
        samples, left = self._samples, SAMPLES_PER_PASS
        while left and samples.take():
            left -= 1
            if samples.sensor.after_gap:
                self._note_gap((self.rig.now_ms - self._sampled_ms) / 1000)
            self._motion_log.add(samples.sensor)
            if self.monitor.add_whole(samples.x, samples.y, samples.z):
                self._follow_rate()
                self.decide()
        if left < SAMPLES_PER_PASS:
            self._sampled_ms = self.rig.now_ms
        return not left

    def tick(self) -> None:
        if self.rig.now_ms - self._sampled_ms > FRESH_MS:
            self.monitor.lost(self.monitor.fault or ("sensor" if self._samples.sensor.fault else "no_data"))

    def decide(self) -> None:
        self.fault = "sensor_stuck" if self.monitor.frozen and not self._samples.sensor.fault else None
        super().decide()

    def remind(self) -> None:
        super().remind()
        if self.monitor.mounting.moved:
            self.log.event("still_moved")

    def take_up(self, events: "list[dict]") -> None:
        """A box that fell, and was set upright on the ground, lies just as it did on the frame."""
        super().take_up(events)
        if any(event["event"] == "still_moved" or event.get("cause") == "sensor_moved" for event in events):
            self.monitor.mounting.moved = True
            self.latch.set("sensor_moved", True, 0)

    def action(self) -> str:
        return self._header["action"] or DEFAULT_ACTION

    def calm_rows(self) -> "list[tuple]":
        levels, level_pct_g = self.monitor.levels, self.monitor.level_pct_g
        direction = "vertical" if levels.vertical_pct_g >= levels.horizontal_pct_g else "sideways"
        word = "WAIT" if self._samples.sensor.fault else CALM_WORDS[self.state]
        return [
            self.top_line(self._header["stand"], screen.shorten(self._header["position"], 12)),
            screen.figure(f"{level_pct_g:.1f}", "%g", f"limit {self.limit:g}", direction),
            screen.gauge(level_pct_g / self.limit, WARNING_SHARE),
            screen.word(word, word == "WARNING"),
        ]

    def reading(self) -> dict:
        levels = self.monitor.levels
        blind = self.monitor.fault or self.state == "starting"
        return {
            "stand": self._header["stand"],
            "vertical_pct_g": None if blind else levels.vertical_pct_g,
            "horizontal_pct_g": None if blind else levels.horizontal_pct_g,
            "limit_pct_g": self.limit,
            "measure": self._header["measure"],
            "action": self._header["action"],
            "beat_hz": None if blind else levels.beat_hz,
        }

    def _note_gap(self, gap_s: float) -> None:
        self.monitor.gap(gap_s)
        if gap_s > GAP_S:
            self.log.note_gap()

    def _follow_rate(self) -> None:
        period_ns = self._samples.sensor.period_ns
        if abs(period_ns - self._period_ns) > 10000:
            self._period_ns = period_ns
            self.monitor.set_rate(1e9 / period_ns)
