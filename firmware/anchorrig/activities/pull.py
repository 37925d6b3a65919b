"""One pull test, from zeroing to the unloaded pin."""

from anchorcore import calibration
from anchorcore.logformat import LOAD_FAULT
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorcore.readings import at_stop
from anchorrig import faults, guide, screen
from anchorrig.activities.dialogs import Activity, fault_view
from anchorrig.recording import PullRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.app import Rig

KG_PER_KN = 1000 / 9.80665
FAULT_SAMPLES = 3  # fewer are a spike
SLACK_SHARE = 0.02  # of the expected load; the rule voids a log that starts at a tenth of its peak
SLACK_KN = 0.1
LEAST_TRAVEL_MM = 30.0
LAST_BLOCKS = 300


class Judge:
    """Raw samples into the rule, the same way for a running test as for a log read back."""

    def __init__(self, header: dict) -> None:
        self.force = calibration.section(header["calibration"], "force")
        self.movement = calibration.section(header["calibration"], "movement")
        peak = header.get("procedure") == "peak"
        needed = ("force",) if peak and header.get("movement_limit_mm") is None else ("force", "movement")
        self.calibrated = all(header["calibration"].get(part) for part in needed)
        make_rule = PeakRule if peak else CreepRule
        self.rule = make_rule(header.get("movement_limit_mm"), self.movement["travel_mm"])

    def values(self, counts: int, wiper: int, excitation: int, flags: int) -> "tuple[float | None, float | None]":
        return (
            calibration.load_kn(self.force, counts, flags),
            calibration.position_mm(self.movement, wiper, excitation, flags),
        )

    def add(self, t_ms: int, counts: int, wiper: int, excitation: int, flags: int) -> None:
        self.rule.add(t_ms, *self.values(counts, wiper, excitation, flags))

    def result(self) -> dict:
        outcome = self.rule.finish()
        if self.calibrated or outcome.status == "failed":
            return {"status": outcome.status, "failure_load_kn": outcome.failure_load_kn, "reason": outcome.reason}
        return {"status": "void", "failure_load_kn": None, "reason": "the rig is not calibrated"}


class _OnThePin(Activity):
    parts = ("force", "movement")

    def __init__(self, rig: "Rig", header: dict) -> None:
        super().__init__(rig)
        self._title = f"{header['position']}: {header['pin']}"
        self._judge = Judge(header)
        self._doubts = 0

    def _values(self, sample: tuple) -> "tuple[float | None, float | None]":
        """Also finds the two faults that only the calibration can tell."""
        load_kn, position_mm = self._judge.values(*sample[1:])
        fault = None
        if load_kn is None and not sample[4] & LOAD_FAULT:
            fault = "cell_overloaded"
        elif position_mm is not None and self._at_stop(position_mm):
            fault = "wire_at_stop"
        self._doubts = self._doubts + 1 if fault else 0
        self.fault = fault if self._doubts >= FAULT_SAMPLES else None
        return load_kn, position_mm

    def _at_stop(self, position_mm: float) -> bool:
        return at_stop(position_mm, self._judge.movement["travel_mm"])


class Zero(_OnThePin):
    """Answers True once the crew zeroes a rig that is fit to test."""

    def __init__(self, rig: "Rig", header: dict, expected_kn: float) -> None:
        super().__init__(rig, header)
        self._slack_kn = max(SLACK_KN, SLACK_SHARE * expected_kn)
        self._load_kn: float | None = None
        self._position_mm = 0.0
        self._advice = "Strap slack, wire on the pin? Then ZERO."
        most_kn = min(rig.gear_kn, self._judge.force["range_kn"])
        if (header["target_kn"] or 0.0) * guide.OVER_TARGET > guide.LOAD_TOP * most_kn:
            self._advice = f"The {most_kn:g} kN limit may cut this test short. Strap slack? ZERO."

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if sample:
            load_kn, position_mm = self._values(sample)
            if load_kn is not None and position_mm is not None:
                self._load_kn, self._position_mm = load_kn, position_mm
        return bool(sample)

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.finish()
        elif button == "ok" and not self._blocking_fault() and not self._not_yet():
            self.finish(True)

    def view(self) -> "list[tuple]":
        code, not_yet = self._blocking_fault(), self._not_yet()
        if code:
            return fault_view(code, screen.keys("BACK"))
        words = not_yet or self._advice
        figure = screen.figure(_tenths(self._load_kn or 0.0), "kN", "wire out", f"{self._position_mm:.0f} mm")
        keys = screen.keys("BACK", "", "" if not_yet else "ZERO")
        return [self.top_line(self._title), figure] + screen.lines(words, 3) + [keys]

    def _at_stop(self, position_mm: float) -> bool:
        return position_mm < 2 or position_mm > self._judge.movement["travel_mm"] - LEAST_TRAVEL_MM

    def _blocking_fault(self) -> "str | None":
        return faults.first_of(self.rig.faults, faults.BLIND + faults.NO_RECORD)

    def _not_yet(self) -> str:
        store = self.rig.store
        if self._load_kn is None or not store.ready or store.making_files or self.rig.writer.waiting:
            return "Wait: getting ready."
        if abs(self._load_kn) > self._slack_kn and self._judge.calibrated:
            return "Take the load off. If it is off, calibrate the force again."
        return ""


