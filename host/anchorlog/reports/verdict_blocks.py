"""A verdict as every face shows it."""

from anchorlog.assessment.result import STATE_WORDS, VERDICT_WORDS, Assessment
from anchorlog.assessment.verdict import Check, CheckState, Judged, Verdict
from anchorlog.reports.blocks import Banner, Block, Cell, Label, Notices, Table, Tone, Toned

_LIGHTS: dict[Tone, str] = {"good": "GREEN", "warn": "AMBER", "bad": "RED"}
_TONES: dict[str, Tone] = {Verdict.MET: "good", Verdict.CONDITIONAL: "warn", CheckState.NOT_MADE: "warn"}


def tone_of(state: Verdict | CheckState) -> Tone:
    return _TONES.get(state, "bad")


def verdict_cell(verdict: Verdict) -> Toned:
    return Toned(VERDICT_WORDS[verdict].lower(), tone_of(verdict))


def banner(plan: Assessment) -> Banner:
    tone = tone_of(plan.verdict)
    return Banner(
        tone=tone,
        light=_LIGHTS[tone],
        headline=plan.headline,
        summary=plan.summary if plan.structures else "",
        blockers=Notices("To mend first", plan.blockers, "bad"),
        conditions=Notices("To do or confirm", plan.conditions, "warn"),
    )


def notes(judged: Judged) -> Notices:
    return Notices("Notes", judged.notes, "quiet")


def other_checks(plan: Assessment) -> list[Check]:
    """Those that no structure's row shows already."""
    return [check for check in plan.checks if check.structure is None]


def check_table(checks: list[Check]) -> Table:
    rows: list[list[Cell]] = [
        [one.subject, Toned(STATE_WORDS[one.state], tone_of(one.state)), one.finding] for one in checks
    ]
    return Table(["Check", "State", "Finding"], rows, "2<5", 8)


def accepted(judged: Judged) -> list[Block]:
    if not judged.accepted:
        return []
    rows: list[list[Cell]] = [[[*one.messages, Toned(one.code, "mono")], one.reason, one.by] for one in judged.accepted]
    return [Label("Conditions that the engineer has accepted"), Table(["Condition", "Reason", "By"], rows, "532")]
