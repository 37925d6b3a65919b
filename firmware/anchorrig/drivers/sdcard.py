"""An SD card over SPI, as a block device for MicroPython's FAT driver.

Specification: https://www.sdcard.org/downloads/pls/ (Physical Layer Simplified, chapter 7, "SPI Mode").
- A command is six bytes ending in a CRC-7. Its reply has its top bit clear. It is due within eight bytes, and
  some cards take 16.
- A sector travels as a start token, 512 bytes and a CRC-16. The card checks CRCs only after CMD59.
- After a write the card says whether it took the data, holds its line low while busy (up to 500 ms),
  and only then knows whether programming worked, which CMD13 asks.

Every wait has a time-out and calls `on_busy`. After one failure the object refuses all work: the card in
the slot may by then be another one.
"""

from array import array
from errno import EIO, ENODEV, ETIMEDOUT

from anchorcore.folding import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

SECTOR_BYTES = const(512)
START_HZ = 400_000
RUN_HZ = 8_000_000
START_TIMEOUT_MS = 2000
START_STEP_MS = 30
# Over three times what the specification allows, and inside the watchdog's time and the sensors' rings.
BUSY_TIMEOUT_MS = 1600
REPLY_BYTES = const(17)
READ_TIMEOUT_MS = 300
ATTEMPTS = const(3)  # where a CRC shows noise on the wires

GO_IDLE, SEND_IF_COND, SEND_CSD, SEND_STATUS, SET_BLOCKLEN = 0, 8, 9, 13, 16
READ_BLOCK, WRITE_BLOCK, SEND_OP_COND, APP_CMD, READ_OCR, CRC_ON_OFF = 17, 24, 41, 55, 58, 59
IDLE, ILLEGAL_COMMAND, COMMAND_CRC_ERROR, NO_REPLY = 0x01, 0x04, 0x08, 0xFF
START_TOKEN = 0xFE
DATA_ACCEPTED, DATA_CRC_ERROR = 0x05, 0x0B
HIGH_CAPACITY = 0x40  # in the top byte of ACMD41's argument and of the OCR
IOCTL_SECTOR_COUNT, IOCTL_SECTOR_BYTES = 4, 5


