"""All that was found for a job, which a report or an export then presents."""

from dataclasses import dataclass, field
from typing import Any

from anchorlog.archive.crew import CrewEntry
from anchorlog.archive.entries import Correction
from anchorlog.assessment.result import Assessment
from anchorlog.header import Header
from anchorlog.job.model import Job
from anchorlog.results import private


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """A log or a file that a result rests on."""

    name: str
    role: str
    sha256: str | None  # None for a file that is not there
    corrections: list[Correction] = field(default_factory=list)
    excluded: str | None = None
    header: Header = private(default_factory=Header)  # with its corrections
    recorded: dict[str, Any] = private(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Findings:
    job: Job  # for what it tells in words
    plan: Assessment
    evidence: list[Evidence]
    crew: list[CrewEntry] = field(default_factory=list)  # oldest first
    crew_photos: dict[str, bytes] = field(default_factory=dict)  # by the entry's id
