"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from anchorlog.errors import AnchorlogError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` only if the block ends well."""
    if not path.parent.is_dir():
        raise AnchorlogError(f"{path}: there is no folder {path.parent}. Make it, or choose another place.")
    draft = path.with_name(f".{path.stem}-{os.getpid()}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        if error.filename is not None and Path(error.filename) != draft:
            raise
        raise AnchorlogError(
            f"{path} cannot be written: {error.strerror}. Close it in other programs, or choose another place."
        ) from error
    finally:
        draft.unlink(missing_ok=True)
