"""Finds and reads a job's pull tests: those in its file, those recorded under its id, and other jobs'."""

import difflib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from anchorcore.outcome import pin_moved_too_far
from anchorlog.anchoring.capacity import logged_test, typed_test
from anchorlog.anchoring.site_tests import SiteTest, merged
from anchorlog.archive.entries import Entry
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job, ListedTest
from anchorlog.printing import counted, down, some_of
from anchorlog.readers.source import source_from_path
from anchorlog.results import Notice
from anchorlog.workflows.logs import OpenedLog, archive_path, load_pull, open_entry

if TYPE_CHECKING:
    from anchorlog.archive.store import Archive


def gather_tests(job: Job, db: str | Path | None) -> tuple[list[SiteTest], list[Notice]]:
    path = archive_path(db, job.path)
    if path.exists():
        from anchorlog.archive.store import open_archive

        with open_archive(path) as archive:
            return _Gatherer(job, archive).gather()
    for listed in job.tests:
        if listed.log or listed.job:
            message = f"It needs the archive, and there is none at {path}. Name it with --db."
            raise listed.place.error("log" if listed.log else "job", message)
    tests, notices = _Gatherer(job, None).gather()
    if db is not None:
        notices.append(Notice("no_archive", f"There is no archive at {path}, so no recorded test counts."))
    return tests, notices


