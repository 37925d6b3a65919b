"""Pin after pin: what to prove and where, the test, and its verdict, until there are three."""

from anchorcore import pins
from anchorcore.outcome import GAVE
from anchorrig import faults, loads, results, screen
from anchorrig.activities import pull_list
from anchorrig.activities.dialogs import YES, Choice, Menu, Message, Number, Task, question
from anchorrig.activities.pull import CELL_CHANGED, PullTest
from anchorrig.activities.pull_results import show_capacity
from anchorrig.activities.scale import CELL_FAULTS, LoadOn
from anchorrig.activities.site import BY_HAND, saved
from anchorrig.activities.zero import EDIT, PULLED_BEFORE, zero
from anchorrig.results import CAME_OUT, DISCARDED, LOAD, LOG_ID, PIN, POSITION, STATUS, UNREAD, WHY, ZONE
from anchorrig.tally import wanted_kn

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.activities.site import Site
    from anchorrig.app import Rig

REDO, MENU, NEXT = "REDO", "MENU", "NEXT"
MOST_FOLLOWED = 24
NEVER_LOADED_KN = 0.2
DEFAULT_ANGLE_DEG = 45


def pull_test(site: "Site") -> "Flow":
    """Tests one pin type in one zone, for as long as the crew goes on."""
    if not (yield from site.enter()):
        return
    yield from _settle_cut_tests(site)
    line = yield from site.choose_line()
    if line and not line.get("target_kn"):
        line = yield from _choose_goal(site.rig, line)
    angle_deg = line and _offered_deg(line)
    if line and len(_needed_deg(line)) != 1:  # the only angle that a job needs is shown at ZERO
        angle_deg = yield from _choose_angle(site, line, angle_deg)
    while line and angle_deg is not None:
        position = yield from _choose_place(site, line)
        header = position and (yield from _set_up(site, line, angle_deg, position))
        if not header:
            return
        if not site.confirmed:  # the rig has stood at one of these screens overnight
            yield from pull_test(site)
            return
        angle_deg = header["angle_deg"]
        answer = yield from _test(site, line, header)
        if answer not in (NEXT, REDO):
            return
        if answer == NEXT and site.tally(line).places >= pins.MIN_TESTS:
            yield from site.check_card()
            yield from show_capacity(site, line)
            return


def show_results(site: "Site") -> "Flow":
    """The capacity, the pins and the summary again."""
    if (yield from site.enter()):
        yield from _settle_cut_tests(site)
        line = yield from site.choose_line()
        if line:
            yield from show_capacity(site, line)


def show_tests(site: "Site") -> "Flow":
    """The list of tests, once no question about them is pending."""
    yield from site.check_card()
    yield from _settle_cut_tests(site)
    yield from pull_list.list_tests(site)


def _choose_goal(rig: "Rig", line: dict) -> "Flow":
    """Without a job's target. Answers with the line, and in it the crew's own target or guess."""
    to_failure = yield Menu(rig, "How far?", ["Prove load", "To failure"])
    if to_failure is None:
        return None
    title, note = ("Expected to hold", "A rough guess will do.")
    if not to_failure:
        title, note = "Load to prove", f"{pins.SAFETY_FACTOR:g} times what one pin is to carry."
    if loads.unit_of(rig) == "kg":
        load_kn = ((yield Number(rig, title, 1000, "kg", (100, 20000), (100,), note)) or 0) / loads.KG_PER_KN
    else:
        load_kn = yield Number(rig, title, 10, "kN", (1, 200), (1,), note)
    if not load_kn:
        return None
    line = dict(line)
    line["expected_kn"], line["target_kn"] = load_kn, None if to_failure else load_kn
    return line


def _needed_deg(line: dict) -> "list[float]":
    needed_deg = [pull["angle_deg"] for pull in line.get("pulls") or []]
    return needed_deg or ([] if line.get("angle_deg") is None else [line["angle_deg"]])


def _offered_deg(line: dict) -> int:
    return DEFAULT_ANGLE_DEG if line.get("angle_deg") is None else min(90, int(line["angle_deg"] / 5 + 1e-6) * 5)


def _choose_angle(site: "Site", line: dict, angle_deg: float) -> "Flow":
    """Answers with the angle, or None."""
    needed_deg, allowed_deg = _needed_deg(line), site.tally(line).allowed_deg
    needs = "Job needs " + ", ".join(f"{deg:.0f}°" for deg in needed_deg) if needed_deg else ""
    while True:
        chosen_deg = yield pull_list.angle_dialog(site.rig, angle_deg, " " + needs)
        if chosen_deg is None or not needed_deg or pins.serves(chosen_deg, max(needed_deg), allowed_deg):
            return chosen_deg
        words = f"{needs}. A test at {chosen_deg}° can only lower the result. Go on even so?"
        if (yield question(site.rig, "TOO FLAT", words)) == YES:
            return chosen_deg


def _choose_place(site: "Site", line: dict) -> "Flow":
    """Answers with the position, or None. A pin beside an earlier one gets that one's, and they are one test."""
    rig, tally = site.rig, site.tally(line)
    used = sorted({position for _, _, position in tally.tests if position})
    number = 1
    while f"place {number}" in [position.lower() for position in used]:
        number += 1
    while site.results() or used:
        words = "Has this pin never been pulled" + (", and is it well away from the other tests?" if used else "?")
        answer = yield question(rig, "FRESH PIN?", words)
        if answer is None:
            return None
        if answer == YES:
            break
        index = (yield Menu(rig, "Pulled, or near", ["Was pulled"] + used)) if used else 0
        if index == 0:
            yield Message(rig, "NO TEST", PULLED_BEFORE)
        elif index is not None:
            yield Message(rig, "ONE TEST", "Pins at one place count as one test, and the lower governs.")
            return used[index - 1]
    return f"place {number}"


