"""`anchorlog demo`: the real firmware on a simulated board, then the same workflows that a real job goes through."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.results import Notice, Result
from anchorlog.rig.simulator import ServedRig
from anchorlog.workflows.archive import LogSummary, list_logs
from anchorlog.workflows.logs import DEFAULT_ARCHIVE
from anchorlog.workflows.new import EXAMPLES, example_text
from anchorlog.workflows.plan import job_for_rig, plan_job
from anchorlog.workflows.report import write_report
from anchorlog.workflows.stands import StandsResult, check_stands
from anchorlog.workflows.sync import sync_logs
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard

# What the simulated pins can really hold. The second gives before the job's target.
TRUE_CAPACITIES_KN = (14.0, 9.8, 15.0)

_UTC_OFFSET_MIN = 120  # the job's time zone, in June
_SIMULATED = Notice("simulated", "The rig, the ground and the crowd are simulated. None of this has run on hardware.")


@dataclass(frozen=True, kw_only=True)
class DemoResult(Result):
    job: Path
    archive: Path
    report: Path
    crew_sheet: Path
    logs: list[LogSummary]
    plan: Assessment
    stands: StandsResult


def run_demo(folder: str | Path = "anchorlog-demo", *, progress: Callable[[str], None] | None = None) -> DemoResult:
    """Leave a small festival's job, archive, report and crew sheet in the folder.

    `progress` is told each stage as it begins.

    >>> run_demo("festival").report.name
    'report.pdf'
    """
    say = progress or (lambda stage: None)
    folder = Path(folder)
    job, archive, report = folder / "job.toml", folder / DEFAULT_ARCHIVE, folder / "report.pdf"
    crew_sheet = folder / "crew-sheet.pdf"
    _write_job(job, [archive, report, crew_sheet])
    with tempfile.TemporaryDirectory() as scratch:
        board = SimBoard(Path(scratch, "card"), Path(scratch, "flash"), wall_time=(2026, 6, 12, 10, 0, 0))
        bench = Bench(board, job=job_for_rig(job, Path(scratch, "empty.db")), file_blocks=2048, spares=6)
        bench.rig.set_calibration(board.true_calibration("2026-06-01"))
        bench.rig.set_clock("2026-06-12T10:00:00", _UTC_OFFSET_MIN)
        say("A simulated crew pulls three pins in the meadow, as the rig's firmware prompts.")
        scenarios.three_pulls(bench, TRUE_CAPACITIES_KN)
        say("The rig records heel drops on a simulated stand, then watches a concert on it.")
        scenarios.heel_drops(bench)
        scenarios.concert(bench)
        say("Syncing the logs, and recomputing every result from their raw counts.")
        with ServedRig(bench, speed=50.0) as served:
            sync_logs(port=served.address, db=archive)
    plan, stands = plan_job(job, db=archive), check_stands(job, db=archive)
    say("Writing the report and the crew sheet.")
    write_report(job, output=report, db=archive)
    write_report(job, output=crew_sheet, db=archive, audience="crew")
    return DemoResult(
        job=job,
        archive=archive,
        report=report,
        crew_sheet=crew_sheet,
        logs=list_logs(db=archive).logs,
        plan=plan,
        stands=stands,
        warnings=[_SIMULATED],
    )


def _write_job(job: Path, outputs: list[Path]) -> None:
    """A folder may be used again, but simulated logs must never land in a real job."""
    texts = {job.with_name(f"{name}.toml"): example_text(name) for name in EXAMPLES}
    texts[job] = files(__package__).joinpath("demo_job.toml").read_text("utf-8")
    changed = [path for path, text in texts.items() if path.exists() and path.read_bytes() != text.encode()]
    if taken := changed or [path for path in outputs if path.exists() and not job.exists()]:
        raise AnchorlogError(
            f"{taken[0]} is there already, and the demo leaves it alone. Name another folder: anchorlog demo DIR"
        )
    job.parent.mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        path.write_bytes(text.encode())
