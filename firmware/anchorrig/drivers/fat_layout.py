"""Two things about a card that FatFs does not tell. The layout is in Microsoft's "FAT32 File System Specification"."""

import struct

from anchorrig.drivers.sdcard import SECTOR_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.drivers.sdcard import SDCard

PARTITIONS_AT = (446, 462, 478, 494)
GPT_GUARD = 0xEE  # the type of the one partition in the MBR of a card that has a GUID partition table


def has_gpt(device: "SDCard") -> bool:
    """Such a card may well be FAT32, but MicroPython's FatFs cannot find its partition."""
    return _read(device, 0)[PARTITIONS_AT[0] + 4] == GPT_GUARD


def lacks_free_count(device: "SDCard") -> bool:
    """True for FAT32 whose FSInfo sector does not say how many clusters are free."""
    first = _read(device, 0)
    for start in [0] + [struct.unpack_from("<I", first, at + 8)[0] for at in PARTITIONS_AT]:
        boot = _read(device, start) if 0 < start < device.sectors - 1 else first
        if boot[82:87] == b"FAT32" and boot[13]:
            cluster_sectors, reserved_sectors, fats = struct.unpack_from("<BHB", boot, 13)
            sectors, fat_sectors = struct.unpack_from("<II", boot, 32)
            clusters = (sectors - reserved_sectors - fats * fat_sectors) // cluster_sectors
            info = _read(device, start + 1)
            whole = boot[48] == 1 and info[:4] == b"RRaA" and info[484:488] == b"rrAa" and info[510:] == b"\x55\xaa"
            return not whole or struct.unpack_from("<I", info, 488)[0] > clusters
    return False


def _read(device: "SDCard", sector: int) -> bytearray:
    data = bytearray(SECTOR_BYTES)
    device.readblocks(sector, data)
    return data
