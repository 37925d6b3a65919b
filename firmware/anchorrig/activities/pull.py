"""One pull test, from the zero to the unloaded pin."""

from anchorcore.hold import CREEP_LIMIT_MM_H
from anchorcore.logformat import LOAD_FAULT
from anchorcore.readings import at_stop
from anchorrig import faults, guide, loads, screen
from anchorrig.activities.dialogs import NO, YES, Activity
from anchorrig.activities.scale import CELL_FAULTS
from anchorrig.judge import Judge
from anchorrig.prompts import PUMPING
from anchorrig.recording import PullRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.app import Rig
    from anchorrig.tally import Tally

FAULT = "FAULT"
CELL_CHANGED = "cell changed"
SAME_CELL = "Is this the one that was calibrated?"
FAULT_SAMPLES = 3  # fewer are a spike
LAST_BLOCKS = 300
SWAP_MS = 2000  # a plug that was out for less was only loose


class OnThePin(Activity):
    """What zeroing and testing share: the header's calibration, and the faults that only it can tell."""

    parts = ("force", "movement")

    def __init__(self, rig: "Rig", header: dict, title: str) -> None:
        super().__init__(rig)
        self.judge = Judge(header)
        self.unit = loads.unit_of(rig)
        self.title = title
        self._doubts = 0

    def values(self, sample: tuple) -> "tuple[float | None, float | None]":
        """Load in kN and position in mm."""
        _, counts, wiper, excitation, flags = sample
        load_kn, gauge_mm = self.judge.values(counts, wiper, excitation, flags)
        fault = None
        if load_kn is None and not flags & LOAD_FAULT:
            fault = "cell_overloaded"
        elif gauge_mm is not None and self.at_stop(gauge_mm):
            fault = "wire_at_stop"
        self._doubts = self._doubts + 1 if fault else 0
        self.fault = fault if self._doubts >= FAULT_SAMPLES else None
        return load_kn, gauge_mm

    def at_stop(self, gauge_mm: float) -> bool:
        """Whether the wire has too little travel left."""
        return at_stop(gauge_mm, self.judge.movement["travel_mm"])