def _set_up(site: "Site", line: dict, angle_deg: float, position: str) -> "Flow":
    """Answers with the log's header once the rig is zeroed, or None."""
    rig, job, tally = site.rig, site.job, site.tally(line)
    while True:
        header = {
            "kind": "pull",
            "job": job["id"],
            "job_stamp": job.get("stamp"),
            "angle_deg": angle_deg,
            "position": position,
            "target_kn": tally.target_kn(wanted_kn(line, angle_deg, tally.allowed_deg)),
            "procedure": job.get("procedure") or "creep",
            "movement_limit_mm": job.get("movement_limit_mm"),
            "gear_kn": loads.gear_limit_kn(rig, angle_deg),
            "calibration": rig.calibration,
            "follows": [] if job is BY_HAND else [result[LOG_ID][:8] for result in site.results()[-MOST_FOLLOWED:]],
        }
        header.update(pull_list.pin_keys(line))
        answer = yield from zero(site, header)
        if answer != EDIT:
            return answer and header
        position = (yield from pull_list.choose_position(rig, position)) or position
        chosen_deg = yield from _choose_angle(site, line, angle_deg)
        angle_deg = angle_deg if chosen_deg is None else chosen_deg


def _test(site: "Site", line: dict, header: dict) -> "Flow":
    """Answers with the key that the crew chose at the verdict."""
    rig, tally = site.rig, site.tally(line)
    log_id = rig.hardware.system.random_bytes(8)
    # Noted beforehand, because a test that the power cuts short still counts on the host.
    result = results.new_result(log_id.hex(), rig.store.spares[0], header, rig.local_time())
    site.remember(result)
    expected_kn = line.get("expected_kn") or line["target_kn"]
    test = PullTest(
        rig, header, _title(site, result), log_id, tally, min(expected_kn, tally.ceiling_kn(None) or expected_kn)
    )
    ending = yield test
    if test.peak_kn > NEVER_LOADED_KN:
        site.wire_mm = test.wire_mm
    if test.guide.load_kn > loads.LOADED_KN and not faults.first_of(rig.faults, CELL_FAULTS):
        yield LoadOn(rig, test.guide.load_kn, test.log)
    remark = yield from _conclude(rig, test, result, header["target_kn"])
    test.log.end(ending, {"status": result[STATUS], "failure_load_kn": result[LOAD]})
    result[UNREAD] = not (yield Task(rig, "Saving the log.", saved(rig, test.log.log)))
    if result[UNREAD]:
        result[CAME_OUT] = None  # the answer did not reach the card either
    site.remember(result)
    if ending == CELL_CHANGED:
        loads.change_cell_state(rig, in_doubt=True)
    if result[UNREAD]:
        yield Message(rig, "NO RESULT", "The card lost part of this test. Put it back, or discard the test.")
        return MENU
    progress = f"{min(site.tally(line).places, pins.MIN_TESTS)} OF {pins.MIN_TESTS}"
    return (yield from _show_verdict(site, result, progress, remark))


def _conclude(rig: "Rig", test: PullTest, result: list, target_kn: "float | None") -> "Flow":
    """Fills in the result, with the crew's word where the gauge may have missed something. Answers with a remark."""
    verdict = test.judge.verdict()
    proved = target_kn and (verdict["failure_load_kn"] or 0.0) >= target_kn
    result[CAME_OUT] = False
    if not proved and verdict["status"] not in GAVE and test.peak_kn > NEVER_LOADED_KN and test.judge.calibrated:
        result[CAME_OUT] = yield from pull_list.ask_if_out(rig, result, test.log)
        test.log.event("pin_out", came_out=result[CAME_OUT])
        verdict = test.judge.verdict(result[CAME_OUT])
    result[STATUS], result[LOAD] = verdict["status"], verdict["failure_load_kn"]
    if not result[LOAD]:
        result[WHY] = test.guide.reason if test.guide.trouble and test.guide.reason else verdict["reason"]
        return ""
    if not proved and not test.judge.rule.gauge.trusted:
        return "Gauge moved: REDO?"
    if not proved and target_kn and result[STATUS] not in GAVE:
        return f"Short of {loads.aim(target_kn, loads.unit_of(rig))}: REDO?"
    return ""


def _title(site: "Site", result: list, columns: int = screen.SMALL_COLUMNS) -> str:
    if result[ZONE]:
        return site.label(result[PIN], result[ZONE], columns)
    return f"{result[POSITION]}: {result[PIN]}"


def _settle_cut_tests(site: "Site") -> "Flow":
    """Ask what the power cut left unasked."""
    for result in site.results():
        if result[CAME_OUT] is not None or result[UNREAD] or result[DISCARDED]:
            continue
        if result[STATUS] not in GAVE and (yield from pull_list.ask_if_out(site.rig, result)):
            yield from site.note(result, {"came_out": True}, pull_list.CAME_OUT_REASON)
        else:
            result[CAME_OUT] = False
            site.remember(result)
        remark = "Cut short: REDO?" if result[STATUS] == "at_least" else ""
        yield from _show_verdict(site, result, "", remark, "")


def _show_verdict(site: "Site", result: list, progress: str, remark: str, menu: str = MENU) -> "Flow":
    title = screen.text(_title(site, result, screen.SMALL_COLUMNS - len(progress) - 1), progress)
    rows = [title] + pull_list.verdict_rows(site.rig, result, remark)
    while True:
        answer = yield Choice(site.rig, rows, "" if result[STATUS] == "void" else REDO, menu, NEXT)
        if answer != REDO or (yield from pull_list.discard(site, result)):
            return answer
