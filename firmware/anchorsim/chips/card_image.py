"""What a simulated card holds, and FAT32 on it as a card comes from the shop: one partition behind an MBR.

The layout is that of Microsoft's "FAT32 File System Specification".
"""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SECTOR_BYTES = 512
SECTORS_PER_MEGABYTE = 2048
BLANK = bytes(SECTOR_BYTES)
PARTITION_START = 2048
RESERVED_SECTORS = 32
FEWEST_CLUSTERS = 65_526  # with fewer, a volume is FAT16 by definition
SIGNATURE = b"\x55\xaa"


class MemoryImage:
    """Only the sectors that were written take room."""

    def __init__(self, megabytes: int) -> None:
        self.sectors = megabytes * SECTORS_PER_MEGABYTE
        self.written: dict[int, bytes] = {}

    def read(self, sector: int) -> bytes:
        return self.written.get(sector, BLANK)

    def write(self, sector: int, data: bytes) -> None:
        self.written[sector] = data


class FileImage:
    """An image file, which costs no heap. With `megabytes`, a new and blank one."""

    def __init__(self, path: str, megabytes: "int | None" = None) -> None:
        self._file = open(path, "w+b" if megabytes else "r+b", 0)  # noqa: SIM115
        if megabytes:
            self.write(megabytes * SECTORS_PER_MEGABYTE - 1, BLANK)
        self.sectors = self._file.seek(0, 2) // SECTOR_BYTES

    def read(self, sector: int) -> bytes:
        self._file.seek(sector * SECTOR_BYTES)
        return self._file.read(SECTOR_BYTES)

    def write(self, sector: int, data: bytes) -> None:
        self._file.seek(sector * SECTOR_BYTES)
        self._file.write(data)

    def close(self) -> None:
        self._file.close()


def format_fat32(image: "Any", *, free_count_known: bool = True) -> "Any":
    """Format a blank image of at least 34 MB, with the largest clusters that FAT32 allows it, up to 32 kB."""
    sectors = image.sectors - PARTITION_START
    for cluster_sectors in (64, 32, 16, 8, 4, 2, 1):
        fat_sectors = (sectors // cluster_sectors + 2) * 4 // SECTOR_BYTES + 1
        clusters = (sectors - RESERVED_SECTORS - 2 * fat_sectors) // cluster_sectors
        if clusters >= FEWEST_CLUSTERS:
            break
    else:
        raise ValueError("too small for FAT32")

    partition = struct.pack("<B3sB3sII", 0, b"\xfe\xff\xff", 0x0C, b"\xfe\xff\xff", PARTITION_START, sectors)
    image.write(0, _sector(bytes(446) + partition, SIGNATURE))
    boot = b"\xeb\x58\x90MSWIN4.1"
    boot += struct.pack("<HBHBHHBH", SECTOR_BYTES, cluster_sectors, RESERVED_SECTORS, 2, 0, 0, 0xF8, 0)
    boot += struct.pack("<HHII", 63, 255, PARTITION_START, sectors)
    boot += struct.pack("<IHHIHH", fat_sectors, 0, 0, 2, 1, 6) + bytes(12)  # root at cluster 2, info at 1, copy at 6
    boot += struct.pack("<BBBI", 0x80, 0, 0x29, 0x20270612) + b"NO NAME    FAT32   "
    free_count = clusters - 1 if free_count_known else 0xFFFFFFFF
    free_space = b"rrAa" + struct.pack("<II", free_count, 2) + bytes(14) + SIGNATURE
    for start in (PARTITION_START, PARTITION_START + 6):
        image.write(start, _sector(boot, SIGNATURE))
        image.write(start + 1, _sector(b"RRaA", free_space))
    for copy in range(2):
        entries = struct.pack("<III", 0x0FFFFFF8, 0x0FFFFFFF, 0x0FFFFFFF)
        image.write(PARTITION_START + RESERVED_SECTORS + copy * fat_sectors, _sector(entries, b""))
    return image


def _sector(head: bytes, tail: bytes) -> bytes:
    return head + bytes(SECTOR_BYTES - len(head) - len(tail)) + tail