class PullTest(OnThePin):
    """Answers with the reason why it ended. Its log is still open then, for the crew's last word."""

    kind = "pull"

    def __init__(self, rig: "Rig", header: dict, title: str, log_id: bytes, tally: "Tally", expected_kn: float) -> None:
        super().__init__(rig, header, title)
        self.wire_mm: float | None = None
        self.peak_kn = 0.0
        self._position = header["position"]
        self._tally = tally
        self._target_kn = header["target_kn"] or 0.0
        self._gear_limit_kn = min(header["gear_kn"] - max(0.0, header["tare_kn"]), self.judge.force["range_kn"])
        # No pin need go past the lowest that gave.
        self._most_useful_kn = min(guide.LOAD_TOP * self._gear_limit_kn, tally.ceiling_kn(None) or self._gear_limit_kn)
        self.guide = guide.Guide(
            self.judge.rule,
            expected_kn=expected_kn,
            target_kn=header["target_kn"],
            procedure=header["procedure"],
            movement_limit_mm=header["movement_limit_mm"],
            range_kn=self.judge.force["range_kn"],
            gear_kn=self._gear_limit_kn,
            travel_mm=self.judge.movement["travel_mm"],
            aims_kn=tally.steps_kn(header["target_kn"] or expected_kn),
        )
        while rig.hardware.pull_sampler.take():
            pass
        self.recording = self.log = PullRecording(rig, header, log_id)
        self.prompt = self.signal = guide.HANDS_OFF
        self._saving: tuple[float, int] | None = None  # what MORE would
        self._unplugged_ms: int | None = None
        self._new_cell: loads.SteadyLoad | None = None  # while the crew has yet to say that it is the same one

    def sense(self) -> bool:
        sample = self.rig.hardware.pull_sampler.take()
        if not sample:
            return False
        t_ms = max(0, self.log.time_of(sample[0]))
        load_kn, gauge_mm = self.values(sample)
        self.wire_mm = gauge_mm
        _, counts, wiper, excitation, flags = sample
        if self._doubts_the_cell(sample):
            load_kn, flags = None, flags | LOAD_FAULT
        if self.log.add(t_ms, counts, wiper, excitation, flags):  # the rule sees exactly what the host will see
            self.guide.add(t_ms, load_kn, gauge_mm)
        self._follow()
        return True

    def press(self, button: str) -> None:
        if self._new_cell:
            if button == "up":
                self._new_cell = self._unplugged_ms = None
                self.rig.faults_seen.discard("cell_unplugged")
            elif button == "down":
                self.finish(CELL_CHANGED)
        elif self.guide.prompt != guide.RELEASE:
            if button in ("ok", "back"):
                self.guide.release("Ended by the crew", True)
        elif button == "up" and not self._over_limit():
            self.guide.go_on(self._saving[0] if self._saving else None)
            self._target_kn = self._saving[0] if self._saving else self._target_kn
        elif button == "down":
            self.finish("stopped")
        self._follow()

    def view(self) -> "list[tuple]":
        steer, prompt = self.guide, self.prompt
        if self._new_cell:
            figure = screen.figure(loads.reading(self._new_cell.kn or 0.0, self.unit), self.unit)
            return [screen.word("SAME CELL?"), figure] + screen.lines(SAME_CELL, 2) + [screen.keys(YES, NO)]
        keys = screen.keys("", "", "END")
        if steer.prompt == guide.RELEASE:
            keys = screen.keys("MORE" if steer.can_go_on and not self._over_limit() else "", "STOP")
        blind = faults.first_of(self.rig.faults, faults.BLIND)
        if prompt == FAULT and blind:
            words, remedy = faults.WORDS[blind]
            return [screen.banner(words), self._figure(blind)] + screen.lines(remedy, 3) + [keys]
        shout = prompt in (guide.HANDS_OFF, guide.SLIPPING, guide.RELEASE)
        return [
            self._top(blind),
            self._figure(blind),
            screen.word(prompt, shout),
            screen.text(self._detail(blind)),
            keys,
        ]

    def live(self) -> dict:
        steer = self.guide
        blind = faults.first_of(self.rig.faults, faults.BLIND)
        return {
            "position": self._position,
            "load_kn": None if blind in CELL_FAULTS else steer.load_kn,
            "movement_mm": None if blind else steer.movement_mm,
            "prompt": self.prompt,
            "next_kn": steer.next_kn,
            "countdown_s": steer.countdown_s,
            "rate_mm_h": steer.rate_mm_h,
        }

    def _top(self, blind: "str | None") -> tuple:
        if self._over_limit():
            return screen.banner("OVER THE GEAR LIMIT")
        if blind:
            return screen.banner(faults.WORDS[blind][0])
        if self.guide.warning and not self._asks_for_the_handle():
            return screen.banner(self.guide.warning)
        if self.guide.prompt == guide.RELEASE and not self.rig.faults and self._second_line():
            return screen.text(self.guide.reason)
        return self.top_line(self.title)

    def _figure(self, blind: "str | None") -> tuple:
        steer, unit = self.guide, self.unit
        load = loads.reading(steer.load_kn, unit)
        if blind in CELL_FAULTS:
            return screen.figure(load, unit, "last seen")
        above = "" if steer.countdown_s is None else f"{steer.countdown_s // 60}:{steer.countdown_s % 60:02d} left"
        if self.prompt in (guide.RAISE, guide.EASE):
            above = "next " + loads.reading(steer.next_kn, unit)
        return screen.figure(load, unit, above, "" if blind else loads.tenths(steer.movement_mm) + " mm")

    def _detail(self, blind: "str | None") -> str:
        steer, other = self.guide, loads.other_unit(self.unit)
        if self._over_limit():
            return f"Gear limit {loads.reading(self._gear_limit_kn, self.unit)} {self.unit}"
        if blind and self.prompt == guide.RELEASE:
            return "first, then mend it"
        if steer.prompt == guide.RELEASE:
            return (self._second_line() or steer.reason) if self.judge.calibrated else "Nothing is proved"
        if steer.advice and steer.prompt != guide.EASE and not self._asks_for_the_handle():
            return steer.advice
        if steer.prompt in (guide.RAISE, guide.EASE):
            both = (
                f"{loads.reading(steer.next_kn, self.unit)} {self.unit}, {loads.reading(steer.next_kn, other)} {other}"
            )
            return "to " + both
        if steer.rate_mm_h is not None:
            return f"creep {max(0.0, steer.rate_mm_h):.0f} mm/h, max {CREEP_LIMIT_MM_H:.0f}"
        return "Let the load sag" if steer.next_kn else "Zeroing"

    def _second_line(self) -> str:
        """What else there is to say at RELEASE, besides why."""
        if self._saving and not self.guide.advice:
            load_kn, saved = self._saving
            return f"{loads.aim(load_kn, self.unit)} saves {saved} pin" + ("" if saved == 1 else "s")
        return self.guide.advice

    def _asks_for_the_handle(self) -> bool:
        """Then it must not also tell the crew to let go of it."""
        return self.guide.trouble == PUMPING and self.guide.prompt in (guide.RAISE, guide.EASE, guide.RELEASE)

    def _over_limit(self) -> bool:
        return ((self._new_cell.kn or 0.0) if self._new_cell else self.guide.load_kn) > self._gear_limit_kn

    def _doubts_the_cell(self, sample: tuple) -> bool:
        """Once a cell has been out, its loads count neither here nor in the log until the crew has vouched for it."""
        if "cell_unplugged" in self.rig.faults:
            self._new_cell = None
            if self._unplugged_ms is None:
                self._unplugged_ms = self.rig.now_ms
        elif self._unplugged_ms is not None and self.rig.now_ms - self._unplugged_ms < SWAP_MS:
            self._unplugged_ms = None
        elif self._unplugged_ms is not None:
            self._new_cell = self._new_cell or loads.SteadyLoad(self.rig)
            self._new_cell.add(sample)
        return self._unplugged_ms is not None

    def _release_if_it_must(self, blind: "str | None") -> None:
        if self.log.log.failed:
            self.guide.release("Not being recorded")
        elif blind == "cell_overloaded":
            self.guide.release("Cell at its limit")
        elif self.log.blocks_left < LAST_BLOCKS:
            self.guide.release("The log is full")

    def _follow(self) -> None:
        steer, log = self.guide, self.log
        self.peak_kn = max(self.peak_kn, steer.load_kn)
        blind = faults.first_of(self.rig.faults, faults.BLIND)
        if steer.prompt != guide.RELEASE or steer.can_go_on:
            self._release_if_it_must(blind)
        prompt = steer.prompt
        if blind and prompt != guide.RELEASE:
            # Nobody is sent to a plug while the chain is tight.
            prompt = guide.RELEASE if steer.load_kn > loads.LOADED_KN else FAULT
        elif self._new_cell:
            prompt = FAULT
        elif prompt == guide.PASSED and not self.judge.calibrated:
            prompt = guide.HANDS_OFF
        if prompt != self.prompt:
            self.prompt, self._saving = prompt, None
            log.event("prompt", prompt=prompt, next_kn=round(steer.next_kn, 2))
            if steer.prompt == guide.RELEASE and steer.can_go_on and steer.proved_kn >= self._target_kn > 0:
                self._saving = self._tally.saving(steer.proved_kn, self._most_useful_kn)
        self.signal = prompt
        if self._over_limit():
            self.signal = loads.OVER_LIMIT
        elif blind:
            self.signal = FAULT
        if not self.done and (steer.done or log.blocks_left <= 0):
            self.finish("finished" if steer.done else "full")
