"""The watch on the wind: an anemometer against the job's ladder of stages. See docs/method-wind.md."""

from anchorcore import windmeter
from anchorcore.folding import const
from anchorcore.wind import WindMonitor
from anchorcore.windstages import ACTION, CLEAR_MS, EXCEEDED
from anchorrig import screen
from anchorrig.activities.dialogs import Menu, Message
from anchorrig.activities.watch_flow import Ready, card_room, keep_watch, watch_header
from anchorrig.activities.watching import CALM_WORDS, NO_ACTION, NO_RECORD, Question, Watch
from anchorrig.drivers.ds3231 import minutes_since_2000
from anchorrig.recording import WindRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorcore.windstages import Stage
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

BLOCKS_PER_S = 1.1
OFFERED_MS = const(4000)  # of readings, in each live reply
MOST_OFFERED = const(20)
LONG_BREAK_MIN = const(60)  # after it, what was done may have been undone
WORDS = {"secured": "OUT OF USE", "unproven": "UNPROVEN"}
_FAULTS = {
    windmeter.NO_DATA: "wind_silent",
    windmeter.NO_GUSTS: "wind_slow",
    windmeter.SLOWED: "wind_slow",
    windmeter.STUCK: "wind_stuck",
}
_TOO_SLOW = ("NO GUSTS", "Readings come too seldom to show a gust. Check cable and sensor.")
_CALL_UNKNOWN = "The last log is missing. A call may still stand: ask who is in charge."


def watch_wind(rig: "Rig") -> "Flow":
    """From the menu to the summary."""
    job = rig.job or {}
    wind = job.get("wind") or {}
    masts = wind.get("masts")
    if not masts:
        yield Message(
            rig, "NO LIMITS", "The wind's limits come with a job. Load one that has them: anchorlog rig load."
        )
        return
    index = (yield Menu(rig, "Mast", [mast["name"] for mast in masts])) if len(masts) > 1 else 0
    if index is None:
        return
    mast, constant_ms = masts[index], wind.get("cup_constant_ms")
    watch = {"kind": "wind", "job": job["id"], "position": mast["name"], "series": ""}
    watch.update({"wind": mast, "cup_constant_ms": constant_ms})
    if mast.get("doubts") or not mast["stages"]:
        words = "The mast is too low, or a limit is missing. It can alarm, but is never green."
        if not (yield Message(rig, "UNPROVEN", words, "OK", "BACK")):
            return
    sensor = f"Cups, {constant_ms:g} m/s per Hz," if constant_ms else "NMEA sensor"
    height = f"{mast['mast_m']:g} m up " if mast.get("mast_m") else ""
    if (yield Ready(rig, watch, "WIND", f"{sensor} {height}in free wind? {card_room(rig, BLOCKS_PER_S)}")):
        yield from keep_watch(rig, watch, WindWatch)


