"""Writing a file whole or not at all."""

import errno
import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from anchorlog.errors import AnchorlogError

_DRAFT = re.compile(r"\.anchorlog-draft-([0-9]{1,9})-[0-9]+(\.\w+)?")
_REMEDIES = {
    errno.ENOSPC: "Free some space, or choose another place.",
    errno.EROFS: "Choose another place.",
    errno.EFBIG: "Choose another disk.",
}


def check_place(path: Path) -> None:
    """For a caller to refuse before its long work, and not after."""
    if not path.parent.is_dir():
        raise AnchorlogError(f"{path}: there is no folder {path.parent}. Make it, or choose another place.")
    if not os.access(path.parent, os.W_OK):
        raise AnchorlogError(f"{path} cannot be written: its folder is read-only. Choose another place.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` only if the block ends well."""
    check_place(path)
    _remove_dead_drafts(path.parent)
    draft = path.with_name(f".anchorlog-draft-{os.getpid()}-{threading.get_ident()}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        if error.filename is not None and Path(error.filename).name != draft.name:
            raise
        remedy = _REMEDIES.get(error.errno or 0, "Close it in other programs, or choose another place.")
        raise AnchorlogError(f"{path} cannot be written: {error.strerror}. {remedy}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _remove_dead_drafts(folder: Path) -> None:
    """A killed process cannot remove its own."""
    for draft in folder.glob(".anchorlog-draft-*"):
        if (named := _DRAFT.fullmatch(draft.name)) and not _may_be_writing(int(named[1])):
            with suppress(OSError):
                draft.unlink()


def _may_be_writing(process: int) -> bool:
    if os.name != "posix":  # where a signal would end it, and where an open file cannot be removed anyway
        return process == os.getpid()
    try:
        os.kill(process, 0)
    except OSError as error:
        return error.errno != errno.ESRCH
    return True