class PullTest(_OnThePin):
    """Answers with the result."""

    kind = "pull"

    def __init__(self, rig: "Rig", header: dict, expected_kn: float, log_id: bytes) -> None:
        super().__init__(rig, header)
        self._position = header["position"]
        self.guide = guide.Guide(
            self._judge.rule,
            expected_kn=expected_kn,
            target_kn=header["target_kn"],
            procedure=header["procedure"],
            movement_limit_mm=header["movement_limit_mm"],
            range_kn=self._judge.force["range_kn"],
            gear_kn=rig.gear_kn,
            travel_mm=self._judge.movement["travel_mm"],
        )
        while rig.hardware.pull_sampler.take():
            pass
        self._log = PullRecording(rig, header, log_id)
        self.recording = self._log
        self.signal = guide.HANDS_OFF

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if not sample:
            return False
        t_ms = max(0, self._log.time_of(sample[0]))
        load_kn, position_mm = self._values(sample)
        if self._log.add(t_ms, *sample[1:]):  # the rule sees exactly what the host will see
            self.guide.add(t_ms, load_kn, position_mm)
        self._follow()
        return True

    def press(self, button: str) -> None:
        if self.guide.prompt != guide.RELEASE:
            if button in ("ok", "back"):
                self.guide.release("Ended by the crew", True)
        elif button == "up":
            self.guide.go_on()
        elif button == "down":
            self._end("stopped")

    def view(self) -> "list[tuple]":
        steer, prompt = self.guide, self.signal
        if prompt == "FAULT":
            code = faults.first_of(self.rig.faults, faults.BLIND)
            if code:
                return fault_view(code, screen.keys("", "", "END"))
        top = screen.banner(steer.warning) if steer.warning and not self.rig.faults else self.top_line(self._title)
        countdown = "" if steer.countdown_s is None else f"{steer.countdown_s // 60}:{steer.countdown_s % 60:02d}"
        going_on = steer.next_kn and prompt == guide.RAISE
        figure = screen.figure(
            _tenths(steer.load_kn),
            "kN",
            f"next {steer.next_kn:.1f}" if going_on else countdown and countdown + " left",
            _tenths(steer.movement_mm if steer.next_kn else 0.0) + " mm",
        )
        keys = screen.keys("", "", "END")
        if prompt == guide.RELEASE:
            keys = screen.keys("MORE" if steer.can_go_on else "", "STOP")
        shout = prompt in (guide.HANDS_OFF, guide.SLIPPING, guide.RELEASE)
        return [top, figure, screen.word(prompt, shout), screen.text(self._detail()), keys]

    def live(self) -> dict:
        steer = self.guide
        blind = faults.first_of(self.rig.faults, faults.BLIND)
        return {
            "position": self._position,
            "load_kn": None if blind else steer.load_kn,
            "movement_mm": None if blind else steer.movement_mm,
            "prompt": self.signal,
            "next_kn": steer.next_kn,
            "countdown_s": steer.countdown_s,
            "rate_mm_h": steer.rate_mm_h,
        }

    def _detail(self) -> str:
        steer = self.guide
        if steer.prompt == guide.RELEASE:
            return steer.reason if self._judge.calibrated else "Nothing is proved"
        if steer.prompt == guide.RAISE:
            return f"to {steer.next_kn:.1f} kN, {steer.next_kn * KG_PER_KN:.0f} kg"
        if steer.rate_mm_h is not None:
            return f"creep {max(0.0, steer.rate_mm_h):.0f} mm/h, max 20"
        return "Let the load sag" if steer.next_kn else "Zeroing"

    def _follow(self) -> None:
        steer, log = self.guide, self._log
        blind = faults.first_of(self.rig.faults, faults.BLIND)
        if steer.prompt != guide.RELEASE or steer.can_go_on:
            if log.log.failed:
                steer.release("Not being recorded")
            elif blind == "cell_overloaded":
                steer.release("Cell at its limit")
            elif log.blocks_left < LAST_BLOCKS:
                steer.release("The log is full")
        prompt = steer.prompt
        if blind and prompt != guide.RELEASE:
            prompt = "FAULT"
        elif prompt == guide.PASSED and not self._judge.calibrated:
            prompt = guide.HANDS_OFF
        if prompt != self.signal:
            self.signal = prompt
            log.event("prompt", prompt=prompt, next_kn=round(steer.next_kn, 2))
        if steer.done or log.blocks_left <= 0:
            self._end("finished" if steer.done else "full")

    def _end(self, reason: str) -> None:
        result = self._judge.result()
        self._log.end(reason, {"status": result["status"], "failure_load_kn": result["failure_load_kn"]})
        self.finish(result)


def _tenths(value: float) -> str:
    return f"{value if abs(value) >= 0.05 else 0.0:.1f}"
