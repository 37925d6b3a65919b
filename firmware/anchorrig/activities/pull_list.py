"""The list of tests: discard one with a reason, count it again, or correct it. Its log stays as it is."""

from anchorcore.outcome import GAVE
from anchorrig import loads, screen
from anchorrig.activities.dialogs import YES, Choice, Menu, Message, Number, question
from anchorrig.results import (
    ANGLE,
    CAME_OUT,
    DISCARDED,
    LOAD,
    LOG_ID,
    PIN,
    POSITION,
    STATUS,
    WHY,
    ZONE,
    is_with_office,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.activities.site import Site
    from anchorrig.app import Rig
    from anchorrig.recording import Recording

POSITIONS = ["north", "east", "south", "west", "middle"] + [f"place {number}" for number in range(1, 31)]
HEADINGS = {"measured": "MEASURED", "at_least": "AT LEAST", "failed": "FAILED", "void": "VOID", None: "CUT SHORT"}
# What the menu shows, and what the report prints.
REASONS = (
    ("Cut short", "The test was cut short"),
    ("Gauge hit", "The gauge was disturbed"),
    ("Wire off", "The wire was not on the pin"),
    ("Pumped", "The load was pumped or jerked"),
    ("Rig fault", "The rig or its cell had a fault"),
    ("Bad pin", "The pin was badly driven, or had been pulled before"),
    ("Wrong site", "The test was not of this site"),
    ("Card lost", "The test's card was lost or swapped"),
)
CAME_OUT_REASON = "The pin came out"
MOVED = "The wrong pin type or zone had been chosen"
CORRECTED = "Corrected on the rig"
MOST_LISTED = 30


def list_tests(site: "Site") -> "Flow":
    """The job's tests on this rig, newest first."""
    rig, index = site.rig, 0
    while True:
        tests = list(reversed(site.results()[-MOST_LISTED:]))
        if not tests:
            yield Message(rig, "NO TESTS", "This rig has made none for this job.")
            return
        index = yield Menu(rig, "Tests", [_in_a_line(site, result) for result in tests], index)
        if index is None:
            return
        result = tests[index]
        title = screen.text(site.label(result[PIN], result[ZONE], 12), result[LOG_ID][:8])
        reasons = [short for short, words in REASONS if words == result[DISCARDED]]
        remark = " ".join([result[POSITION], f"{result[ANGLE]:g}°"] + reasons)
        if _is_missing(site, result):
            remark = "On another card"
        if (yield Choice(rig, [title] + verdict_rows(rig, result, remark), "BACK", "", "EDIT")) == "EDIT":
            yield from _edit(site, result)


def discard(site: "Site", result: list) -> "Flow":
    """Answers True if the test was discarded."""
    rig = site.rig
    if result[CAME_OUT] is None and result[STATUS] not in GAVE:  # its log is on another card
        result[CAME_OUT] = yield from ask_if_out(rig, result)
        if result[CAME_OUT]:
            result[STATUS], result[LOAD] = "measured" if result[LOAD] else "failed", result[LOAD] or 0.0
            if not (yield from site.note(result, {"came_out": True}, CAME_OUT_REASON)):
                return False
    if not (yield from _may_leave_out(rig, result)):
        return False
    index = yield Menu(rig, "Why discard it?", [short for short, _ in REASONS])
    return index is not None and (yield from site.note(result, {"excluded": True}, REASONS[index][1]))


def ask_if_out(rig: "Rig", result: list, recording: "Recording | None" = None) -> "Flow":
    """A weak pin must not drop out of the count because the gauge missed it. So this has no way back."""
    while True:
        words = f"The gauge did not see the pin at {result[POSITION]} give. Did it come out, or move 2 cm?"
        asking = question(rig, "CAME OUT?", words)
        asking.recording = recording
        answer = yield asking
        if answer:
            return answer == YES


def verdict_rows(rig: "Rig", result: list, remark: str) -> "list[tuple]":
    """Six rows: the status, the load or why there is none, and a remark."""
    heading = screen.word("DISCARDED" if result[DISCARDED] else HEADINGS[result[STATUS]])
    if result[LOAD]:
        remark = remark or result[POSITION] + (" gave" if result[STATUS] in GAVE else " did not give")
        return [heading, loads.proved_figure(result[LOAD], loads.unit_of(rig)), screen.text(remark)]
    meaning = "Counts as 0 kN" if result[STATUS] == "failed" and not result[DISCARDED] else "Does not count"
    words = f"{meaning}: {result[WHY]}" if result[WHY] else meaning
    return [heading] + (screen.lines(words, 3) + [screen.text(remark)] if remark else screen.lines(words, 4))


def pin_keys(line: dict) -> dict:
    """What a log's header says of the pin and its ground."""
    keys = {key: line.get(key) or None for key in ("zone", "diameter_mm", "depth_mm")}
    keys["pin"] = line["name"]
    return keys


def angle_dialog(rig: "Rig", first_deg: float, note: str = "") -> Number:
    """Answers in degrees from the vertical."""
    return Number(rig, "Angle from vertical", int(first_deg), "deg", (0, 90), (5,), "0 is straight up." + note)


def choose_position(rig: "Rig", first: str) -> "Flow":
    """Answers with a position's name, or None."""
    names = [first] + [name for name in POSITIONS if name != first]
    index = yield Menu(rig, "Position", names)
    return None if index is None else names[index]


def _edit(site: "Site", result: list) -> "Flow":
    rig = site.rig
    if is_with_office(result, site.job):
        yield Message(rig, "SYNCED", "The office had this test when it sent the job, and corrects it there.")
        return
    missing = _is_missing(site, result)
    actions = ["Count it" if result[DISCARDED] and not missing else "Discard", "Pin, zone", "Angle", "Position"]
    index = yield Menu(rig, "Test at " + result[POSITION], actions)
    action, changes = None if index is None else actions[index], None
    if action == "Discard":
        if (yield from discard(site, result)):
            yield Message(rig, "DISCARDED", "Its log stays. To redo it, choose Pull test, with a fresh pin.")
    elif action == "Count it":
        changes = {"excluded": False}
    elif action == "Pin, zone":
        line = yield from site.choose_line(always=True)
        if line and (yield from _may_leave_out(rig, result)):
            yield from site.note(result, pin_keys(line), MOVED)
    elif action == "Angle":
        angle_deg = yield angle_dialog(rig, result[ANGLE])
        changes = None if angle_deg in (None, result[ANGLE]) else {"angle_deg": angle_deg}
    elif action == "Position":
        position = yield from choose_position(rig, result[POSITION])
        changes = None if position in (None, result[POSITION]) else {"position": position}
    if changes:
        yield from site.note(result, changes, CORRECTED)


def _may_leave_out(rig: "Rig", result: list) -> "Flow":
    words = "If it was the weakest, the engineer must agree to leave it out. The report shows it."
    return result[STATUS] not in GAVE or (yield Message(rig, "IT GAVE", words, "GO ON", "KEEP"))


def _is_missing(site: "Site", result: list) -> bool:
    return any(other is result for other in site.missing or [])


def _in_a_line(site: "Site", result: list) -> str:
    if _is_missing(site, result):
        state = "not on card"
    elif result[DISCARDED]:
        state = "discarded"
    elif result[LOAD]:
        state = f"{loads.proved(result[LOAD], loads.unit_of(site.rig))} {loads.unit_of(site.rig)}"
    else:
        state = HEADINGS[result[STATUS]].lower()
    line = f"{screen.shorten(result[POSITION], 8)} {state}"
    return f"{line} in {site.label(result[PIN], result[ZONE], 18)}" if result[ZONE] else line
