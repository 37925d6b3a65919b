"""A DS3231 at its registers. It keeps time through the rig's power cuts, until its own battery fails."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.clock import Clock

ADDRESS = 0x68
REGISTERS = 0x13
CONTROL, STATUS, TEMPERATURE = 0x0E, 0x0F, 0x11
OSCILLATOR_STOPPED = 0x80


class DS3231:
    """Counts in 24-hour mode only."""

    def __init__(self, clock: "Clock", wall_time: "tuple[int, ...] | None") -> None:
        self.unplugged = False
        self._clock = clock
        self._pointer = 0
        self.lose_time()
        if wall_time:
            year, month, day, hour, minute, second = wall_time
            self.write(bytes([0] + [_bcd(value) for value in (second, minute, hour, 1, day, month, year - 2000)]))
            self.registers[STATUS] &= ~OSCILLATOR_STOPPED

    def lose_time(self) -> None:
        self.registers = bytearray(REGISTERS)
        self.registers[3:6] = b"\x01\x01\x01"
        self.registers[CONTROL] = 0x1C
        self.registers[STATUS] = OSCILLATOR_STOPPED | 0x08
        self.registers[TEMPERATURE] = 20
        self._counted_us = self._clock.now_us

    def write(self, data: "bytes | bytearray") -> None:
        if not data:
            return
        self._catch_up()
        self._pointer = data[0] % REGISTERS
        for value in data[1:]:
            if self._pointer == 0:
                self._counted_us = self._clock.now_us
            if self._pointer == STATUS:  # its flags can be cleared, but not set
                value = value & 0x08 | value & self.registers[STATUS] & 0x83
            if self._pointer < TEMPERATURE:
                self.registers[self._pointer] = value
            self._pointer = (self._pointer + 1) % REGISTERS

    def read_into(self, buffer: bytearray) -> None:
        self._catch_up()
        for index in range(len(buffer)):
            buffer[index] = self.registers[self._pointer]
            self._pointer = (self._pointer + 1) % REGISTERS

    def _catch_up(self) -> None:
        carry = (self._clock.now_us - self._counted_us) // 1_000_000
        if not carry:
            return
        self._counted_us += carry * 1_000_000
        for register, base in ((0, 60), (1, 60), (2, 24)):
            carry, value = divmod(_number(self.registers[register]) + carry, base)
            self.registers[register] = _bcd(value)
        for _ in range(carry):
            self._next_day()

    def _next_day(self) -> None:
        weekday, day, month, year = (_number(byte) for byte in self.registers[3:7])
        last_day = (28 if year % 4 else 29) if month == 2 else 30 if month in (4, 6, 9, 11) else 31
        day += 1
        if day > last_day:
            day, month = 1, month + 1
        if month > 12:
            month, year = 1, (year + 1) % 100
        self.registers[3:7] = bytes((weekday % 7 + 1, _bcd(day), _bcd(month), _bcd(year)))


def _bcd(value: int) -> int:
    return value + 6 * (value // 10)


def _number(byte: int) -> int:
    return byte - 6 * (byte >> 4)
