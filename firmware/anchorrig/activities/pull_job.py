"""Around a pull test: choosing pin, angle and position before it, and the result, capacity and pins after it."""

from anchorcore import pins
from anchorrig import results, screen
from anchorrig.activities.dialogs import Menu, Message, Number, Pages, Task, in_pages
from anchorrig.activities.pull import KG_PER_KN, Judge, PullTest, Zero
from anchorrig.readback import LogReader
from anchorrig.results import FILE, JOB, LOAD, LOG_ID, STATUS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig
    from anchorrig.writer import Log

POSITIONS = ["north", "east", "south", "west", "middle"] + [str(number) for number in range(6, 31)]
FLATTEST_DEG = 90.0  # the host gives a flatter angle to a test that may lower a capacity, but not prove one
BY_HAND = {"id": None, "pins": [{"name": name} for name in "ABCD"]}
HEADINGS = {"measured": "MEASURED", "at_least": "AT LEAST", "failed": "FAILED", "void": "VOID"}


def pull_test(rig: "Rig") -> "Flow":
    job, pin = yield from _choose_pin(rig, True)
    if pin is None:
        return
    header, expected_kn = yield from _set_up(rig, job, pin)
    if header is None or not (yield Zero(rig, header, expected_kn)):
        return
    # Noted beforehand, because a test that the power cuts short still counts on the host.
    log_id = rig.hardware.system.random_bytes(8)
    entry = [log_id.hex(), rig.store.spares[0], job["id"], pin["name"], header["angle_deg"], header["position"]]
    _remember(rig, entry + [None, None])
    test = PullTest(rig, header, expected_kn, log_id)
    result = yield test
    if test.recording and (yield Task(rig, "Saving the log.", _saved(rig, test.recording.log))):
        _remember(rig, entry + [result["status"], result["failure_load_kn"]])
        yield Pages(rig, f"{header['position']}: {pin['name']}", [_result_rows(result)])
    else:
        yield Message(rig, "NO RESULT", "The card lost part of this test. Repeat it on a new pin.")
    yield from _show_capacity(rig, job, pin)


def show_results(rig: "Rig") -> "Flow":
    job, pin = yield from _choose_pin(rig, False)
    if pin is not None:
        yield from _show_capacity(rig, job, pin)


def _results(rig: "Rig") -> "list[list]":
    return rig.settings.get("results") or []


def _remember(rig: "Rig", result: list) -> None:
    rig.settings.keep("results", results.with_result(_results(rig), result))


def _choose_pin(rig: "Rig", to_test: bool) -> "Flow":
    """Answers (job, pin). Tests by hand belong to no job, and count together until the crew starts a new site."""
    job = rig.job
    if job and job.get("pins"):
        index = yield Menu(rig, "Pin type", [pin["name"] for pin in job["pins"]] + ["No job"])
        if index != len(job["pins"]):
            return job, None if index is None else job["pins"][index]
    if to_test and any(result[JOB] is None for result in _results(rig)):
        new_site = yield Menu(rig, "Earlier tests", ["Same site", "New site"])
        if new_site is None:
            return BY_HAND, None
        if new_site and (yield Message(rig, "NEW SITE", "Earlier tests without a job stop counting.", "YES", "NO")):
            rig.settings.keep("results", [result for result in _results(rig) if result[JOB] is not None])
    index = yield Menu(rig, "Pin type", [pin["name"] for pin in BY_HAND["pins"] or ()])
    return BY_HAND, None if index is None else (BY_HAND["pins"] or ())[index]


def _set_up(rig: "Rig", job: dict, pin: dict) -> "Flow":
    """Answers (header, expected load), or no header for going back."""
    steepest_deg = pin.get("angle_deg")
    note = "0 is straight up." + ("" if steepest_deg is None else f" The job needs {steepest_deg:.0f}°.")
    first_deg = 45 if steepest_deg is None else min(90, int(steepest_deg / 5 + 1e-6) * 5)
    angle_deg = yield Number(rig, "Angle from vertical", first_deg, "deg", (0, 90), (5,), note)
    if angle_deg is None:
        return None, None
    used = [(test[2] or "").lower() for test in results.tests_of(_results(rig), job, pin)]
    unused = [index for index, name in enumerate(POSITIONS) if name not in used]
    index = yield Menu(rig, "Position", POSITIONS, unused[0] if unused else 0)
    if index is None:
        return None, None
    expected_kn = pin.get("expected_kn") or pin.get("target_kn")
    if not expected_kn:
        expected_kn = yield Number(rig, "Expected to hold", 10, "kN", (1, 200), (1,), "A step is a tenth of this.")
    header = {
        "kind": "pull",
        "job": job["id"],
        "pin": pin["name"],
        "angle_deg": angle_deg,
        "position": POSITIONS[index],
        "target_kn": pin.get("target_kn") or None,
        "procedure": job.get("procedure") or "creep",
        "movement_limit_mm": job.get("movement_limit_mm"),
        "calibration": rig.calibration,
    }
    return header if expected_kn else None, expected_kn


