"""Bytes with a name, so that readers need not know a file from a log in the archive."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from anchorlog.errors import AnchorlogError


@dataclass(frozen=True)
class Source:
    name: str
    size_bytes: int
    open: Callable[[], BinaryIO]  # a new, seekable stream at each call


def source_from_path(path: Path) -> Source:
    if not path.is_file():
        raise AnchorlogError(f"{path}: there is no such file. Check the name.")
    return Source(path.name, path.stat().st_size, lambda: path.open("rb"))
