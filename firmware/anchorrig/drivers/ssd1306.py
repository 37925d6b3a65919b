"""SSD1306 display, 128 x 64, sent one page at a time so that no pass of the loop waits for a whole frame.

Datasheet: https://cdn-shop.adafruit.com/datasheets/SSD1306.pdf
- A transfer opens with 0x00 for commands or 0x40 for pixels.
- A page is 8 rows: a byte for each column, with the top row in its lowest bit.
- The chip cannot be read over I2C, and a dip in its supply blanks it. So all is sent again every few seconds.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.drivers.i2c_bus import I2CBus

ADDRESS = 0x3C
WIDTH, HEIGHT, PAGES = 128, 64, 8
FRAME_BYTES = WIDTH * PAGES
ALL_PAGES = (1 << PAGES) - 1
SET_UP = (
    b"\x00"
    b"\xd5\x80\xa8\x3f\xd3\x00\x40"  # clock as at reset, 64 rows, no offset, start at line 0
    b"\xa1\xc8\xda\x12"  # column 0 at the left and row 0 at the top, as modules are wired
    b"\x20\x00"  # horizontal addressing
    b"\x81\xff\xd9\xf1\xdb\x30"  # full contrast, for daylight; precharge; deselect level
    b"\x2e\xa4\xa6"  # no scrolling; show the memory, not inverted
    b"\x8d\x14\xaf"  # charge pump on, display on
)
REFRESH_MS = 5000
RETRY_MS = 1000


class Display:
    def __init__(self, bus: "I2CBus", time: "Any") -> None:
        self.fault: str | None = None
        self._bus = bus
        self._time = time
        self._pages = [bytearray(b"\x40" + bytes(WIDTH)) for _ in range(PAGES)]
        self._pixels = [memoryview(page)[1:] for page in self._pages]
        self._window = bytearray(b"\x00\x21\x00\x7f\x22\x00\x00")  # all columns of one page
        self._unsent = 0  # a bit for each page
        self._page = 0
        self._set_up_ms = time.ticks_add(time.ticks_ms(), -REFRESH_MS)

    def show(self, frame: "bytes | bytearray") -> None:
        """Copy a frame; step() then sends the pages that changed."""
        if len(frame) != FRAME_BYTES:
            raise ValueError("not a frame")
        view = memoryview(frame)
        for page in range(PAGES):
            pixels = view[page * WIDTH : (page + 1) * WIDTH]
            if self._pixels[page] != pixels:
                self._pixels[page][:] = pixels
                self._unsent |= 1 << page

    def step(self) -> bool:
        """Make at most one transfer's worth of progress; False if there was nothing to do."""
        now_ms = self._time.ticks_ms()
        if not 0 <= self._time.ticks_diff(now_ms, self._set_up_ms) < (RETRY_MS if self.fault else REFRESH_MS):
            self._set_up_ms = now_ms
            self._unsent = ALL_PAGES
            self.fault = None if self._bus.write(ADDRESS, SET_UP) else "unplugged"
            return True
        if self.fault or not self._unsent:
            return False
        # In turn, so that a page that changes all the time cannot starve the others.
        page = self._page
        while not self._unsent & 1 << page:
            page = (page + 1) % PAGES
        self._page = (page + 1) % PAGES
        self._window[5] = self._window[6] = page
        if self._bus.write(ADDRESS, self._window) and self._bus.write(ADDRESS, self._pages[page]):
            self._unsent &= ~(1 << page)
        else:
            self.fault = "unplugged"
        return True
