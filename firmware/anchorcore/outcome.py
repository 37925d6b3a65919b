"""From the holds of a pull test to its failure load and status."""

from anchorcore.hold import FAILED, PASSED, Hold

PERMANENT_LIMIT_MM = 20.0
OFFSET_SHARE = 0.1
GAVE = ("measured", "failed")  # the statuses of a pin that gave


class Outcome:
    """`status` is measured, at_least, failed or void. `reason` gives the arithmetic, or what is missing."""

    def __init__(self, failure_load_kn: "float | None", gave: bool, reason: str, holds: "list[Hold]") -> None:
        if failure_load_kn is not None:
            self.status = "measured" if gave else "at_least"
        else:
            self.status = "failed" if gave else "void"
        # A pin that gave without holding anything is the lowest test, and must never be dropped.
        self.failure_load_kn = 0.0 if self.status == "failed" else failure_load_kn
        self.reason = reason
        self.holds = holds


def pin_moved_too_far(furthest_mm: float, movement_limit_mm: "float | None") -> bool:
    """Whether it passed 20 mm, or the movement limit."""
    return furthest_mm > PERMANENT_LIMIT_MM or (movement_limit_mm is not None and furthest_mm > movement_limit_mm)


def _load_within(holds: "list[Hold]", moved_mm: "list[float]", most_mm: float, kind: str) -> "tuple[float, str]":
    """The greatest load passed within a limit of movement, and how it was found; 0 if there is none."""
    best, best_kn, best_mm = -1, 0.0, 0.0  # the start counts as a passed hold at zero
    for index, hold in enumerate(holds):
        if hold.state == PASSED and moved_mm[index] <= most_mm and hold.load_kn >= best_kn:
            best, best_kn, best_mm = index, hold.load_kn, moved_mm[index]
    after = best + 1
    higher = holds[after] if after < len(holds) else None
    if higher and higher.state == PASSED and higher.load_kn > best_kn and not higher.after_blank:
        next_kn, next_mm = higher.load_kn, moved_mm[after]
        load_kn = best_kn + (next_kn - best_kn) * (most_mm - best_mm) / (next_mm - best_mm)
        rise = f"({next_kn:.3f} - {best_kn:.3f})"
        share = f"({most_mm:g} - {best_mm:.2f}) / ({next_mm:.2f} - {best_mm:.2f})"
        return load_kn, f"interpolated to {most_mm:g} mm {kind} movement, {best_kn:.3f} + {rise} x {share}"
    if best < 0:
        return 0.0, f"no hold passed within {most_mm:g} mm {kind} movement"
    return best_kn, f"hold {after} is the highest passed within {most_mm:g} mm {kind} movement ({best_mm:.2f} mm)"


def judge_holds(
    holds: "list[Hold]", gave: bool, movement_limit_mm: "float | None", load_at_limit_kn: "float | None"
) -> Outcome:
    """`gave` says that the pin moved too far or came out. A failed hold above the failure load counts likewise."""
    candidates = [_load_within(holds, [hold.permanent_mm for hold in holds], PERMANENT_LIMIT_MM, "permanent")]
    if movement_limit_mm is not None:
        candidates.append(_load_within(holds, [hold.movement_mm for hold in holds], movement_limit_mm, "total"))
    if load_at_limit_kn is not None:
        candidates.append((load_at_limit_kn, "the highest load reached when the movement limit was passed"))
    load_kn, reason = min(candidates, key=lambda candidate: candidate[0])
    if not holds:
        reason = "no load was held for a minute"
    elif not any(hold.state == PASSED for hold in holds):
        reason = "no hold passed"
    failed_above = any(hold.state == FAILED and hold.first_kn > load_kn for hold in holds)
    return Outcome(load_kn if load_kn > 0 else None, gave or failed_above, reason, holds)