class _Gatherer:
    def __init__(self, job: Job, archive: "Archive | None") -> None:
        self._job = job
        self._archive = archive
        self._pulls = archive.logs(kind="pull") if archive else []
        self._pin_names = {name.casefold(): name for name in job.pins}
        self._notices: list[Notice] = []

    def gather(self) -> tuple[list[SiteTest], list[Notice]]:
        listed = [test for number, entry in enumerate(self._job.tests, 1) for test in self._listed(entry, number)]
        named = {test.log for test in listed}
        own = [entry for entry in self._of_job(self._job.id) if entry.short_id not in named]
        recorded = [self._archived(entry, ListedTest()) for entry in own]
        tests: dict[object, SiteTest] = {}
        for number, test in enumerate(listed + recorded):
            key = test.pull.fingerprint if test.pull else number
            if key in tests:
                message = f"{test.name} is the same log as {tests[key].name}: one test."
                self._notices.append(Notice("same_log_twice", message))
                test = merged(tests[key], test)
            tests[key] = test
        self._note_strays({test.log for test in tests.values()})
        return list(tests.values()), self._notices

    def _of_job(self, job_id: str | None) -> list[Entry]:
        return [entry for entry in self._pulls if job_id and (entry.job or "").casefold() == job_id.casefold()]

    def _pin(self, recorded: str | None) -> str | None:
        return self._pin_names.get(" ".join(recorded.split()).casefold(), recorded) if recorded else None

    def _listed(self, listed: ListedTest, number: int) -> Iterator[SiteTest]:
        key = next(key for key in ("load", "file", "log", "job") if key in listed.stated)
        try:
            if listed.load_kn is not None:
                yield self._typed(listed, listed.load_kn, f"Test {number}")
            elif listed.file is not None:
                yield self._read(OpenedLog([source_from_path(listed.file)]), listed)
            else:
                yield from (self._archived(entry, listed) for entry in self._named(listed))
        except AnchorlogError as error:
            raise listed.place.error(key, str(error)) from None

    def _named(self, listed: ListedTest) -> list[Entry]:
        assert self._archive
        if listed.log:
            return [self._archive.find(listed.log)]
        entries = self._of_job(listed.job)
        if not entries:
            raise AnchorlogError(f'The archive has no pull test of the job "{listed.job}". See `anchorlog list`.')
        if listed.pin is None:
            return entries
        others = [entry for entry in entries if self._pin(entry.header.pin) not in (None, listed.pin)]
        types = some_of(sorted({entry.header.pin or "" for entry in others}))
        if len(others) == len(entries):
            raise AnchorlogError(f'Its tests are of other pins ({types}). Call the pin what "{listed.job}" calls it.')
        wanted = {test.pin for test in self._job.tests if test.job == listed.job}
        if left := [entry.short_id for entry in others if self._pin(entry.header.pin) not in wanted]:
            message = f'These tests of "{listed.job}" are of other pins ({types}), and do not count: {some_of(left)}.'
            self._notices.append(Notice("other_pins_left_out", message))
        return [entry for entry in entries if entry not in others]

    def _archived(self, entry: Entry, listed: ListedTest) -> SiteTest:
        assert self._archive
        try:
            test = self._read(open_entry(self._archive, entry), listed)
        except AnchorlogError as error:
            remedy = f"If it is not to count, run `anchorlog edit {entry.short_id} --exclude` with a reason."
            raise AnchorlogError(f"Log {entry.short_id}: {error} {remedy}") from None
        return replace(test, log=entry.short_id)

    def _read(self, opened: OpenedLog, listed: ListedTest) -> SiteTest:
        from anchorlog.anchoring.pulltest import judge_pull  # numpy, which typed loads do without

        about = self._job.about
        excluded = listed.exclude or (opened.entry.excluded if opened.entry else None)
        procedure = listed.procedure or (about.procedure if "procedure" in about.stated else None)
        try:
            record = load_pull(opened, None, listed.options)
            pull = judge_pull(record, procedure, about.movement_limit_mm, listed.resolution_mm)
        except AnchorlogError:
            if excluded is None:
                raise
            unread = SiteTest(name=opened.parts[0].name, status="void", failure_load_kn=None, origin=opened)
            return _described(replace(unread, excluded=excluded), listed)
        test = SiteTest(**vars(logged_test(pull)), origin=opened, tested_on=_day(record.header.started))
        elsewhere = pull.job if pull.job and pull.job.casefold() != (self._job.id or "").casefold() else None
        test = replace(test, pin=self._pin(pull.pin), excluded=excluded, other_job=elsewhere)
        if listed.pin and test.pin != listed.pin and test.pin in self._job.pins:
            raise AnchorlogError(f'{test.name} was recorded on pin "{test.pin}", not "{listed.pin}". Correct one.')
        return _described(test, listed)

    def _typed(self, listed: ListedTest, load_kn: float, name: str) -> SiteTest:
        test = SiteTest(**vars(typed_test(load_kn, name)), movement_mm=listed.movement_mm)
        moved_mm, limit_mm = listed.movement_mm or 0.0, self._job.about.movement_limit_mm
        if load_kn and pin_moved_too_far(moved_mm, limit_mm):
            test = replace(test, status="measured")
        if limit_mm and moved_mm > limit_mm:
            counted_kn = load_kn * limit_mm / moved_mm
            message = (
                f"{name} moved {moved_mm:g} mm, past the limit of {limit_mm:g} mm, so it counts in proportion: "
                f"{load_kn:.2f} kN × {limit_mm:g} / {moved_mm:g} = {down(counted_kn)} kN. Type the load at the limit."
            )
            warnings = [*test.warnings, Notice("past_movement_limit", message)]
            test = replace(test, failure_load_kn=counted_kn, warnings=warnings)
        return _described(replace(test, excluded=listed.exclude), listed)

    def _note_strays(self, counted_logs: set[str | None]) -> None:
        """Logs that may well be this site's: without a job, or under a slip of its id."""
        strays = [entry for entry in self._pulls if entry.short_id not in counted_logs and not entry.excluded]
        meant: list[str | None] = [None]
        if not self._of_job(self._job.id):
            jobs = {entry.job for entry in strays if entry.job}
            meant += difflib.get_close_matches(self._job.id, jobs, cutoff=0.9) if self._job.id else sorted(jobs)
        for job_id in meant:
            if ids := [entry.short_id for entry in strays if (entry.job or None) == job_id]:
                under = f'the job "{job_id}"' if job_id else "no job"
                message = (
                    f"The archive has {counted(len(ids), 'pull test')} under {under}, not counted here: "
                    f"{some_of(ids)}. For this site's, run `anchorlog edit LOG --job {self._job.id or 'ID'}`."
                )
                self._notices.append(Notice("logs_not_counted", message))


def _described(test: SiteTest, listed: ListedTest) -> SiteTest:
    """With what the job file says of it. Of two angles the flatter counts, since it proves less."""
    angles_deg = {angle_deg for angle_deg in (test.angle_deg, listed.angle_deg) if angle_deg is not None}
    warnings = list(test.warnings)
    if len(angles_deg) > 1:
        message = (
            f"{test.name} was recorded at {test.angle_deg:g}°, and the job says {listed.angle_deg:g}°. "
            "The flatter counts."
        )
        warnings.append(Notice("test_angle_differs", message))
    return replace(
        test,
        pin=listed.pin or test.pin,
        angle_deg=max(angles_deg, default=None),
        position=listed.position or test.position,
        tested_on=test.tested_on or listed.tested_on,
        instrument=listed.instrument,
        calibrated_on=listed.calibrated_on,
        warnings=warnings,
    )


def _day(started: str | None) -> date | None:
    try:
        return date.fromisoformat((started or "")[:10])
    except ValueError:
        return None