def _crc16_of_byte(byte: int) -> int:
    crc = byte << 8
    for _ in range(8):
        crc = (crc << 1 ^ 0x1021 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc


_CRC16_TABLE = array("H", [_crc16_of_byte(byte) for byte in range(256)])


def crc16(data: "bytes | bytearray | memoryview") -> int:
    crc, table = 0, _CRC16_TABLE
    for byte in data:
        crc = (crc & 0xFF) << 8 ^ table[crc >> 8 ^ byte]
    return crc


def command_crc(frame: "bytes | bytearray") -> int:
    """A command's last byte: the CRC-7 of the five before it, and the end bit."""
    crc = 0
    for index in range(5):
        crc ^= frame[index]
        for _ in range(8):
            crc = crc << 1 ^ 0x112 if crc & 0x80 else crc << 1
    return crc | 1


class SDCard:
    def __init__(self, spi: "Any", select_pin: "Any", time: "Any", on_busy: "Callable[[int], None]") -> None:
        """Begin to wake the card, or raise OSError. `on_busy` is told how many ms the present wait has lasted."""
        self.failed = False
        self.starting = True  # until `start` has found it awake
        self.muted = False  # while set, writes are dropped and a failed card reads as nothing
        self._spi = spi
        self._select = select_pin.value
        self._time = time
        self._on_busy = on_busy
        self._frame = bytearray(6)
        self._byte = bytearray(1)
        self._pair = bytearray(2)
        self._select(1)
        spi.init(baudrate=START_HZ)
        spi.write(b"\xff" * 10)
        try:
            self._modern = self._greet()
        finally:
            self._deselect()
        self._greeted_ms = time.ticks_ms()
        self.start()

    def start(self) -> None:
        """Wait a little for the card to wake. It may take seconds, so call this again while it is `starting`."""
        time = self._time
        began_ms = time.ticks_ms()
        try:
            while self._is_idle():
                self._pause(self._greeted_ms, START_TIMEOUT_MS)
                if time.ticks_diff(time.ticks_ms(), began_ms) >= START_STEP_MS:
                    return
            self._by_sector = self._is_addressed_by_sector()
            self.sectors = self._read_size()
        finally:
            self._deselect()
        self._spi.init(baudrate=RUN_HZ)
        self.starting = False

    def responds(self) -> bool:
        """A card that was out of its slot, however briefly, has left SPI mode and does not answer."""
        if self.failed:
            return False
        self.failed = True  # unless it answers
        try:
            clear = self._status_is_clear()
        except OSError:
            clear = False
        self._deselect()
        self.failed = not clear
        return clear

    def readblocks(self, sector: int, buffer: "Any") -> None:
        if not (self.muted and self.failed):
            self._transfer(self._read_sector, sector, buffer)

    def writeblocks(self, sector: int, buffer: "Any") -> None:
        if not self.muted:
            self._transfer(self._write_sector, sector, buffer)

    def ioctl(self, operation: int, argument: int) -> int:
        if operation == IOCTL_SECTOR_COUNT:
            return self.sectors
        return SECTOR_BYTES if operation == IOCTL_SECTOR_BYTES else 0

    def _transfer(self, move: "Callable[[int, Any], bool]", sector: int, buffer: "Any") -> None:
        if self.failed:
            raise OSError(EIO)
        self.failed = True  # unless all of it goes through
        count = len(buffer) // SECTOR_BYTES
        try:
            for index in range(count):
                part = buffer if count == 1 else memoryview(buffer)[index * SECTOR_BYTES : (index + 1) * SECTOR_BYTES]
                address = sector + index if self._by_sector else (sector + index) * SECTOR_BYTES
                attempts = 1
                while not move(address, part):
                    if attempts == ATTEMPTS:
                        raise OSError(EIO)
                    attempts += 1
                self._on_busy(0)
        finally:
            self._deselect()
        self.failed = False

    def _read_sector(self, address: int, buffer: "Any") -> bool:
        self._require(READ_BLOCK, address)
        return self._receive(buffer)

    def _write_sector(self, address: int, buffer: "Any") -> bool:
        crc = crc16(buffer)
        self._pair[0], self._pair[1] = crc >> 8, crc & 0xFF
        self._require(WRITE_BLOCK, address)
        self._spi.write(b"\xff\xfe")
        self._spi.write(buffer)
        self._spi.write(self._pair)
        answer = self._reply_after(0xFF) & 0x1F
        if answer == DATA_CRC_ERROR:
            return False
        if answer != DATA_ACCEPTED or not self._status_is_clear():
            raise OSError(EIO)
        return True

    def _greet(self) -> bool:
        """True for a card of version 2 or later."""
        if self._command(GO_IDLE, 0) != IDLE:
            self._spi.write(b"\xff" * (SECTOR_BYTES + 8))  # a reset of ours may have left it inside a sector
            if not any(self._command(GO_IDLE, 0) == IDLE for _ in range(5)):
                raise OSError(ENODEV if self._read_byte() == NO_REPLY else ETIMEDOUT)  # a busy card holds its line low
        four = bytearray(4)
        modern = not self._command(SEND_IF_COND, 0x1AA) & ILLEGAL_COMMAND
        if modern:
            self._spi.readinto(four, 0xFF)
            if four[2] & 0x0F != 0x01 or four[3] != 0xAA:
                raise OSError(EIO)
        self._require(CRC_ON_OFF, 1)
        return modern

    def _is_idle(self) -> bool:
        argument = HIGH_CAPACITY << 24 if self._modern else 0
        return self._command(APP_CMD, 0) > IDLE or self._command(SEND_OP_COND, argument) != 0

    def _is_addressed_by_sector(self) -> bool:
        four = bytearray(4)
        self._require(READ_OCR, 0)
        self._spi.readinto(four, 0xFF)
        self._require(SET_BLOCKLEN, SECTOR_BYTES)
        return self._modern and bool(four[0] & HIGH_CAPACITY)

    def _read_size(self) -> int:
        csd = bytearray(16)
        self._require(SEND_CSD, 0)
        if not self._receive(csd):
            raise OSError(EIO)
        if csd[0] >> 6:
            return (((csd[7] & 0x3F) << 16 | csd[8] << 8 | csd[9]) + 1) * 1024
        size = (csd[6] & 0x03) << 10 | csd[7] << 2 | csd[8] >> 6
        multiplier = (csd[9] & 0x03) << 1 | csd[10] >> 7
        return (size + 1) << (multiplier + 2 + (csd[5] & 0x0F) - 9)

    def _status_is_clear(self) -> bool:
        return self._command(SEND_STATUS, 0) == 0 and self._read_byte() == 0

    def _require(self, index: int, argument: int) -> None:
        if self._command(index, argument) > IDLE:
            raise OSError(EIO)

    def _command(self, index: int, argument: int) -> int:
        frame = self._frame
        frame[0] = 0x40 | index
        for place in range(4):
            frame[4 - place] = argument >> 8 * place & 0xFF
        frame[5] = command_crc(frame)
        self._select(0)
        reply = NO_REPLY
        for _ in range(ATTEMPTS):
            started_ms = self._time.ticks_ms()
            # Some cards hold the line low until their first command.
            while self._read_byte() != 0xFF and index != GO_IDLE:
                self._pause(started_ms, BUSY_TIMEOUT_MS)
            self._spi.write(frame)
            reply = self._reply_after(0x80)
            if reply == NO_REPLY or not reply & COMMAND_CRC_ERROR:
                break
        return reply

    def _reply_after(self, filler_bits: int) -> int:
        for _ in range(REPLY_BYTES):
            byte = self._read_byte()
            if byte & filler_bits != filler_bits:
                return byte
        return NO_REPLY

    def _receive(self, buffer: "Any") -> bool:
        started_ms = self._time.ticks_ms()
        token = self._reply_after(0xFF)
        while token == NO_REPLY:
            self._pause(started_ms, READ_TIMEOUT_MS)
            token = self._reply_after(0xFF)
        if token != START_TOKEN:
            raise OSError(EIO)
        self._spi.readinto(buffer, 0xFF)
        self._spi.readinto(self._pair, 0xFF)
        return crc16(buffer) == self._pair[0] << 8 | self._pair[1]

    def _pause(self, started_ms: int, timeout_ms: int) -> None:
        waited_ms = self._time.ticks_diff(self._time.ticks_ms(), started_ms)
        self._on_busy(waited_ms)
        if waited_ms > timeout_ms:
            raise OSError(ETIMEDOUT)
        self._time.sleep_ms(1)

    def _read_byte(self) -> int:
        self._spi.readinto(self._byte, 0xFF)
        return self._byte[0]

    def _deselect(self) -> None:
        self._select(1)
        self._spi.write(b"\xff")  # the card lets go of its line only on the next clock
