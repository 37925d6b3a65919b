"""The folders that the page may reach: the job's, and those that hold structure files."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from shutil import copyfile

from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.job.book import Book
from anchorlog.job.schema import files_named, keys_of
from anchorlog.job.text import read_toml

STRUCTURES = "structures"  # in the job's folder
MOST_LISTED = 500
_DEEPEST = 2


class OutsideFolders(AnchorlogError):
    """The page has named a file that it may not reach."""


@dataclass(frozen=True)
class Folders:
    job: Path
    structures: tuple[Path, ...] = ()

    def holds(self, path: Path) -> bool:
        """Links are followed, so one that leads out is outside."""
        return any(_is_within(path, folder) for folder in (self.job, *self.structures))

    def check(self, paths: list[Path]) -> None:
        """Raise unless they are all held, and so are the files that any structure file among them names."""
        if not all(map(self.holds, paths)):
            raise OutsideFolders("That file is outside the job's folder. Copy it there with Choose a file.")
        for path, tables in toml_files(paths).items():
            if not all(self.holds(path.parent / named) for named in files_named(Book, tables)):
                raise OutsideFolders(f"{path.name} names a table outside the job's folder. Copy that there too.")

    def is_own(self, path: Path) -> bool:
        return _is_within(path, self.job)

    def as_written(self, path: Path, start: Path | None = None) -> str:
        """As the job file names it, or a file in the folder `start`."""
        try:
            return Path(os.path.relpath(path, start or self.job)).as_posix()
        except ValueError:  # on another drive
            return path.as_posix()

    def files(self) -> list[Path]:
        """Those that a form may suggest."""
        return list(islice(filter(self.holds, _walk(self.job)), MOST_LISTED))

    def structure_files(self) -> dict[Path, dict]:
        """Each with its tables."""
        paths = (path for folder in (self.job, *self.structures) for path in _walk(folder) if self.holds(path))
        return {path: tables for path, tables in toml_files(paths).items() if is_structure(tables)}

    def keep(self, source: Path, subfolder: str) -> Path:
        """Copy a file into the job's folder. No other is ever overwritten: a second of its name gets a number."""
        folder = self.job / subfolder
        if not self.is_own(folder):
            raise AnchorlogError(f"{folder} leads out of the job's folder, so nothing is put there.")
        folder.mkdir(exist_ok=True)
        for number in count(1):
            target = folder / (source.name if number == 1 else f"{source.stem}-{number}{source.suffix}")
            if not os.path.lexists(target):
                with replacing(target) as draft:
                    copyfile(source, draft)
            if self.is_own(target) and target.is_file() and target.read_bytes() == source.read_bytes():
                break
        return target


def toml_files(paths: Iterable[Path]) -> dict[Path, dict]:
    """One that cannot be read has no tables."""
    found: dict[Path, dict] = {}
    for path in islice((path for path in paths if path.suffix.lower() == ".toml"), MOST_LISTED):
        try:
            found[path] = read_toml(path)
        except AnchorlogError:
            found[path] = {}
    return found


def is_structure(tables: dict) -> bool:
    return bool(tables.keys() & {"points", "reactions"}) and tables.keys() <= keys_of(Book).keys()


def plain_name(typed: str) -> str:
    """A name that a browser sent, as the name of one file on any system."""
    name = re.sub(r'[\x00-\x1f<>:"|?*\ud800-\udfff]', "_", re.split(r"[/\\]", typed)[-1]).strip(". ")
    stem, suffix = os.path.splitext(name or "file")
    is_device = re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", stem.partition(".")[0])
    return ("_" if is_device else "") + stem[:50] + suffix[:12]


def _is_within(path: Path, folder: Path) -> bool:
    # By its letters first: on Windows, resolving a network path would call on that server.
    if not Path(os.path.abspath(path)).is_relative_to(os.path.abspath(folder)):
        return False
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def _walk(folder: Path, depth: int = 1) -> Iterator[Path]:
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError:
        return
    yield from (path for path in paths if os.path.isfile(path))
    for path in paths if depth < _DEEPEST else ():
        if os.path.isdir(path):
            yield from _walk(path, depth + 1)
