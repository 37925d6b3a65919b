"""The card's files. Paths start at the card's root, modes are binary, and every failure is an OSError.

Two habits of FatFs would lose logs, and are kept in check here:
- Closing a file that was written rewrites its directory sector, and a power cut there takes sixteen files.
  A file changed only in place, in whole sectors, needs no such write, so it gets none.
- The garbage collector closes a forgotten file at any time, onto whichever card is then in the slot.
  So files open for writing are held until they are closed, or until the card is given up.
"""

from errno import ENODEV

from anchorrig.drivers import fat_layout
from anchorrig.drivers.sdcard import SECTOR_BYTES, SDCard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class Card:
    def __init__(self, spi: "Any", select_pin: "Any", time: "Any", filesystem: "Callable[[Any], Any]") -> None:
        """`filesystem` is vfs.VfsFat, or something like it."""
        self.on_busy: Callable[[], None] = lambda: None
        self.longest_wait_ms = 0
        self._spi = spi
        self._select_pin = select_pin
        self._time = time
        self._open_filesystem = filesystem
        self._device: Any = None
        self._filesystem: Any = None
        self._lacks_free_count = False
        self._writing: list[CardFile] = []

    @property
    def mounted(self) -> bool:
        """False again after any failure of the card itself."""
        return self._filesystem is not None and not self._device.failed

    def mount(self) -> "str | None":
        """None, or what is wrong: "missing", "failed", "not_fat32" or "gpt". After "starting", call it again."""
        try:
            if self._device and self._device.starting and not self._device.failed:
                self._device.start()
            else:
                self.unmount()
                self._device = SDCard(self._spi, self._select_pin, self._time, self._busy)
        except OSError as error:
            self.unmount()
            return "missing" if error.args[0] == ENODEV else "failed"
        if self._device.starting:
            return "starting"
        try:
            filesystem = self._open_filesystem(self._device)
            filesystem.mount(False, False)  # writable, and never formatted by us
            self._lacks_free_count = fat_layout.lacks_free_count(self._device)
        except OSError:
            return self._why_not_fat()
        self._filesystem = filesystem
        return None

    def unmount(self) -> None:
        """Give the card up without another write. Files that are still open become useless."""
        if self._device is not None:
            self._device.failed = True
        for file in self._writing[:]:
            file.close()
        self._filesystem = None

    def responds(self) -> bool:
        return self.mounted and self._device.responds()

    def open(self, path: str, mode: str = "rb") -> "CardFile":
        filesystem = self._require()
        fixed_bytes = self.size(path) if mode == "r+b" else -1
        file = CardFile(filesystem.open(path, mode), self._device, self._writing, fixed_bytes)
        if mode != "rb":
            self._writing.append(file)
        return file

    def listdir(self, path: str) -> "list[str]":
        return [entry[0] for entry in self._require().ilistdir(path)]

    def mkdir(self, path: str) -> None:
        self._require().mkdir(path)

    def remove(self, path: str) -> None:
        self._require().remove(path)

    def rename(self, path: str, new_path: str) -> None:
        self._require().rename(path, new_path)

    def size(self, path: str) -> int:
        return self._require().stat(path)[6]

    def free_bytes(self) -> "int | None":
        """None if the card has no note of it. FatFs would then read the whole FAT, which takes up to a minute."""
        filesystem = self._require()
        if self._lacks_free_count:
            return None
        figures = filesystem.statvfs("/")
        return figures[0] * figures[3]

    def _why_not_fat(self) -> str:
        try:
            return "gpt" if fat_layout.has_gpt(self._device) else "not_fat32"
        except OSError:
            return "failed"

    def _require(self) -> "Any":
        if not self.mounted:
            raise OSError(ENODEV)
        return self._filesystem

    def _busy(self, waited_ms: int) -> None:
        if waited_ms > self.longest_wait_ms and self._filesystem is not None:
            self.longest_wait_ms = waited_ms
        self.on_busy()


class CardFile:
    def __init__(self, file: "Any", device: SDCard, writing: "list[CardFile]", fixed_bytes: int) -> None:
        self.in_place = fixed_bytes >= 0
        self._file = file
        self._device = device
        self._writing = writing
        self._fixed_bytes = fixed_bytes

    def __enter__(self) -> "CardFile":
        return self

    def __exit__(self, kind: "Any", error: "Any", traceback: "Any") -> None:
        self.close()

    def read(self, size: int = -1) -> bytes:
        return self._require().read(size)

    def readinto(self, buffer: "bytearray | memoryview") -> int:
        return self._require().readinto(buffer)

    def write(self, data: "bytes | bytearray | memoryview") -> int:
        start = self.tell()
        if start % SECTOR_BYTES or len(data) % SECTOR_BYTES or start + len(data) > self._fixed_bytes:
            self.in_place = False
        return self._file.write(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        """Past the end this grows a writable file, and on a full card stops short in silence."""
        position = self._require().seek(offset, whence)
        if position > self._fixed_bytes:
            self.in_place = False
        return position

    def tell(self) -> int:
        return self._require().tell()

    def close(self) -> None:
        """On a card that has failed this neither writes nor raises: what was not written is lost already."""
        device = self._device
        # FatFs has one buffer for all files, so a close may also have to write another file's sector.
        device.muted = device.failed or (self.in_place and all(file.in_place for file in self._writing))
        try:
            self._file.close()
        except OSError:
            if not device.muted:
                raise  # still held, until it is closed again or the card is given up
        finally:
            device.muted = False
        if self in self._writing:
            self._writing.remove(self)

    def _require(self) -> "Any":
        if self._device.failed:
            raise OSError(ENODEV)
        return self._file
