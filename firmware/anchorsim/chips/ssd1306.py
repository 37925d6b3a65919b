"""An SSD1306 at its command stream, on a 128 x 64 module."""

ADDRESS = 0x3C
WIDTH, PAGES = 128, 8
HORIZONTAL, VERTICAL, BY_PAGE = 0, 1, 2
# The commands that take arguments, and how many.
ARGUMENTS = {
    0x20: 1, 0x21: 2, 0x22: 2, 0x26: 6, 0x27: 6, 0x29: 5, 0x2A: 5, 0x81: 1, 0x8D: 1,
    0xA3: 2, 0xA8: 1, 0xAD: 1, 0xD3: 1, 0xD5: 1, 0xD9: 1, 0xDA: 1, 0xDB: 1,
}  # fmt: skip
# Pairs of commands that switch something off and on.
MIRROR, ALL_LIT, INVERT, LIT, FLIP = 0xA0, 0xA4, 0xA6, 0xAE, 0xC0


class SSD1306:
    def __init__(self) -> None:
        self.unplugged = False
        self.power_on()

    def power_on(self) -> None:
        self.memory = bytearray(b"\x5a" * (WIDTH * PAGES))  # not blank until it has been written
        self._switches = {MIRROR: False, ALL_LIT: False, INVERT: False, LIT: False, FLIP: False}
        self._charge_pump = False
        self._mode = BY_PAGE
        self._first_column, self._last_column, self._first_page, self._last_page = 0, WIDTH - 1, 0, PAGES - 1
        self._column = self._page = 0
        self._command: list[int] = []

    @property
    def screen(self) -> bytes:
        """What an eye sees, laid out like the memory. Modules are wired so that upright needs both flips."""
        switches = self._switches
        if self.unplugged or not switches[LIT] or not self._charge_pump:
            return bytes(WIDTH * PAGES)
        seen = b"\xff" * (WIDTH * PAGES) if switches[ALL_LIT] else bytes(self.memory)
        if switches[INVERT]:
            seen = bytes([byte ^ 0xFF for byte in seen])
        if not switches[MIRROR]:
            seen = bytes([seen[at ^ WIDTH - 1] for at in range(len(seen))])
        if not switches[FLIP]:
            seen = bytes([_reversed_bits(seen[at ^ WIDTH * (PAGES - 1)]) for at in range(len(seen))])
        return seen

    def write(self, data: "bytes | bytearray") -> None:
        at = 0
        while at + 1 < len(data):
            control = data[at]
            end = at + 2 if control & 0x80 else len(data)  # one byte and another control byte, or all the rest
            if control & 0x40:
                self._store(data[at + 1 : end])
            else:
                for index in range(at + 1, end):
                    self._take_command_byte(data[index])
            at = end

    def read_into(self, buffer: bytearray) -> None:
        buffer[0] = 0 if self._switches[LIT] else 0x40

    def _take_command_byte(self, byte: int) -> None:
        command = self._command
        command.append(byte)
        if len(command) > ARGUMENTS.get(command[0], 0):
            self._obey(command)
            command.clear()

    def _obey(self, command: "list[int]") -> None:
        code = command[0]
        if code == 0x21:
            self._column = self._first_column = command[1] & 0x7F
            self._last_column = command[2] & 0x7F
        elif code == 0x22:
            self._page = self._first_page = command[1] & 7
            self._last_page = command[2] & 7
        elif code == 0x20:
            self._mode = command[1] & 3
        elif code == 0x8D:
            self._charge_pump = bool(command[1] & 0x04)
        elif code & 0xF0 == FLIP:
            self._switches[FLIP] = bool(code & 0x08)
        elif code & 0xFE in self._switches:
            self._switches[code & 0xFE] = bool(code & 1)
        elif self._mode == BY_PAGE and code < 0x20:
            self._column = self._column & 0x70 | code if code < 0x10 else (code & 7) << 4 | self._column & 0x0F
        elif self._mode == BY_PAGE and code & 0xF8 == 0xB0:
            self._page = code & 7

    def _store(self, pixels: "bytes | bytearray") -> None:
        at = 0
        while at < len(pixels):
            count = 1 if self._mode == VERTICAL else max(1, min(len(pixels) - at, self._last_column + 1 - self._column))
            start = self._page * WIDTH + self._column
            self.memory[start : start + count] = pixels[at : at + count]
            at += count
            if self._mode == VERTICAL:
                if self._next_page():
                    self._next_column(1)
            elif self._next_column(count) and self._mode == HORIZONTAL:
                self._next_page()

    def _next_column(self, count: int) -> bool:
        wrapped = self._column + count > self._last_column
        self._column = self._first_column if wrapped else self._column + count
        return wrapped

    def _next_page(self) -> bool:
        wrapped = self._page >= self._last_page
        self._page = self._first_page if wrapped else self._page + 1
        return wrapped


def _reversed_bits(byte: int) -> int:
    return sum((byte >> bit & 1) << 7 - bit for bit in range(8))
