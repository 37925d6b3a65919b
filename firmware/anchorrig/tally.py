"""What the tests of one pin type in one zone prove, and what is still worth proving. The arithmetic is anchorcore's."""

from anchorcore import pins
from anchorcore.outcome import GAVE
from anchorcore.pins import FLATTEST_DEG
from anchorrig import results
from anchorrig.results import (
    ANGLE,
    DEPTH,
    DIAMETER,
    DISCARDED,
    FIRST_LINE,
    LOAD,
    LOG_ID,
    PIN,
    POSITION,
    STATUS,
    ZONE,
)

NO_LOG = (None, True, None)  # an older host names none, and its pins are taken to have given
OVERSHOOT = 1.2  # up to this much over its target, a pin was not pulled further on purpose
WORTH_A_HOLD = 1.05  # a smaller step up is lost in the sag of the load


class Tally:
    """`line` is one of the job's `pins`. Loads are as measured, unless their name says capacity."""

    def __init__(self, job: dict, line: dict, job_results: "list[list]") -> None:
        self.line = line
        self.share = line.get("load_share") or 1.0
        self.allowed_deg = job.get("steeper_allowed_deg", pins.STEEPER_ALLOWED_DEG)
        self._one_zone = len(zones_of(job)) == 1
        self._points = [
            point for point in job.get("points") or [] if self._is_ours(point.get("pin"), point.get("zone"))
        ]
        self._job_results = job_results
        self.results = [r for r in job_results if self._is_ours(r[PIN], r[ZONE]) and self._is_our_size(r)]
        self.own = [result for result in self.results if not results.is_with_office(result, job)]
        # The rig's own word on a test goes before the job's where it has notes that the host had not seen.
        overtaken = [r[LOG_ID][:8] for r in job_results if not results.is_with_office(r, job)]
        tests = line.get("tests") or []
        logs = line.get("test_logs") or [NO_LOG] * len(tests)
        self.from_host, self.host_logs = [], []
        for (load_kn, angle_deg, position), (short_id, gave, day) in zip(tests, logs):
            if short_id not in overtaken:
                self.from_host.append((load_kn, angle_deg, position))
                self.host_logs.append((short_id, gave, day))
        self._counting = [result for result in self.own if results.counts(result)]
        self.tests = self.from_host + [(r[LOAD] or 0.0, r[ANGLE], r[POSITION]) for r in self._counting]
        self.loads_kn = [load_kn for load_kn, _, _ in self.tests]
        self.places = pins.count_serving(self.tests, FLATTEST_DEG)

    def capacity_kn(self, angle_deg: float = FLATTEST_DEG) -> "float | None":
        """The design capacity for a pull at this angle, if the tests establish one."""
        tests = [(load_kn * self.share, test_deg, position) for load_kn, test_deg, position in self.tests]
        return pins.tested_capacity_kn(tests, angle_deg, self.allowed_deg)

    def pins_at_points(self) -> "list[tuple[dict, int | None]]":
        """Each point with its pins, or with None where the tests establish no capacity for it."""
        counts = []
        for point in self._points:
            capacity_kn = self.capacity_kn(point["angle_deg"])
            counts.append((point, pins.pins_needed(point["design_force_kn"], capacity_kn) if capacity_kn else None))
        return counts

    def weak_discards(self) -> "list[list]":
        """Discarded pins that gave below every test that counts."""
        return self._weak([result for result in self.results if result[DISCARDED]])

    def weak_moves(self) -> "list[list]":
        """The same of pins that were tested here, and that the crew has since given to another zone or pin type."""
        moved = [r for r in self._job_results if r[FIRST_LINE] and not self._is_ours(r[PIN], r[ZONE])]
        return self._weak([result for result in moved if self._is_ours(*result[FIRST_LINE])])

    def cut_short(self) -> "list | None":
        """The lowest test, if its pin never gave and was pulled far less than the others were."""
        lowest = [r for r in self._counting if r[STATUS] not in GAVE and r[LOAD] == min(self.loads_kn)]
        return lowest[0] if lowest and OVERSHOOT * lowest[0][LOAD] < max(self.loads_kn) else None

    def ceiling_kn(self, wanted_kn: "float | None") -> "float | None":
        """The lowest test so far, above which no pin need be pulled.

        A test that was only cut short of `wanted_kn` sets none: it may yet be redone.
        """
        loads_kn = [load_kn for load_kn, _, _ in self.from_host]
        loads_kn += [r[LOAD] for r in self._counting if r[STATUS] in GAVE or (wanted_kn and r[LOAD] >= wanted_kn)]
        return min(loads_kn or [0.0]) or None

    def target_kn(self, wanted_kn: "float | None") -> "float | None":
        """What to ask of the next pin: no more than the lowest so far, nor more than saves a pin."""
        ceiling_kn = self.ceiling_kn(wanted_kn)
        if not ceiling_kn or not wanted_kn or ceiling_kn < wanted_kn:
            return ceiling_kn or wanted_kn
        saving_kn = [load_kn for load_kn in self.steps_kn(ceiling_kn) if load_kn <= ceiling_kn]
        if not saving_kn and ceiling_kn > OVERSHOOT * wanted_kn:
            return ceiling_kn
        return max(saving_kn + [wanted_kn])

    def saving(self, proved_kn: float, most_kn: float) -> "tuple[float, int] | None":
        """The next load, up to `most_kn`, at which the job needs fewer pins, and how many fewer."""
        least_kn = WORTH_A_HOLD * proved_kn
        higher_kn = [load_kn for load_kn in self.steps_kn(least_kn) if least_kn < load_kn <= most_kn]
        if not higher_kn:
            return None
        return min(higher_kn), self._pins_in_all(proved_kn) - self._pins_in_all(min(higher_kn))

    def steps_kn(self, near_kn: float) -> "list[float]":
        """Loads at which the count of pins falls. Without the host's list, only the nearest on either side."""
        if self.line.get("saves"):
            return [load_kn for load_kn, _ in self.line["saves"]]
        steps_kn = []
        for point in self._points:
            needed = self._needed(point, near_kn)
            for count in (needed, needed - 1):
                if count > 0:  # a hair more, for single precision
                    steps_kn.append(pins.target_kn(point["design_force_kn"], count) / self.share * 1.0001)
        return steps_kn

    def _weak(self, left_out: "list[list]") -> "list[list]":
        return [r for r in left_out if r[STATUS] in GAVE and r[LOAD] < min(self.loads_kn or [0.0])]

    def _pins_in_all(self, load_kn: float) -> int:
        listed = [count for step_kn, count in self.line.get("saves") or [] if step_kn <= load_kn]
        return listed[-1] if listed else sum(self._needed(p, load_kn) * p.get("count", 1) for p in self._points)

    def _needed(self, point: dict, load_kn: float) -> int:
        """Pins at a point, if this were the lowest test."""
        return pins.pins_needed(point["design_force_kn"], pins.capacity_kn(load_kn * self.share))

    def _is_ours(self, pin: "str | None", zone: "str | None") -> bool:
        return pin == self.line["name"] and (zone == self.line.get("zone") or (zone is None and self._one_zone))

    def _is_our_size(self, result: list) -> bool:
        """The office may have changed the pin since. The first firmware noted no size."""
        sizes = ((result[DIAMETER], self.line.get("diameter_mm")), (result[DEPTH], self.line.get("depth_mm")))
        return all(not tested or not planned or abs(tested - planned) < 0.5 for tested, planned in sizes)


def zones_of(job: dict) -> "list[str | None]":
    """In the job's order. A job without zones has the one zone None."""
    zones: list[str | None] = []
    for line in job["pins"]:
        if line.get("zone") not in zones:
            zones.append(line.get("zone"))
    return zones


def wanted_kn(line: dict, angle_deg: float, allowed_deg: float) -> "float | None":
    """The load that proves the plan, for the pulls that a test at this angle serves."""
    pulls = line.get("pulls") or []
    served_kn = [pull["target_kn"] for pull in pulls if pins.serves(angle_deg, pull["angle_deg"], allowed_deg)]
    return max(served_kn or [line.get("target_kn") or 0.0]) or None