class WindWatch(Watch):
    kind = "wind"
    parts = ()
    calls = {EXCEEDED: "OVER LIMIT", ACTION: "ACT NOW"}
    troubles = {
        windmeter.NO_DATA: ("NO SENSOR", "The wind is not being watched. Check the anemometer's cable."),
        windmeter.NO_GUSTS: _TOO_SLOW,
        windmeter.SLOWED: _TOO_SLOW,
        windmeter.STUCK: ("STUCK", "The reading stands still. Do the cups turn? Is the cable whole?"),
    }
    exceeding = (EXCEEDED,)
    unit = "m/s"
    highest_key = "highest_gust_ms"

    def __init__(self, rig: "Rig", watch: dict, log_id: bytes) -> None:
        hardware = rig.hardware
        header = watch_header(watch, self.kind)
        header["mast_m"] = watch["wind"].get("mast_m")
        header["cup_constant_ms"] = watch["cup_constant_ms"]
        header["source"] = "cups" if watch["cup_constant_ms"] else "nmea"
        hardware.cups.constant_ms = watch["cup_constant_ms"]
        self._sensor = hardware.cups if watch["cup_constant_ms"] else hardware.nmea
        self._sensor.start()
        self._looked_ms = 0
        self._recent: list[list] = []
        self._call_unknown = bool(watch.get("call_unknown")) and not watch["resumes"]
        self.monitor = WindMonitor(watch["wind"])
        self._wind_log = WindRecording(rig, header, log_id)
        super().__init__(rig, watch, self._wind_log, self.monitor.latch)
        if not watch["resumes"]:  # a pause ends no call, but what was done before it may have been undone since
            self.monitor.resume({"called": watch.get("called") or [], "done": [], "waiting": []})
        self._stood = False
        self._log_standing()

    @property
    def state(self) -> str:
        state = self.monitor.state
        return "unproven" if self._call_unknown and state == "ok" else state

    @property
    def level(self) -> "float | None":
        return self.monitor.meter.gust_ms

    @property
    def limit(self) -> float:
        return min([stage.gust_ms for stage in self._open_stages()] or [0])

    def is_calm(self) -> bool:
        return super().is_calm() and not self.watch["wind"].get("doubts") and not self._call_unknown

    def take_samples(self) -> bool:
        speeds_ms, now_ms = self._sensor.take(), self.log.t_ms
        for index, speed_ms in enumerate(speeds_ms):
            # After a stall of the card several come at once. They were measured one after the other.
            t_ms = self._looked_ms + (now_ms - self._looked_ms) * (index + 1) // len(speeds_ms)
            self._wind_log.add(t_ms, speed_ms)
            self.monitor.add(t_ms, speed_ms)
            self._recent = self._recent[1 - MOST_OFFERED :] + [[t_ms, windmeter.centimetres(speed_ms)]]
            self.decide()
        self._looked_ms = now_ms
        return False

    def tick(self) -> None:
        self.monitor.tick(self.log.t_ms)

    def decide(self) -> None:
        events = self.monitor.take_events()
        for event in events:
            self.note(event)
        if events:
            self._log_standing()
        self.fault = _FAULTS.get(self.monitor.fault or "")
        super().decide()

    def remind(self) -> None:
        super().remind()
        self._log_standing()

    def take_up(self, events: "list[dict]") -> None:
        super().take_up(events)
        standings = [event for event in events if event["event"] == "standing"]
        if not standings:
            return
        last, now_min = standings[-1], self._clock_min()
        then_min = last.get("clock_min")
        is_short = now_min is not None and then_min is not None and 0 <= now_min - then_min < LONG_BREAK_MIN
        self.monitor.resume({"called": last["called"], "done": last["done"] if is_short else [], "waiting": []})
        if last.get("call_unknown"):
            self.lacks_past()

    def lacks_past(self) -> None:
        """A call may have stood, so this too waits for an all clear."""
        self._call_unknown = True
        self.latch.sound(NO_RECORD, 0)

    def end(self, reason: str) -> None:
        self._sensor.stop()
        self.watch["called"] = self.monitor.standing()["called"]
        self.watch["call_unknown"] = self._call_unknown
        super().end(reason)

    def action(self) -> str:
        called = [stage for stage in self._open_stages() if stage.called]
        return " ".join(_call(stage) for stage in reversed(called))

    def questions(self) -> "list[Question]":
        questions, names = [], self.monitor.clearable()
        if names or (self._call_unknown and self._all_were_calm()):
            words = f"{CLEAR_MS // 60_000} minutes were calm. Is the forecast clear too, and are the anchors sound?"
            questions.append(Question("ALL CLEAR?", words, "up", lambda: self._all_clear(names)))
        stages = [stage for stage in self._open_stages() if not stage.entry.get("more")]
        return questions + [self._ask_if_done(stage) for stage in stages]

    def view(self) -> "list[tuple]":
        if (
            not self._call_unknown
            or self.state != "unproven"
            or self.latch.alarm not in (None, NO_RECORD)
            or self._asked()
        ):
            return super().view()
        return [screen.word("RESTARTED", True)] + screen.lines(_CALL_UNKNOWN, 4) + [self.top_line(""), self._keys()]

    def calm_rows(self) -> "list[tuple]":
        meter, stages = self.monitor.meter, self._open_stages()
        shares = [(meter.gust_ms or 0) / max(0.1, stage.gust_ms) for stage in stages]
        shares += [(meter.mean_ms or 0) / max(0.1, stage.mean_ms) for stage in stages]
        gust = "-" if meter.gust_ms is None else f"{meter.gust_ms:.1f}"
        mean = "-" if meter.mean_ms is None else f"{meter.mean_ms:.1f}"
        word = WORDS.get(self.state) or CALM_WORDS[self.state]
        return [
            self.top_line(self._all_clear_words() or "Gust at " + self.watch["position"]),
            screen.figure(gust, "m/s", f"limit {screen.rounded_down(self.limit)}" if stages else "", f"mean {mean}"),
            screen.gauge(max(shares or [0]), self.monitor.warning_share),
            screen.word(word, word not in ("OK", "WAIT")),
        ]

    def reading(self) -> dict:
        since_ms = self.log.t_ms - OFFERED_MS
        return {
            "gust_ms": self.monitor.meter.gust_ms,
            "mean_ms": self.monitor.meter.mean_ms,
            "height_m": self.watch["wind"].get("mast_m"),
            "action": screen.shorten(self.action(), 200) or None,
            "done": [stage.name for stage in self.monitor.stages if stage.done],
            "called": [stage.name for stage in self.monitor.stages if stage.called],
            "looking_back": self._looking_back is not None,
            "call_unknown": self._call_unknown,
            "samples": [[t_ms, cms and cms / 100] for t_ms, cms in self._recent if t_ms > since_ms],
        }

    def _open_stages(self) -> "list[Stage]":
        return [stage for stage in self.monitor.stages if not stage.excused]

    def _clock_min(self) -> "int | None":
        now = self.rig.hardware.clock.read()
        return minutes_since_2000(now) if now else None

    def _all_were_calm(self) -> bool:
        return not any(self.monitor.calm_left_ms(stage) for stage in self.monitor.stages)

    def _all_clear(self, names: "list[str]") -> None:
        self.monitor.all_clear("button", names)
        self._call_unknown = self._call_unknown and not self._all_were_calm()
        self._log_standing()

    def _ask_if_done(self, stage: "Stage") -> Question:
        words = f"{stage.name}: {stage.entry.get('action') or 'its action'}"
        return Question("DONE?", words, "up", lambda: self.monitor.record_done(stage.name, "button"))

    def _all_clear_words(self) -> str:
        left_ms = [self.monitor.calm_left_ms(stage) for stage in self.monitor.stages if stage.done]
        if not left_ms:
            return ""
        return f"All clear in {(min(left_ms) + 59999) // 60000} min" if min(left_ms) else "MORE for all clear"

    def _log_standing(self) -> None:
        """While anything stands, and once more when that has ended."""
        standing = self.monitor.standing()
        stands = bool(standing["called"] or standing["done"]) or self._call_unknown
        if standing["done"]:
            standing["clock_min"] = self._clock_min()
        if self._call_unknown:
            standing["call_unknown"] = True
        if (stands or self._stood) and self._looking_back is None:
            self.note(standing)
        self._stood = stands


def _call(stage: "Stage") -> str:
    more = f" +{stage.entry['more']}" if stage.entry.get("more") else ""
    words = stage.entry.get("action") or NO_ACTION
    return f"{stage.name}{more}: {words}" + ("" if words[-1] in ".!" else ".")
