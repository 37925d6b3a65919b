"""The one guard of every file that a command writes where the user says: an output never replaces evidence."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from anchorlog.errors import AnchorlogError
from anchorlog.files import check_place
from anchorlog.readers.log.blocks import is_rig_log
from anchorlog.readers.source import Source, source_from_path
from anchorlog.results import Result
from anchorlog.workflows.logs import DEFAULT_ARCHIVE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnyResult = TypeVar("AnyResult", bound=Result)

_SQLITE = b"SQLite format 3\0"


def check_output(target: Path, inputs: Iterable[str | Path], archive: Path) -> None:
    """Refuse a place that cannot be written, an input, any archive or rig's log, and a file that was imported."""
    check_place(target)
    if what := _evidence_at(target, [*map(Path, inputs), archive], archive):
        raise AnchorlogError(f"{target} {what}, and is left as it is. Choose another name for the output.")


def _evidence_at(target: Path, inputs: list[Path], archive: Path) -> str | None:
    for path in inputs:
        if path.is_dir() and target.resolve().is_relative_to(path.resolve()):
            return f"lies in {path}, which is an input"
        if path.resolve() == target.resolve() or (path.exists() and target.exists() and path.samefile(target)):
            return "is the archive" if path is archive else "is an input"
    if not target.is_file() or not target.stat().st_size:
        return None
    source = source_from_path(target)
    with source.open() as stream:
        if stream.read(len(_SQLITE)) == _SQLITE:
            return "is an archive, or another database"
    if is_rig_log(source):
        return "is a rig's log"
    for path in dict.fromkeys([archive.resolve(), (target.parent / DEFAULT_ARCHIVE).resolve()]):
        if path.is_file() and (log_id := _imported_as(source, path)):
            return f"is the original of log {log_id} in the archive"
    return None


def _imported_as(source: Source, path: Path) -> str | None:
    from anchorlog.archive.store import open_archive, sha256_of

    with open_archive(path) as archive:
        as_long = {entry.sha256: entry.short_id for entry in archive.logs() if entry.size_bytes == source.size_bytes}
    return as_long.get(sha256_of(source, source.size_bytes)) if as_long else None


def with_plot(
    result: AnyResult,
    figure_of: "Callable[[AnyResult], Figure]",
    plot: str | Path,
    inputs: Iterable[str | Path],
    archive: Path,
) -> AnyResult:
    """Write the result's plot, and give the result with any warning about that."""
    from anchorlog.reports.figures import save_figure

    check_output(Path(plot), inputs, archive)
    return replace(result, warnings=result.warnings + save_figure(figure_of(result), plot))
