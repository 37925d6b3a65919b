"""A folder in the place of FAT, for CPython, which has no vfs.VfsFat, and for cards that people look into.

Whatever FAT would write is also sent through the real driver to the card's model, so that stalls, failures and
power cuts strike in the same places. A cut garbles the sector being written, but never a directory.
"""

import os
from errno import EIO, ENODEV

from anchorsim.clock import Reset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.drivers.sdcard import SDCard as Driver
    from anchorsim.chips.sdcard import SDCard as Model

SECTOR_BYTES = 512
BLANK = bytes(SECTOR_BYTES)
ENOSPC = 28  # which MicroPython's errno lacks
DIRECTORY = 0x4000


class ScratchImage:
    """Remembers the last sector written, and no other."""

    sectors = 16 << 20

    def __init__(self) -> None:
        self.last = BLANK

    def read(self, sector: int) -> bytes:
        return self.last

    def write(self, sector: int, data: bytes) -> None:
        self.last = data


class FolderFilesystem:
    """The methods of vfs.VfsFat that the card's driver uses."""

    def __init__(self, folder: str, driver: "Driver", model: "Model") -> None:
        self.driver = driver
        self.model = model
        self._folder = folder

    def mount(self, read_only: bool, make: bool) -> None:
        if not self.model.formatted:
            raise OSError(ENODEV)

    def open(self, path: str, mode: str) -> "FolderFile":
        if "w" in mode or "a" in mode:
            self.write_sector()
        return FolderFile(self, open(self._reach(path), mode, 0), mode != "rb")  # noqa: SIM115

    def ilistdir(self, path: str) -> "list[tuple[str]]":
        return [(name,) for name in sorted(os.listdir(self._reach(path)))]

    def stat(self, path: str) -> "Any":
        return os.stat(self._reach(path))

    def statvfs(self, path: str) -> "tuple[int, ...]":
        free = self.free_bytes() // SECTOR_BYTES
        return SECTOR_BYTES, SECTOR_BYTES, self.model.capacity_bytes // SECTOR_BYTES, free, free

    def mkdir(self, path: str) -> None:
        self.write_sector()
        os.mkdir(self._reach(path))

    def remove(self, path: str) -> None:
        self.write_sector()
        os.remove(self._reach(path))

    def rename(self, path: str, new_path: str) -> None:
        self.write_sector()
        getattr(os, "replace", os.rename)(self._reach(path), self._reach(new_path))

    def free_bytes(self) -> int:
        return max(0, self.model.capacity_bytes - _used_bytes(self._reach("")))

    def write_sector(self) -> None:
        self.driver.writeblocks(0, BLANK)

    def read_sector(self) -> None:
        if not self.driver.responds():
            raise OSError(EIO)

    def _reach(self, path: str) -> str:
        self.read_sector()
        return self._folder + "/" + path.strip("/")


class FolderFile:
    def __init__(self, filesystem: FolderFilesystem, file: "Any", writable: bool) -> None:
        self.tell = file.tell
        self._filesystem = filesystem
        self._file = file
        self._writable = writable
        self._modified = False
        position = file.tell()
        self._size = file.seek(0, 2)
        file.seek(position)

    def read(self, size: int = -1) -> bytes:
        self._filesystem.read_sector()
        return self._file.read() if size < 0 else self._file.read(size)

    def readinto(self, buffer: "bytearray | memoryview") -> int:
        self._filesystem.read_sector()
        return self._file.readinto(buffer)

    def write(self, data: "bytes | bytearray | memoryview") -> int:
        end = self.tell() + len(data)
        if end > self._size and end - self._size > self._filesystem.free_bytes():
            raise OSError(ENOSPC, "the card is full")
        self._modified = True
        for start in range(0, len(data), SECTOR_BYTES):
            part = data[start : start + SECTOR_BYTES]
            writes = self._filesystem.model.writes
            try:
                self._filesystem.write_sector()
            except Reset:
                if self._filesystem.model.writes > writes:
                    garbage = self._filesystem.model.image.last
                    self._file.write(part if garbage == BLANK else garbage[: len(part)])
                raise
            self._file.write(part)
        self._size = max(self._size, end)
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        position = offset + (0, self.tell(), self._size)[whence]
        if position > self._size and self._writable:
            size = min(position, self._size + self._filesystem.free_bytes())
            if size > self._size:
                self._filesystem.write_sector()
                self._file.seek(size - 1)
                self._file.write(b"\x00")
                self._size, self._modified = size, True
        return self._file.seek(min(position, self._size))

    def close(self) -> None:
        self._file.close()
        if self._modified:
            self._modified = False
            self._filesystem.write_sector()


def _used_bytes(path: str) -> int:
    status = os.stat(path)
    if not status[0] & DIRECTORY:
        return status[6]
    return sum(_used_bytes(path + "/" + name) for name in os.listdir(path))
