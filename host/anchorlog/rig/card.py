"""A rig's card in this computer: its folder of logs, or its raw image when the FAT is harmed."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import msgspec

from anchorcore.logformat import BLOCK_BYTES, FILE_SUFFIX, MAGIC, inspect
from anchorlog.errors import AnchorlogError
from anchorlog.rig.progress import Progress
from anchorlog.rig.status import LoadedJob
from anchorrig.settings import CARD_FOLDER, LONGEST_FILE_BYTES

_SCAN_BYTES = 4 << 20
_MISSING = b"\xff" * BLOCK_BYTES  # not zeros: a file that starts with those is a spare
_MOST_LOGS = 65_536


def log_files(card: Path) -> list[Path]:
    """The log files in a card's LOGS folder, or in the given folder itself, but for spares."""
    folders = [entry for entry in card.iterdir() if entry.name.lower() == "logs" and entry.is_dir()]
    # macOS leaves a "._" file beside each file that it has touched.
    files = sorted(
        entry
        for folder in [card, *folders]
        for entry in folder.iterdir()
        if entry.suffix.lower() == FILE_SUFFIX and not entry.name.startswith("._") and entry.is_file()
    )
    if not files and not folders and card.resolve().name.lower() != "logs":
        raise AnchorlogError(
            f"{card} has no LOGS folder and no {FILE_SUFFIX} files. Give the card's drive or folder; "
            "if the card is damaged, give a raw image of it."
        )
    return files


def loaded_jobs(card: Path) -> list[LoadedJob]:
    """The job of each rig that has used this card, from the copy of its settings."""
    jobs = []
    for path in sorted((card / CARD_FOLDER.strip("/")).glob("*")):
        if path.name.lower().endswith("-job.json"):
            with suppress(OSError, ValueError, RecursionError, msgspec.ValidationError), path.open("rb") as file:
                jobs.append(msgspec.convert(json.loads(file.read(LONGEST_FILE_BYTES)), LoadedJob))
    return jobs


@dataclass
class _Run:
    """Consecutive blocks of one log that also lie side by side in the image."""

    sequence: int
    sector: int
    count: int


def recover_logs(image: Path, folder: Path, progress: Progress) -> Iterator[Path]:
    """Write a file into `folder` for each log that has blocks in the image. The FAT is not read at all."""
    with image.open("rb") as stream:
        size_bytes = stream.seek(0, 2)
        logs, sectors = _find_runs(stream, size_bytes, progress)
        if not logs:
            raise AnchorlogError(
                f"{image} holds no block of a rig's log. Give the card's folder, or an uncompressed image of the card."
            )
        if len(logs) > _MOST_LOGS:
            raise AnchorlogError(
                f"{image} holds parts of over {_MOST_LOGS} logs, more than a card can. Check the file."
            )
        # Blocks may claim any place in their log: what is filled in is bounded by what the card could have held.
        spare_sectors = max(sectors, 4096)
        for number, (log_id, runs) in enumerate(logs.items()):
            progress("Putting logs together", number, len(logs))
            path = folder / (log_id.hex() + FILE_SUFFIX)
            with path.open("wb") as file:
                spare_sectors -= _assemble(stream, runs, file, spare_sectors)
            yield path


def _find_runs(stream: BinaryIO, size_bytes: int, progress: Progress) -> tuple[dict[bytes, list[_Run]], int]:
    logs: dict[bytes, list[_Run]] = defaultdict(list)
    first_sector = 0
    stream.seek(0)
    while chunk := stream.read(_SCAN_BYTES):
        initials = chunk[::BLOCK_BYTES]
        index = -1
        while (index := initials.find(MAGIC[0], index + 1)) >= 0:
            details = inspect(chunk[index * BLOCK_BYTES : (index + 1) * BLOCK_BYTES])
            if details is None:
                continue
            runs, sequence, sector = logs[details[3]], details[4], first_sector + index
            if runs and sequence - runs[-1].sequence == sector - runs[-1].sector == runs[-1].count:
                runs[-1].count += 1
            else:
                runs.append(_Run(sequence, sector, 1))
        first_sector += len(initials)
        progress("Searching the image", first_sector * BLOCK_BYTES, size_bytes)
    return logs, first_sector


def _assemble(stream: BinaryIO, runs: list[_Run], file: BinaryIO, spare_sectors: int) -> int:
    """Returns how many blocks were missing."""
    written = missing = 0
    shift = None  # from a block's place in the log to its sector, in the run before
    for run in sorted(runs, key=lambda run: run.sequence):
        gap = max(0, run.sequence - written)
        if missing + gap > spare_sectors:
            break
        run_shift = run.sector - run.sequence
        if run_shift == shift or (shift is None and gap == 1 and run_shift >= 0):
            # The damaged sectors themselves, so that the bytes equal those of the file.
            _copy(stream, written + run_shift, gap, file)
        else:
            for _ in range(gap):
                file.write(_MISSING)
        written += gap
        missing += gap
        end = max(written, run.sequence + run.count)
        _copy(stream, written + run_shift, end - written, file)
        written, shift = end, run_shift
    return missing


def _copy(stream: BinaryIO, sector: int, count: int, file: BinaryIO) -> None:
    stream.seek(sector * BLOCK_BYTES)
    for done_bytes in range(0, count * BLOCK_BYTES, _SCAN_BYTES):
        file.write(stream.read(min(_SCAN_BYTES, count * BLOCK_BYTES - done_bytes)))
