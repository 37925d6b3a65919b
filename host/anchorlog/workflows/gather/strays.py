"""Logs that may well be this site's, but do not count: they have no job, or a slip of its id."""

import difflib
import re
from collections.abc import Iterable
from datetime import timedelta

from anchorlog.archive.entries import Entry
from anchorlog.assessment.evidence import FRESH
from anchorlog.header import LogKind
from anchorlog.job.model import Job
from anchorlog.printing import counted, some_of
from anchorlog.results import Notice

_NEAR_MISS = 0.75  # of two ids' letters in common
_WATCHES = (LogKind.STAND, LogKind.WIND, LogKind.GUY)


def stray_pulls(uncounted: Iterable[Entry], job: Job) -> list[Notice]:
    """Of the pull tests that the job does not count."""
    borrowed = {listed.job.casefold() for listed in job.tests if listed.job}
    return _strays([entry for entry in uncounted if (entry.job or "").casefold() not in borrowed], job, "pull test")


def stray_watches(entries: Iterable[Entry], job: Job) -> list[Notice]:
    """Only one that may be from the days of use can hide an exceedance."""
    others = [
        entry
        for entry in entries
        if entry.kind in _WATCHES and not entry.header.simulated and _may_be_in_use(entry, job)
        if not job.id or (entry.job or "").casefold() != job.id.casefold()
    ]
    return _strays(others, job, "watch log")


def _may_be_in_use(entry: Entry, job: Job) -> bool:
    first, last, start = job.about.start, job.about.end, entry.header.start
    day = timedelta(days=1)  # a watch runs over midnight
    return not (first and last and start) or first - day <= start.date() <= last + day


def _strays(entries: list[Entry], job: Job, what: str) -> list[Notice]:
    by_job: dict[str | None, list[str]] = {}
    for entry in entries:
        if not entry.excluded and _may_be_ours(entry, job):
            by_job.setdefault(entry.job or None, []).append(entry.short_id)
    notices = []
    for job_id, ids in by_job.items():
        under = f'the job "{job_id}"' if job_id else "no job"
        message = (
            f"The archive has {counted(len(ids), what)} under {under}, not counted here: {some_of(ids)}. "
            "Move those of this site to the job, or confirm that none is."
        )
        command = f"anchorlog edit LOG --job {job.id or 'ID'} --reason ..."
        notices.append(Notice("logs_not_counted", message, {"job": job_id, "command": command}))
    return notices


def _may_be_ours(entry: Entry, job: Job) -> bool:
    if not entry.job or not job.id or entry.job.casefold().removesuffix(".toml") == job.path.stem.casefold():
        return True
    ours, theirs = (re.sub(r"[\W_]+", "", job_id.casefold()) for job_id in (job.id, entry.job))
    first, start = job.about.start, entry.header.start
    if first and start and start.date() < first - FRESH and re.sub(r"\d", "", ours) == re.sub(r"\d", "", theirs):
        return ours == theirs  # last year's job is no slip of this year's
    return ours in theirs or theirs in ours or difflib.SequenceMatcher(None, ours, theirs).ratio() >= _NEAR_MISS
