"""DS3231 real-time clock.

Datasheet: https://www.analog.com/media/en/technical-documentation/data-sheets/DS3231.pdf
- Registers 0 to 6 hold second, minute, hour, weekday, day, month and year, in BCD.
- The oscillator-stop flag is set whenever the chip has been without any power, and stays set until cleared.
  The chip then counts on from 2000, so only the flag tells a wrong time from a right one.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.drivers.i2c_bus import I2CBus

ADDRESS = 0x68
SECONDS, CONTROL, STATUS = 0x00, 0x0E, 0x0F
OSCILLATOR_STOPPED = 0x80
TWELVE_HOUR, AFTERNOON = 0x40, 0x20
RUN_ON_BATTERY = 0x1C  # the control register as at power-on
DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class ClockChip:
    def __init__(self, bus: "I2CBus") -> None:
        self.fault: str | None = None
        self._bus = bus
        self._registers = bytearray(STATUS + 1)

    def read(self) -> "tuple[int, ...] | None":
        """(year, month, day, hour, minute, second), or None with the reason in `fault`."""
        registers = self._registers
        if not self._bus.read_into(ADDRESS, SECONDS, registers):
            self.fault = "unplugged"
            return None
        hour = _from_bcd(registers[2] & 0x3F)
        if registers[2] & TWELVE_HOUR:
            hour = _from_bcd(registers[2] & 0x1F) % 12 + (12 if registers[2] & AFTERNOON else 0)
        year, month, day = 2000 + _from_bcd(registers[6]), _from_bcd(registers[5] & 0x1F), _from_bcd(registers[4])
        moment = (year, month, day, hour, _from_bcd(registers[1]), _from_bcd(registers[0]))
        self.fault = "lost" if registers[STATUS] & OSCILLATOR_STOPPED or not is_moment(moment) else None
        return None if self.fault else moment

    def set(self, moment: "tuple[int, ...]") -> bool:
        """False if the chip does not take it, or if it is no moment of the years 2000 to 2099."""
        if not is_moment(moment):
            return False
        year, month, day, hour, minute, second = moment
        fields = (second, minute, hour, 1, day, month, year - 2000)  # nothing uses the weekday
        time_written = self._bus.write(ADDRESS, bytes([SECONDS] + [value // 10 << 4 | value % 10 for value in fields]))
        if not time_written or not self._bus.write(ADDRESS, bytes((CONTROL, RUN_ON_BATTERY, 0))):
            self.fault = "unplugged"
            return False
        return self.read() is not None


def _from_bcd(byte: int) -> int:
    return (byte >> 4) * 10 + (byte & 0x0F)


def minutes_since_2000(moment: "tuple[int, ...]") -> int:
    year, month, day, hour, minute, _ = moment
    leap_days = (year - 1997 + (month > 2)) // 4
    days = 365 * (year - 2000) + leap_days + sum(DAYS_IN_MONTH[: month - 1]) + day - 1
    return (24 * days + hour) * 60 + minute


def is_moment(moment: "tuple[int, ...]") -> bool:
    year, month, day, hour, minute, second = moment
    if not (2000 <= year <= 2099 and 1 <= month <= 12):
        return False
    days = 29 if month == 2 and year % 4 == 0 else DAYS_IN_MONTH[month - 1]
    return 1 <= day <= days and 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60
