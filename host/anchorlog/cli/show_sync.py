"""What `sync` prints, and the progress bar that it shares with `rig install`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from anchorlog.cli import output
from anchorlog.printing import counted
from anchorlog.rig.progress import Progress, no_progress

if TYPE_CHECKING:
    from anchorlog.workflows.sync import SyncedLog, SyncResult

_MOST_ROWS = 40
_COMMANDS = {"pull": "pull", "stand": "vibration", "modes": "modes"}


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """On standard error, and only if that is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield no_progress
        return
    from rich import console, progress

    columns = progress.Progress.get_default_columns()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        tasks: dict[str, progress.TaskID] = {}

        def show(what: str, done: int, total: int) -> None:
            if what not in tasks:
                for task in tasks.values():
                    bar.remove_task(task)
                tasks.clear()
                tasks[what] = bar.add_task(what, total=total or None, completed=done)
            bar.update(tasks[what], completed=done)

        yield show


def size(size_bytes: float) -> str:
    if size_bytes >= 1e9:
        return f"{size_bytes / 1e9:.1f} GB"
    return f"{size_bytes / 1e6:.1f} MB" if size_bytes >= 1e6 else f"{size_bytes / 1e3:.0f} kB"


def show_sync(result: "SyncResult") -> None:
    if result.logs:
        output.verdict(f"Synced {counted(len(result.logs), 'log')} into {result.archive}.", result.ok)
        headings = ["id", "kind", "started", "job", "position", "size", ""]
        output.table(headings, map(_row, result.logs[:_MOST_ROWS]), "<<<<<><")
        if len(result.logs) > _MOST_ROWS:
            output.paragraph(f"and {len(result.logs) - _MOST_ROWS} more", "  ")
    elif result.known or result.warnings:
        output.verdict(f"Nothing new from {result.source}.", result.ok)
    else:
        output.verdict(f"There are no logs on {result.source} yet.", True)
    remarks = [f"{result.archive} had {counted(result.known, 'log')} already."] if result.known else []
    remarks += ["The rig's clock is set."] if result.clock_set else []
    output.paragraph(" ".join([*remarks, "Nothing was deleted from the card."]))
    output.warnings(result.warnings)
    if result.logs:
        output.heading("Next")
        _show_next(result.logs)


def _row(log: "SyncedLog") -> list[str]:
    started = (log.started or "unknown").replace("T", " ")[:16]
    return [log.id, log.kind, started, log.job or "-", log.position or "-", size(log.size_bytes), log.outcome]


def _show_next(logs: list["SyncedLog"]) -> None:
    newest = {log.kind: log.id for log in logs if log.kind in _COMMANDS}
    for kind, short_id in newest.items():
        output.paragraph(f"anchorlog {_COMMANDS[kind]} {short_id}", "  ")
    pulls = [log for log in logs if log.kind == "pull"]
    if any(log.job for log in pulls):
        output.paragraph("anchorlog plan JOB", "  ")
    elif len(pulls) == 3:
        output.paragraph("anchorlog capacity " + " ".join(log.id for log in pulls), "  ")
    output.paragraph("anchorlog list", "  ")
