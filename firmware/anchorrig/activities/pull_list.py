"""The list of tests: discard one with a reason, count it again, or correct it. Its log stays as it is."""

from anchorrig import loads, screen
from anchorrig.activities.dialogs import Choice, Menu, Message, Number
from anchorrig.results import ANGLE, DISCARDED, GAVE, LOAD, LOG_ID, PIN, POSITION, STATUS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.activities.site import Site
    from anchorrig.app import Rig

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
CORRECTED = "Corrected on the rig"
MOST_LISTED = 30


def list_tests(site: "Site") -> "Flow":
    """The job's tests on this rig, newest first."""
    rig, index = site.rig, 0
    yield from site.check_card()
    while True:
        tests = list(reversed(site.results()[-MOST_LISTED:]))
        if not tests:
            yield Message(rig, "NO TESTS", "This rig has made none for this job.")
            return
        index = yield Menu(rig, "Tests", [_in_a_line(site, result) for result in tests], index)
        if index is None:
            return
        result = tests[index]
        title = screen.text(f"{result[PIN]} {result[ANGLE]:g}°", result[LOG_ID][:8])
        remark = ", ".join([result[POSITION]] + [short for short, words in REASONS if words == result[DISCARDED]])
        if _is_missing(site, result):
            remark = "On another card"
        if (yield Choice(rig, [title] + verdict_rows(rig, result, remark), "BACK", "", "EDIT")) == "EDIT":
            yield from _edit(site, result)


def discard(site: "Site", result: list) -> "Flow":
    """Answers True if the test was discarded."""
    rig = site.rig
    if result[STATUS] in GAVE:
        words = "If it was the weakest, the engineer must agree to leave it out. The report shows it."
        if not (yield Message(rig, "IT GAVE", words, "GO ON", "KEEP")):
            return False
    index = yield Menu(rig, "Why discard it?", [short for short, _ in REASONS])
    return index is not None and (yield from site.note(result, {"excluded": True}, REASONS[index][1]))


def verdict_rows(rig: "Rig", result: list, remark: str) -> "list[tuple]":
    """Six rows: the status, the load and a remark."""
    heading = screen.word("DISCARDED" if result[DISCARDED] else HEADINGS[result[STATUS]])
    if result[LOAD]:
        remark = remark or ("The pin gave" if result[STATUS] in GAVE else "The pin did not give")
        return [heading, loads.proved_figure(result[LOAD], loads.unit_of(rig)), screen.text(remark)]
    meaning = "Counts as 0 kN" if result[STATUS] == "failed" and not result[DISCARDED] else "Does not count"
    return [heading] + screen.lines(f"{meaning}: {remark}", 4)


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
    if result[LOG_ID] in (site.job.get("logs") or []):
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
        changes = line and pin_keys(line)
    elif action == "Angle":
        angle_deg = yield angle_dialog(rig, result[ANGLE])
        changes = None if angle_deg in (None, result[ANGLE]) else {"angle_deg": angle_deg}
    elif action == "Position":
        position = yield from choose_position(rig, result[POSITION])
        changes = None if position in (None, result[POSITION]) else {"position": position}
    if changes:
        yield from site.note(result, changes, CORRECTED)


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
    return f"{screen.shorten(result[POSITION], 8)} {state}"