def _saved(rig: "Rig", log: "Log") -> "Generator[None, None, bool]":
    while log.written < log.blocks and not log.failed and rig.store.attached:
        yield
    return log.written == log.blocks and not log.failed


def _read_back(rig: "Rig", result: list) -> "Generator[None, None, dict | None]":
    """The result of a test that was cut short, from what reached the card."""
    reader = LogReader(rig.store, result[FILE])
    header = yield from reader.header()
    if header is None or reader.log_id is None or reader.log_id.hex() != result[LOG_ID]:
        return None
    judge = Judge(header)
    yield from reader.pull_samples(judge.add)
    return judge.result()


def _result_rows(result: dict) -> "list[tuple]":
    heading, load_kn = screen.word(HEADINGS[result["status"]]), result["failure_load_kn"]
    if load_kn:
        gave = screen.text("The pin gave" if result["status"] == "measured" else "The pin did not give")
        return [heading, _load_figure(load_kn), gave]
    advice = "Counts as 0 kN" if result["status"] == "failed" else "Repeat on a new pin"
    return [heading] + screen.lines(f"{advice}: {result['reason']}", 4)


def _load_figure(load_kn: float) -> tuple:
    return screen.figure(_rounded_down(load_kn), "kN", f"{int(load_kn * KG_PER_KN)} kg")


def _rounded_down(load_kn: float) -> str:
    """As the host prints it: never more than was proved. The small addition is for single precision."""
    return f"{int(load_kn * 100 + 1e-3) / 100:.2f}"


def _show_capacity(rig: "Rig", job: dict, pin: dict) -> "Flow":
    unread = 0
    for entry in results.own_results(_results(rig), job, pin):
        if entry[STATUS] is None:
            found = yield Task(rig, "Reading a test that was cut short.", _read_back(rig, entry))
            if found:
                entry[STATUS], entry[LOAD] = found["status"], found["failure_load_kn"]
                _remember(rig, entry)
            else:
                unread += 1
    if unread:
        yield Message(
            rig, "MIND", f"{unread} cut-short test is not on this card. The host may count it, and give less."
        )
    yield Pages(rig, "Pin " + pin["name"], _capacity_pages(results.tests_of(_results(rig), job, pin), job, pin))


def _capacity_pages(tests: "list[tuple[float, float, str | None]]", job: dict, pin: dict) -> "list[list[tuple]]":
    positions = pins.count_serving(tests, FLATTEST_DEG)
    if positions < pins.MIN_TESTS:
        words = "A capacity needs three pins, each at a position of its own."
        return [[screen.word(f"{positions} OF 3")] + screen.lines(words, 4)]
    lowest_kn = min(test[0] for test in tests)
    arithmetic = screen.text(f"lowest {_rounded_down(lowest_kn)} / {pins.SAFETY_FACTOR:g}")
    capacity = [screen.text("Design capacity"), _load_figure(lowest_kn / pins.SAFETY_FACTOR), arithmetic]
    angles_deg = sorted({round(test[1]) for test in tests if test[1] <= FLATTEST_DEG})
    angles = f"{angles_deg[0]}-{angles_deg[-1]}" if len(angles_deg) > 1 else str(angles_deg[0])
    pages = [capacity + [screen.text(f"{len(tests)} tests at {angles}°")]]
    counts = results.pins_at_points(tests, job, pin)
    rows = [screen.text(name, "?" if needed is None else str(needed)) for name, needed in counts]
    for at in range(0, len(rows), 5):
        pages.append([screen.banner("PINS AT EACH POINT")] + rows[at : at + 5])
    notes = []
    if any(needed is None for _, needed in counts):
        notes += screen.lines("?: the tests are too flat for that point, or a pin failed.", 3)
    if any((needed or 0) > pins.LARGEST_GROUP for _, needed in counts):
        notes += screen.lines("Over six pins at a point need an engineer's proof.", 3)
    if max(test[0] for test in tests) > pins.UNEVEN_RATIO * lowest_kn:
        notes += screen.lines("Uneven ground: one pin held over twice the lowest.", 3)
    return pages + in_pages(notes)
