"""Raw samples into the pull rule, the same way for a running test as for a log read back."""

from anchorcore import calibration
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule


class Judge:
    def __init__(self, header: dict) -> None:
        self.force = calibration.section(header["calibration"], "force")
        self.movement = calibration.section(header["calibration"], "movement")
        peak = header.get("procedure") == "peak"
        needed = ("force",) if peak and header.get("movement_limit_mm") is None else ("force", "movement")
        self.calibrated = all(header["calibration"].get(part) for part in needed)
        make_rule = PeakRule if peak else CreepRule
        self.rule = make_rule(header.get("movement_limit_mm"), self.movement["travel_mm"])

    def values(self, counts: int, wiper: int, excitation: int, flags: int) -> "tuple[float | None, float | None]":
        """Load in kN and position in mm."""
        return (
            calibration.load_kn(self.force, counts, flags),
            calibration.gauge_mm(self.movement, wiper, excitation, flags),
        )

    def add(self, t_ms: int, counts: int, wiper: int, excitation: int, flags: int) -> None:
        """One sample, as it lies in a log."""
        self.rule.add(t_ms, *self.values(counts, wiper, excitation, flags))

    def verdict(self, came_out: "bool | None" = None) -> dict:
        """Ends the test. `came_out` is the crew's word on what the gauge may have missed."""
        if came_out:
            self.rule.came_out()
        found = self.rule.finish()
        if self.calibrated or found.status == "failed":
            return {"status": found.status, "failure_load_kn": found.failure_load_kn, "reason": found.reason}
        return {"status": "void", "failure_load_kn": None, "reason": "the rig is not calibrated"}
