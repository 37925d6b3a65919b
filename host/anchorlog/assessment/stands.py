"""A stand's two checks: its vibration under the crowd, and its natural frequencies."""

from functools import partial

from anchorlog.assessment.site import Rules, WatchedStand
from anchorlog.assessment.verdict import Check, CheckState, excused, verdict_of
from anchorlog.printing import counted, down
from anchorlog.results import Notice
from anchorlog.vibration.event import judge_event
from anchorlog.vibration.modes.check import check_modes
from anchorlog.vibration.stand import StandResult, judge_stand
from anchorlog.vibration.timetable import timetable_of

_EVENT_STATES = {"within": CheckState.MET, "exceeded": CheckState.NOT_MET, "incomplete": CheckState.NOT_ESTABLISHED}
_MODE_STATES = {"met": CheckState.MET, "not_met": CheckState.NOT_MET, "unknown": CheckState.NOT_ESTABLISHED}


def assess_stand(stand: WatchedStand, rules: Rules, comfort: bool) -> StandResult:
    """A limit that the job states overrides the one in a log, and the result says so."""
    watches = [log for log in stand.logs if not log.is_modes]
    timetable = timetable_of(stand.start, stand.end, rules.time_zone, [log.record.header for log in watches])
    judge = partial(
        judge_event, limit_pct_g=stand.limit_pct_g, measure=stand.measure, comfort=comfort, timetable=timetable
    )
    events = [judge(log.record, vertical=log.vertical) for log in watches]
    modes = None
    if struck := [(log.record, log.vertical) for log in stand.logs if log.is_modes]:
        modes = check_modes(struck, structure=stand.structure, occupied=stand.occupied, masses_kg=stand.masses_kg)
    action = stand.action or next((event.header.action for event in events if event.header.action), None)
    return judge_stand(stand.name, events, modes, positions=stand.positions, timetable=timetable, action=action)


def stand_notices(stand: StandResult) -> list[Notice]:
    """Every reason blocks. A flaw that is not among them left no hole, since another record covers for it."""

    def blocks(notice: Notice) -> bool:
        return not verdict_of([notice], []).stands

    reasons = stand.reasons + (stand.modes.reasons if stand.modes else [])
    warnings = stand.warnings + (stand.modes.warnings if stand.modes else [])
    flaws = {flaw.code for event in stand.events for flaw in event.flaws}
    notices = [one if blocks(one) else Notice("record_incomplete", one.message, {"why": one.code}) for one in reasons]
    notices += [excused(one) if one.code in flaws or blocks(one) else one for one in warnings]
    return [notice.about(f'Stand "{stand.name}"') for notice in notices]


def stand_checks(stand: StandResult) -> list[Check]:
    exceedances = sum(len(event.exceedances) for event in stand.events)
    highest_pct_g = max((level or 0.0 for event in stand.events for level in event.highest_pct_g), default=0.0)
    limits = " and ".join(dict.fromkeys(str(event.limit) for event in stand.events))
    state = _EVENT_STATES[stand.verdict]
    if state is CheckState.NOT_ESTABLISHED:
        finding = f"Incomplete. {stand.reasons[0].message}"
    else:
        how = f"{counted(exceedances, 'exceedance')} of" if state is CheckState.NOT_MET else "Within"
        finding = f"{how} {limits}; highest {highest_pct_g:.1f} % g."
    watched = Check(f'Vibration of "{stand.name}"', state, finding)
    subject, modes = f'Frequencies of "{stand.name}"', stand.modes
    if modes is None:
        return [watched, Check(subject, CheckState.NOT_MADE, "No record of heel drops and pushes.")]
    if modes.reasons:
        return [watched, Check(subject, _MODE_STATES[modes.verdict], modes.reasons[0].message)]
    vertical, horizontal = down(modes.lowest_vertical_hz or 0), down(modes.lowest_horizontal_hz or 0)
    finding = f"Measured: {vertical} Hz vertical and {horizontal} Hz horizontal."
    return [watched, Check(subject, _MODE_STATES[modes.verdict], finding)]
