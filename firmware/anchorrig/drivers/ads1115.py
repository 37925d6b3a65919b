"""ADS1115 converter, reading the movement gauge: its wiper on AIN0, its excitation on AIN1.

Datasheet: https://www.ti.com/lit/ds/symlink/ads1115.pdf
- The reference is internal, so only the ratio of the two channels is free of the supply's drift.
- Writing the config register with its top bit set starts one conversion; that bit reads 1 when it is done.
- The data rate is good to 10 %. Registers are 16 bits, high byte first.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.drivers.i2c_bus import I2CBus

ADDRESS = 0x48
CONVERSION_REGISTER = 0
CONFIG_REGISTER = 1
# Start, AINx against ground, +-4.096 V, single shot; 32 samples/s, comparator off.
START_WIPER = b"\x01\xc3\x43"
START_EXCITATION = b"\x01\xd3\x43"
CONVERSION_MS = 35
SILENT_MS = 200

# 3.3 V is 26,400 counts.
LOWEST_EXCITATION_COUNTS = 23_000
HIGHEST_EXCITATION_COUNTS = 29_000
# A resistor at each end keeps a whole gauge within 5 to 95 %. Within 1/40 of a rail, a lead is broken.
RAIL_PARTS = 40


class Gauge:
    def __init__(self, bus: "I2CBus", time: "Any") -> None:
        self._bus = bus
        self._time = time
        self._word = bytearray(2)
        self.start()

    def start(self) -> None:
        """Begin afresh, after a time without polling."""
        self.wiper = 0
        self.excitation = 0
        self.valid = False  # whether the two are a position
        self.fault: str | None = None
        self._command = START_WIPER
        self._converting = False
        self._have_wiper = False
        self._started_ms = self._answered_ms = self._time.ticks_ms()

    def poll(self) -> None:
        """Fetch a finished conversion and start the other channel's."""
        now_ms = self._time.ticks_ms()
        # Also before the first: a conversion left running by an earlier start would pass for the wiper's.
        if self._time.ticks_diff(now_ms, self._started_ms) < CONVERSION_MS:
            return
        fetched = self._converting and self._fetch()
        self._converting = self._bus.write(ADDRESS, self._command)
        self._started_ms = self._time.ticks_ms()
        if fetched:
            self._answered_ms = now_ms
        elif self._time.ticks_diff(now_ms, self._answered_ms) > SILENT_MS:
            self.valid = self._have_wiper = False
            self.fault = "unplugged"

    def _fetch(self) -> bool:
        word, command = self._word, self._command
        # The config reads back as it was written only if this very conversion is done.
        if not self._bus.read_into(ADDRESS, CONFIG_REGISTER, word) or word[0] != command[1] or word[1] != command[2]:
            return False
        if not self._bus.read_into(ADDRESS, CONVERSION_REGISTER, word):
            return False
        counts = ((word[0] << 8 | word[1]) ^ 0x8000) - 0x8000
        if command is START_WIPER:
            self.wiper = counts
            self._have_wiper = True
            self._command = START_EXCITATION
        else:
            self.excitation = counts
            self._command = START_WIPER
        if self._have_wiper and (self.excitation or command is START_EXCITATION):
            margin = self.excitation // RAIL_PARTS
            self.valid = (
                LOWEST_EXCITATION_COUNTS <= self.excitation <= HIGHEST_EXCITATION_COUNTS
                and margin < self.wiper < self.excitation - margin
            )
            self.fault = None if self.valid else "broken"
        return True
