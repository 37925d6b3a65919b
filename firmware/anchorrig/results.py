"""The pull tests that this rig remembers, and the crew's corrections to them."""

from anchorrig.calibrating import is_number

# A result is a list, to spare the heap.
LOG_ID, FILE, JOB, PIN, ANGLE, POSITION, STATUS, LOAD = range(8)  # all that the first firmware stored
ZONE = 8
DIAMETER = 9
DEPTH = 10
DAY = 11
UNREAD = 12  # the log was cut short, and what reached the card has yet to be judged
CAME_OUT = 13  # the crew's answer; None while it is owed
DISCARDED = 14  # the reason
NOTES = 15  # how many notes the crew has made on it
WIRE_UNMOVED = 16
LAST_NOTE = 17  # the id of that note's log
FIRST_LINE = 18  # [pin, zone] as tested, once the crew has moved the test to another
WHY = 19  # it held nothing
FIELDS = 20

MOST_RESULTS = 100
# The keys of a log's header that a note may change, with their place in a result.
HEADER_KEYS = {
    "pin": PIN,
    "angle_deg": ANGLE,
    "position": POSITION,
    "zone": ZONE,
    "diameter_mm": DIAMETER,
    "depth_mm": DEPTH,
}


def new_result(log_id: str, file_name: str, header: dict, started: "str | None") -> list:
    """A test that has begun, and has no outcome yet."""
    result: list = [None] * FIELDS
    result[LOG_ID], result[FILE], result[JOB] = log_id, file_name, header["job"]
    for key, field in HEADER_KEYS.items():
        result[field] = header.get(key)
    result[DAY], result[WIRE_UNMOVED] = started and started[:10], bool(header.get("wire_unmoved"))
    result[UNREAD], result[NOTES] = True, 0
    return result


def check_results(results: list) -> None:
    """Refuses what is damaged, and fills in the fields that the first firmware did not store."""
    for result in results:
        if len(result) == ZONE:
            result.extend([None] * (FIELDS - ZONE))
            result[UNREAD], result[NOTES] = result[STATUS] is None, 0
            result[CAME_OUT] = None if result[UNREAD] else False
        if len(result) != FIELDS or not all(map(is_number, (result[ANGLE], result[LOAD] or 0, result[NOTES]))):
            raise ValueError("not a result")


def with_result(results: "list[list]", new: list) -> "list[list]":
    """Adds a result unless it is there. To make room, only those of other jobs are forgotten."""
    if any(result is new for result in results):
        return results
    kept = results + [new]
    others = [result for result in kept if result[JOB] != new[JOB]]
    if len(kept) > MOST_RESULTS and others:
        kept.remove(others[0])
    return kept


def apply_note(result: list, note: dict, note_id: str) -> None:
    """Change a result as the host will change its log. `note` is the header of a note's log."""
    changes = note["changes"]
    if "pin" in changes:
        result[FIRST_LINE] = result[FIRST_LINE] or [result[PIN], result[ZONE]]
    for key, field in HEADER_KEYS.items():
        result[field] = changes.get(key, result[field])
    if "excluded" in changes:
        result[DISCARDED] = note["reason"] if changes["excluded"] else None
    if "came_out" in changes:
        result[CAME_OUT], result[UNREAD] = changes["came_out"], True
    result[NOTES], result[LAST_NOTE] = note["number"], note_id


def restated(result: list) -> dict:
    """Changes that say all that the crew's notes on a test have said."""
    changes = {key: result[field] for key, field in HEADER_KEYS.items()}
    changes["excluded"] = bool(result[DISCARDED])
    if result[CAME_OUT]:
        changes["came_out"] = True
    return changes


def is_with_office(result: list, job: dict) -> bool:
    """Whether the host had this test and every note on it when it sent the job. Then the job's word on it stands."""
    seen = job.get("logs") or []
    return result[LOG_ID] in seen and (not result[NOTES] or result[LAST_NOTE] in seen)


def counts(result: list) -> bool:
    """Whether a test has a say in the capacity. A failed pin has, as 0 kN."""
    return result[STATUS] not in (None, "void") and not result[DISCARDED]
