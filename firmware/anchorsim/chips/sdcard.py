"""An SD card at its SPI pins: the commands that start it and that move single sectors, and its ways to fail."""

import binascii

from anchorrig.drivers.sdcard import command_crc, crc16
from anchorsim.chips.wires import ChipPin
from anchorsim.clock import Reset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorsim.clock import Clock
    from anchorsim.prng import Random

SECTOR_BYTES = 512
PROGRAM_US = 900
FASTEST_START_HZ = 400_000
ILLEGAL, CRC_ERROR, ADDRESS_ERROR, PARAMETER_ERROR = 0x04, 0x08, 0x20, 0x40
ACCEPTED, BAD_CRC, REJECTED = b"\xe5", b"\xeb", b"\xed"
GENERAL_ERROR = 0x04  # in the second byte of the status


def _data_crc(data: bytes) -> int:
    """CPython's own where there is one: it is quicker, and independent of the driver's."""
    return binascii.crc_hqx(data, 0) if hasattr(binascii, "crc_hqx") else crc16(data)


class SDCard:
    """Also the SPI bus, on which it is alone. The image has `sectors`, `read(sector)` and `write(sector, data)`."""

    def __init__(self, clock: "Clock", random: "Random", image: "Any") -> None:
        self.image = image
        self.high_capacity = True  # else it is of the first version, and addressed by byte
        self.start_up_ms = 20
        self.bytes_before_reply = 1
        self.stall_ms = 0
        self.stall_every = 1  # writes
        self.rejects_writes = False
        self.loses_writes = False  # it takes the data, fails to program it, and says so only in its status
        self.noisy_transfers = 0  # so many of the next sectors have a bit flipped on the wire
        self.writes = 0
        # These two are for a folder; an image has its own size and format.
        self.capacity_bytes = 8 << 30
        self.formatted = True
        self.select_pin = ChipPin(self._select)
        self._clock = clock
        self._random = random
        self._present = True
        self._selected = False
        self._baudrate_hz = FASTEST_START_HZ
        self._cut_at_write = -1
        self.power_on()

    def power_on(self) -> None:
        self._spi_mode = self._checks_crc = self._application_command = False
        self._idle = True
        self._awake_us = -1
        self._busy_until_us = 0
        self._status = 0
        self._incoming = bytearray()
        self._outgoing = b""
        self._sent = 0
        self._write_sector = -1  # while it waits for the data

    @property
    def present(self) -> bool:
        return self._present

    @present.setter
    def present(self, present: bool) -> None:
        if present != self._present:
            self.power_on()
        self._present = present

    def cut_power_at_write(self, count: int) -> None:
        """The power fails during this write, 1 being the next, and leaves its sector as garbage."""
        self._cut_at_write = self.writes + count

    def init(self, baudrate: int) -> None:
        self._baudrate_hz = baudrate

    def write(self, data: "bytes | bytearray | memoryview") -> None:
        self._clock.sleep_us(1 + len(data) * 8_000_000 // self._baudrate_hz)
        if not (self._present and self._selected) or self._clock.now_us < self._busy_until_us:
            return
        self._incoming.extend(data)
        incoming, start = self._incoming, 0
        while start < len(incoming) and incoming[start] == 0xFF:
            start += 1
        if start:
            self._incoming = incoming = incoming[start:]
        if len(incoming) >= (SECTOR_BYTES + 3 if self._write_sector >= 0 else 6):
            self._incoming = bytearray()
            self._sent = 0
            if self._write_sector >= 0:
                self._outgoing = self._program(incoming)
            else:
                self._outgoing = b"\xff" * self.bytes_before_reply + self._answer(incoming)

    def readinto(self, buffer: "bytearray | memoryview", filler: int = 0xFF) -> None:
        count = len(buffer)
        self._clock.sleep_us(1 + count * 8_000_000 // self._baudrate_hz)
        driving = self._present and self._selected
        ready = min(count, len(self._outgoing) - self._sent) if driving else 0
        if ready == 1:
            buffer[0] = self._outgoing[self._sent]
        elif ready:
            buffer[:ready] = self._outgoing[self._sent : self._sent + ready]
        self._sent += ready
        for index in range(ready, count):
            buffer[index] = 0x00 if driving and self._clock.now_us < self._busy_until_us else 0xFF

    def _select(self, level: "int | None" = None) -> int:
        if level is not None:
            self._selected = not level
            if level:
                self._incoming, self._outgoing, self._sent, self._write_sector = bytearray(), b"", 0, -1
        return int(not self._selected)

    def _answer(self, frame: bytearray) -> bytes:
        index, argument = frame[0] & 0x3F, int.from_bytes(frame[1:5], "big")
        if frame[0] & 0xC0 != 0x40 or (self._idle and self._baudrate_hz > FASTEST_START_HZ):
            return b""
        crc_is_right = frame[5] == command_crc(frame)
        if index == 0 and crc_is_right:
            self.power_on()
            self._spi_mode = True
        if not self._spi_mode:
            return b""
        if not crc_is_right and (self._checks_crc or index == 8):
            return self._reply(CRC_ERROR)
        application_command, self._application_command = self._application_command, index == 55
        if index == 41 and application_command:
            return self._start_up(argument)
        return self._answer_at_any_time(index, argument) or self._answer_when_awake(index, argument)

    def _answer_at_any_time(self, index: int, argument: int) -> bytes:
        if index == 8 and self.high_capacity:
            return self._reply() + (argument & 0xFFF).to_bytes(4, "big")
        if index == 58:
            return self._reply() + bytes((0 if self._idle else 0xC0 if self.high_capacity else 0x80, 0xFF, 0x80, 0))
        if index == 59:
            self._checks_crc = bool(argument & 1)
        return self._reply() if index in (0, 55, 59) else b""

    def _answer_when_awake(self, index: int, argument: int) -> bytes:
        if self._idle or index not in (9, 13, 16, 17, 24):
            return self._reply(ILLEGAL)
        if index == 9:
            return self._data_block(self._csd())
        if index == 13:
            status, self._status = self._status, 0
            return bytes((0, status))
        if index == 16:
            return self._reply(0 if argument == SECTOR_BYTES else PARAMETER_ERROR)
        sector, misaligned = (argument, 0) if self.high_capacity else divmod(argument, SECTOR_BYTES)
        if misaligned or sector >= self.image.sectors:
            return self._reply(ADDRESS_ERROR if misaligned else PARAMETER_ERROR)
        if index == 17:
            return self._data_block(self.image.read(sector))
        self._write_sector = sector
        return self._reply()

    def _reply(self, errors: int = 0) -> bytes:
        return bytes((errors | int(self._idle),))

    def _start_up(self, argument: int) -> bytes:
        if self._awake_us < 0:
            self._awake_us = self._clock.now_us + self.start_up_ms * 1000
        host_can_address_it = argument >> 30 & 1 or not self.high_capacity
        if host_can_address_it and self._clock.now_us >= self._awake_us:
            self._idle = False
        return self._reply()

    def _csd(self) -> bytes:
        if self.high_capacity:  # version 2, C_SIZE at bit 48
            fields = 1 << 126 | 9 << 80 | (self.image.sectors // 1024 - 1) << 48
        else:  # READ_BL_LEN at bit 80, C_SIZE at 62, C_SIZE_MULT at 47
            fields = 9 << 80 | (self.image.sectors // 512 - 1) << 62 | 7 << 47
        return fields.to_bytes(16, "big")

    def _data_block(self, data: bytes) -> bytes:
        return b"\x00\xff\xfe" + self._over_the_wire(data) + _data_crc(data).to_bytes(2, "big")

    def _over_the_wire(self, data: bytes) -> bytes:
        if not self.noisy_transfers or len(data) != SECTOR_BYTES:
            return data
        self.noisy_transfers -= 1
        return data[:100] + bytes((data[100] ^ 0x10,)) + data[101:]

    def _program(self, packet: bytearray) -> bytes:
        sector, self._write_sector = self._write_sector, -1
        data = self._over_the_wire(bytes(packet[1 : SECTOR_BYTES + 1]))
        if self._checks_crc and _data_crc(data) != packet[SECTOR_BYTES + 1] << 8 | packet[SECTOR_BYTES + 2]:
            return BAD_CRC
        if self.rejects_writes or packet[0] != 0xFE:
            return REJECTED
        self.writes += 1
        if self.writes == self._cut_at_write:
            self.image.write(sector, self._random.bytes(SECTOR_BYTES))
            self.power_on()  # out of SPI mode: nothing that runs while the exception unwinds can reach it
            raise Reset("power")
        if self.loses_writes:
            self._status = GENERAL_ERROR
        else:
            self.image.write(sector, data)
        stalls = self.stall_ms and self.writes % self.stall_every == 0
        self._busy_until_us = self._clock.now_us + (self.stall_ms * 1000 if stalls else PROGRAM_US)
        return ACCEPTED
