"""The pull tests that this rig has made, and the pins that they give. The arithmetic is anchorcore's."""

from anchorcore import pins
from anchorrig.calibrating import is_number

# A result is a list, to spare the heap. Its status is None until the test has ended, or been read back from the card.
LOG_ID, FILE, JOB, PIN, ANGLE, POSITION, STATUS, LOAD = range(8)
MOST_RESULTS = 120


def check_results(results: list) -> None:
    for result in results:
        if len(result) != 8 or not is_number(result[ANGLE]) or not (result[LOAD] is None or is_number(result[LOAD])):
            raise ValueError("not a result")


def with_result(results: "list[list]", new: list) -> "list[list]":
    """Adds or replaces a result. To make room, only those of other jobs are forgotten."""
    kept = [result for result in results if result[LOG_ID] != new[LOG_ID]] + [new]
    others = [result for result in kept if result[JOB] != new[JOB]]
    if len(kept) > MOST_RESULTS and others:
        kept.remove(others[0])
    return kept


def own_results(results: "list[list]", job: dict, pin: dict) -> "list[list]":
    """This pin's results that the host had not yet seen when it sent the job."""
    seen = job.get("logs") or []
    return [r for r in results if r[JOB] == job["id"] and r[PIN] == pin["name"] and r[LOG_ID] not in seen]


def tests_of(results: "list[list]", job: dict, pin: dict) -> "list[tuple[float, float, str | None]]":
    """(failure load, angle, position) of every test that counts. A failed pin counts as 0 kN."""
    own = [result for result in own_results(results, job, pin) if result[STATUS] not in (None, "void")]
    from_host = [(test[0], test[1], test[2]) for test in pin.get("tests") or []]
    return from_host + [(result[LOAD] or 0.0, result[ANGLE], result[POSITION]) for result in own]


def pins_at_points(tests: "list[tuple[float, float, str | None]]", job: dict, pin: dict) -> "list[tuple]":
    """(name, pins) for each point with this pin; pins is None where the tests establish no capacity for it."""
    counts = []
    steeper_deg = job.get("steeper_allowed_deg", pins.STEEPER_ALLOWED_DEG)
    for point in job.get("points") or []:
        if point.get("pin") == pin["name"]:
            capacity_kn = pins.tested_capacity_kn(tests, point["angle_deg"], steeper_deg)
            needed = pins.pins_needed(point["design_force_kn"], capacity_kn) if capacity_kn else None
            counts.append((point["name"], needed))
    return counts
