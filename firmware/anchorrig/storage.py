"""The card: finding it, making files ahead of need, and reading logs back.

Making a file rewrites the FAT and the directory, where a power cut can harm other files. So files are made while
idle, at full size, and a log only overwrites its own sectors. A file whose first block is zeros is such a spare.
Spares are used in the order of their numbers, so they are always the last files.
"""

from anchorcore.logformat import BLOCK_BYTES
from anchorrig.settings import CARD_FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

    from anchorrig.drivers.card import Card
    from anchorrig.settings import Settings

FOLDER = "/LOGS"
FILE_BLOCKS = 8192  # 4 MiB: 54 minutes of a watch, or over two hours of a pull
SPARES = 16
GROW_BYTES = 1 << 20
LOOK_MS = 1000
RETRY_MS = 3000
SLOW_MS = 600  # up to 500 ms is within a card's specification
SLOW_SHOWN_MS = 30000
ZEROS = bytes(BLOCK_BYTES)


class Store:
    def __init__(self, card: "Card", settings: "Settings", file_blocks: int, spares: int) -> None:
        self.card = card
        self.file_blocks = file_blocks
        self.fault: str | None = None
        self.slow = False
        self.attached = False  # the card has been looked over, and may be written
        self.making_files = False
        self.spares: list[str] = []
        self.last_log: str | None = None  # the newest when the card was found
        self.log_count = 0
        self.free_bytes: int | None = None
        self._settings = settings
        self._spares_wanted = spares
        self._next_number = 1
        self._no_room = False
        self._was_found = False
        self._task: Iterator[None] | None = None
        self._now_ms = self._due_ms = self._slow_until_ms = 0
        self._block = bytearray(BLOCK_BYTES)
        self._reading: tuple[str, Any] | None = None

    @property
    def ready(self) -> bool:
        return self.attached and bool(self.spares)

    def step(self, now_ms: int, recording: bool, needs_next_file: bool) -> bool:
        """One short piece of housekeeping. False if there was none to do."""
        self._now_ms = now_ms
        if self._task is None:
            if now_ms < self._due_ms:
                return False
            self._task = self._choose_task(recording, needs_next_file)
            if self._task is None:
                return False
        task = self._task
        try:
            next(task)
        except StopIteration:
            if self._task is task:
                self._task, self.making_files = None, False
        except (OSError, UnicodeError, MemoryError):
            self.lose_card()
        return True

    def take_spare(self) -> "tuple[str, Any]":
        """The name of the next spare, and the file, open for overwriting."""
        name = self.spares.pop(0)
        self.log_count += 1
        return name, self.card.open(f"{FOLDER}/{name}", "r+b")

    def lose_card(self, if_still_there: str = "card_failed") -> None:
        """After an error. Finding out why is a job of its own: two time-outs in one pass would starve the watchdog."""
        self.card.unmount()
        self._close_reader()
        self.attached, self.making_files, self.spares = False, False, []
        self._task = self._diagnose(if_still_there)

    def note_slowness(self) -> None:
        self.slow, self._slow_until_ms = True, self._now_ms + SLOW_SHOWN_MS

    def logs(self) -> "list[str]":
        """The names of all log files, spares included."""
        try:
            return sorted(name for name in self.card.listdir(FOLDER) if _number(name))
        except UnicodeError:
            raise OSError("the card's directory is damaged")

    def read_into(self, name: str, offset: int, buffer: "bytearray | memoryview") -> int:
        if not _number(name):
            raise OSError("not a log's name")
        try:
            if self._reading is None or self._reading[0] != name:
                self._close_reader()
                self._reading = (name, self.card.open(f"{FOLDER}/{name}", "rb"))
            self._reading[1].seek(offset)
            return self._reading[1].readinto(buffer)
        except OSError:
            self._close_reader()
            raise

    def check_writing(self, name: str) -> bool:
        """Write the last block of a spare, and read it back."""
        offset = (self.file_blocks - 1) * BLOCK_BYTES
        pattern = bytes((self._now_ms + index) % 251 for index in range(BLOCK_BYTES))
        with self.card.open(f"{FOLDER}/{name}", "r+b") as file:
            file.seek(offset)
            file.write(pattern)
        self.read_into(name, offset, self._block)
        self._close_reader()
        return self._block == pattern

    def _choose_task(self, recording: bool, needs_next_file: bool) -> "Iterator[None] | None":
        if self.card.longest_wait_ms > SLOW_MS:
            self.card.longest_wait_ms = 0
            self.note_slowness()
        self.slow = self.slow and self._now_ms < self._slow_until_ms
        if not self.attached:
            self._due_ms = self._now_ms + RETRY_MS
            return self._attach()
        if not self.card.mounted or ((self.fault or not recording) and not self.card.responds()):
            self.lose_card()
            return self._task
        wanted = int(needs_next_file) if recording else self._spares_wanted
        if not recording and not self._settings.copied and not self._no_room:
            return self._copy_settings()
        if len(self.spares) < wanted and not self._no_room:
            return self._make_spare(recording)
        if wanted and not self.spares:
            self.fault = "card_full"
        self._due_ms = self._now_ms + LOOK_MS
        return None

    def _diagnose(self, if_still_there: str) -> "Iterator[None]":
        yield
        trouble = yield from self._mount()
        self.fault = "card_pulled_out" if trouble == "missing" else if_still_there
        self._due_ms = self._now_ms + RETRY_MS

    def _mount(self) -> "Generator[None, None, str | None]":
        self.card.unmount()
        while True:
            trouble = self.card.mount()
            if trouble != "starting":
                return trouble
            yield

    def _attach(self) -> "Iterator[None]":
        if self.fault == "card_damaged" and self.card.mounted and self.card.responds():
            return  # it stays mounted, for sync
        self._close_reader()
        trouble = yield from self._mount()
        if trouble:
            self.fault = "card_pulled_out" if trouble == "missing" and self._was_found else "card_" + trouble
            return
        self._was_found, self.free_bytes = True, None
        yield
        try:
            yield from self._survey()
        except (OSError, UnicodeError):
            self.lose_card("card_damaged")  # its files cannot be followed, so writing could harm them
            return
        self._make_folder(FOLDER)
        if self.spares and not self.check_writing(self.spares[0]):
            raise OSError("the card does not keep what is written")
        self.attached, self.fault, self._no_room, self._due_ms = True, None, False, 0
        self._settings.copied = False

    def _survey(self) -> "Iterator[None]":
        names = self.logs() if self._has_folder(FOLDER) else []
        while names and not self.card.size(f"{FOLDER}/{names[-1]}"):
            names.pop()  # its making was cut short: make it again
        self._next_number = _number(names[-1]) + 1 if names else 1
        self.spares, self.last_log = [], None
        while names and self.last_log is None:
            yield
            name = names.pop()
            size = self.card.size(f"{FOLDER}/{name}")
            self.read_into(name, max(0, size - BLOCK_BYTES), self._block)  # follows its whole chain in the FAT
            if self.read_into(name, 0, self._block) and self._block != ZEROS:
                self.last_log = name
            elif size >= self.file_blocks * BLOCK_BYTES:
                self.spares.insert(0, name)
        self.log_count = len(names) + (self.last_log is not None)
        self._close_reader()

    def _has_folder(self, folder: str) -> bool:
        return folder[1:] in [name.upper() for name in self.card.listdir("/")]

    def _make_folder(self, folder: str) -> None:
        if not self._has_folder(folder):
            self.card.mkdir(folder)

    def _copy_settings(self) -> "Iterator[None]":
        self.making_files = True
        self.free_bytes = self.card.free_bytes()
        if self.free_bytes is not None and self.free_bytes < GROW_BYTES:
            self._no_room = self.free_bytes < self.file_blocks * BLOCK_BYTES
            self._settings.copied = True
            return
        self._make_folder(CARD_FOLDER)
        yield from self._settings.copy(self.card)

    def _make_spare(self, recording: bool) -> "Iterator[None]":
        size = self.file_blocks * BLOCK_BYTES
        self.making_files = True
        self.free_bytes = self.card.free_bytes()
        if self.free_bytes is None and recording:
            # On a full card the search for room would read the whole FAT, and the watchdog would end the watch.
            self.fault, self._due_ms = "card_full", self._now_ms + LOOK_MS
            return
        if self.free_bytes is not None and self.free_bytes < size:
            self._no_room = True
            return
        name = _name(self._next_number)
        file = self.card.open(f"{FOLDER}/{name}", "wb")
        yield
        file.write(ZEROS)  # the clusters may hold a deleted log's bytes
        for offset in list(range(GROW_BYTES, size, GROW_BYTES)) + [size]:
            yield
            file.seek(offset)
        whole = file.tell() == size  # a full card stops short in silence
        yield
        file.close()
        if whole:
            self.spares.append(name)
            self.fault = None
            self._next_number += 1
            self.free_bytes = self.free_bytes and self.free_bytes - size
        else:
            self.card.remove(f"{FOLDER}/{name}")
            self._no_room = True

    def _close_reader(self) -> None:
        reading, self._reading = self._reading, None
        if reading:
            reading[1].close()


def name_before(name: str) -> "str | None":
    """That of the file that was used before this one."""
    return _name(_number(name) - 1) if _number(name) > 1 else None


def _name(number: int) -> str:
    return f"{number:08d}.ALG"


def _number(name: str) -> int:
    """0 unless the name is a log file's."""
    if len(name) == 12 and name[8:].upper() == ".ALG" and all(digit in "0123456789" for digit in name[:8]):
        return int(name[:8])
    return 0
