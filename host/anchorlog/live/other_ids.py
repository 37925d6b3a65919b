"""Calls that stand in the archive under another job id, or none: this job's before an edit, or another job's."""

from collections.abc import Collection
from dataclasses import dataclass

from anchorlog.live.clock import WatchClock
from anchorlog.live.earlier import EarlierLog
from anchorlog.live.standing import last_standings
from anchorlog.printing import some_of
from anchorlog.weather.limits import Limit


@dataclass(frozen=True)
class OtherCalls:
    """Those of one id. What was done there counts only as called, since it may have been another structure."""

    job: str | None
    taken: list[str]  # to be called here too
    left: list[str]
    limits: list[Limit]

    def notices(self, standing: Collection[str]) -> list[str]:
        """`standing` are the stages that wait for an all clear here."""
        where = "in this archive under " + (f'the job "{self.job}"' if self.job else "a job with no id")
        notices = []
        if taken := [name for name in self.taken if name in standing]:
            notices.append(f"A call for {some_of(taken)} stood {where}. It stands here too, until the all clear.")
        if self.left:
            notices.append(
                f"A call for {some_of(self.left)} stood {where}. It is not taken up here: "
                "if that is this site, keep to its action."
            )
        return notices


def other_calls(
    logs: list[EarlierLog], job_id: str | None, job_file: str | None, stages: Collection[str], clock: WatchClock
) -> list[OtherCalls]:
    """All from this job's own file are taken, and from another job's ended watch those for one of these `stages`."""

    def same_file(log: EarlierLog) -> bool:
        return job_file is not None and log.job_file == job_file

    newest = max((log.started for log in logs if log.job == job_id or same_file(log)), default=None)
    unsettled = [log for log in logs if not log.is_settled_by(newest)]
    found = []
    for other in dict.fromkeys(log.job for log in unsettled if log.job != job_id):
        theirs = [log for log in unsettled if log.job == other]
        standings = last_standings(theirs, clock).values()
        names = list(dict.fromkeys(name for one in standings for name in one.called + one.elsewhere + one.done))
        ended = not max(theirs, key=lambda log: log.started).cut_off
        taken = [name for name in names if any(map(same_file, theirs)) or (ended and name in stages)]
        limits = [limit for one in standings for limit in one.limits]
        found.append(OtherCalls(other, taken, [name for name in names if name not in taken], limits))
    return found
