"""Bytes with a name, so that readers need not know a file from a log in the archive."""

import os
import shutil
import tempfile
import weakref
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits


@dataclass(frozen=True)
class Source:
    name: str
    size_bytes: int
    open: Callable[[], BinaryIO]  # a new, seekable stream at each call


def source_from_path(path: Path) -> Source:
    """A file as it is, or a folder as a zip whose bytes depend only on the names and contents of its files."""
    if path.is_dir():
        return _zipped(path)
    if not path.is_file():
        raise AnchorlogError(f"{path}: there is no such file. Check the name.")
    limits.check(path.name, path.stat().st_size, limits.FILE_BYTES, "bytes")
    return Source(path.name, path.stat().st_size, lambda: _open(path))


def is_clutter(name: str) -> bool:
    """What operating systems and office programs leave beside a user's files."""
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def _open(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except OSError as error:
        raise AnchorlogError(
            f"{path}: it cannot be opened ({error.strerror}). Close it in other programs and check its permissions."
        ) from error


def _files_in(folder: Path) -> dict[str, Path]:
    files: dict[str, Path] = {}
    entries = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_clutter(name)]
        paths = [Path(parent, name) for name in names if not is_clutter(name)]
        entries += len(folders) + len(paths)
        limits.check(str(folder), entries, limits.MEMBERS, "files", "Name the one file or export that you mean.")
        files |= {path.relative_to(folder).as_posix(): path for path in paths if path.is_file()}
    if not files:
        raise AnchorlogError(f"{folder}: the folder is empty. Check the name.")
    limits.check(str(folder), sum(path.stat().st_size for path in files.values()), limits.FILE_BYTES, "bytes")
    return files


def _zipped(folder: Path) -> Source:
    files = _files_in(folder)
    scratch = tempfile.mkdtemp(prefix="anchorlog-")
    packed = Path(scratch, "folder.zip")
    name = folder.resolve().name + ".zip"

    def open_zip() -> BinaryIO:
        return packed.open("rb")

    weakref.finalize(open_zip, shutil.rmtree, scratch, ignore_errors=True)
    # Stored, undated and marked as from one system: every machine then makes the same bytes, and so the same id.
    with zipfile.ZipFile(packed, "w") as archive:
        for member, path in sorted(files.items()):
            entry = zipfile.ZipInfo(member.encode(errors="replace").decode())
            entry.create_system, entry.file_size = 0, path.stat().st_size
            with _open(path) as original, archive.open(entry, "w") as copy:
                shutil.copyfileobj(original, copy)
    return Source(name, packed.stat().st_size, open_zip)
