"""From warnings to one verdict, by the classes in codes.py."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from anchorlog.assessment.codes import CODES, Severity
from anchorlog.assessment.site import Accepted
from anchorlog.results import Notice, Result, private


class Verdict(StrEnum):
    """From best to worst."""

    MET = "met"
    CONDITIONAL = "conditional"
    NOT_ESTABLISHED = "not_established"
    NOT_MET = "not_met"

    @property
    def stands(self) -> bool:
        return self in (Verdict.MET, Verdict.CONDITIONAL)


class CheckState(StrEnum):
    """From best to worst. Conditions belong to the verdict, not to a check."""

    MET = "met"
    NOT_MADE = "not_made"
    NOT_ESTABLISHED = "not_established"
    NOT_MET = "not_met"


_BY_SEVERITY = {
    Severity.NOTE: Verdict.MET,
    Severity.CONDITION: Verdict.CONDITIONAL,
    Severity.DOUBT: Verdict.NOT_ESTABLISHED,
    Severity.SHORT: Verdict.NOT_MET,
}


@dataclass(frozen=True)
class Check:
    subject: str
    state: CheckState
    finding: str
    structure: str | None = private(default=None)

    @property
    def verdict(self) -> Verdict:
        """A check that was not made has a condition of its own."""
        return Verdict.MET if self.state is CheckState.NOT_MADE else Verdict(self.state)


@dataclass(frozen=True)
class TakenOn(Accepted):
    messages: list[str]  # of the conditions that it covers


@dataclass(frozen=True, kw_only=True)
class Judged(Result):
    """`warnings` has them all; `blockers` and `conditions` are those that decide the verdict."""

    verdict: Verdict
    blockers: list[Notice] = field(default_factory=list)
    conditions: list[Notice] = field(default_factory=list)  # still to do or to confirm
    accepted: list[TakenOn] = field(default_factory=list)
    strict: bool = private(default=False)

    @property
    def ok(self) -> bool:
        return self.verdict is Verdict.MET if self.strict else self.verdict.stands

    @property
    def notes(self) -> list[Notice]:
        return [notice for notice in self.warnings if severity(notice) is Severity.NOTE]


def severity(notice: Notice) -> Severity:
    """A code that the table lacks can never be green."""
    if notice.code not in CODES:
        return Severity.CONDITION
    return Severity.NOTE if notice.values.get("excused") else CODES[notice.code].severity


def excused(notice: Notice) -> Notice:
    """The same as a note, in the case that the table's line for its code names."""
    return replace(notice, values={**notice.values, "excused": True})


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index, default=Verdict.MET)


def verdict_of(notices: Iterable[Notice], accepted: list[Accepted]) -> Verdict:
    taken = {one.code for one in accepted}
    found = {severity(one) for one in notices if not (one.code in taken and severity(one) is Severity.CONDITION)}
    return worst(_BY_SEVERITY[each] for each in found)


def any_in_doubt(notices: Iterable[Notice]) -> bool:
    return any(severity(notice) is Severity.DOUBT for notice in notices)


def judged(notices: list[Notice], accepted: list[Accepted], checks: list[Check]) -> Judged:
    notices = list(dict.fromkeys(notices))
    by_severity = {each: [notice for notice in notices if severity(notice) is each] for each in Severity}
    blockers, conditions = by_severity[Severity.SHORT] + by_severity[Severity.DOUBT], by_severity[Severity.CONDITION]
    taken_on = []
    for one in accepted:
        if messages := [notice.message for notice in conditions if notice.code == one.code]:
            taken_on.append(TakenOn(one.code, one.reason, one.by, messages))
        elif any(notice.code == one.code for notice in blockers):
            message = f"Accepting {one.code} changes nothing: it is a blocker, which only a change to the job mends."
            notices.append(Notice("blocker_not_accepted", message, {"code": one.code}))
    return Judged(
        verdict=worst([verdict_of(notices, accepted), *(check.verdict for check in checks)]),
        blockers=blockers,
        conditions=[notice for notice in conditions if all(notice.code != one.code for one in accepted)],
        accepted=taken_on,
        warnings=notices,
    )
