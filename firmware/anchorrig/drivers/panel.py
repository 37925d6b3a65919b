"""The parts on plain pins: buttons, beacon and battery sense.

Datasheet: https://datasheets.raspberrypi.com/rp2350/rp2350-datasheet.pdf
- Erratum E9: an input's internal pull-down cannot be trusted, so buttons pull up and close to ground.
- The ADC's reference is the 3.3 V supply, which is good enough for a battery and for nothing else here.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A level counts once it has lasted this long: neither bounce nor a spark may acknowledge an alarm.
SETTLE_MS = 15
HOLD_MS = 1000
FIRST_REPEAT_MS = 600
REPEAT_MS = 150
QUEUED_PRESSES = 8

BATTERY_FULL_SCALE_V = 3.3 * (47 + 10) / 10  # through 47 k over 10 k
BATTERY_ABSENT_V = 5.0
BATTERY_LOW_V = 11.8
BATTERY_RECOVERED_V = 12.2
BATTERY_READS = 4


class _Button:
    def __init__(self, name: str, pin: "Any") -> None:
        self.name = name
        self.level = pin.value
        # One that is down at the start does nothing until it has been let go.
        self.down = not pin.value()
        self.changed_ms: int | None = None
        self.due_ms: int | None = None  # of the next thing that holding it does


class Buttons:
    """UP and DOWN act when pressed, and repeat. OK acts when let go, or gives "back" when held."""

    def __init__(self, up_pin: "Any", down_pin: "Any", ok_pin: "Any", time: "Any") -> None:
        self._buttons = (_Button("up", up_pin), _Button("down", down_pin), _Button("ok", ok_pin))
        self._time = time
        self._presses: list[str] = []

    def take(self) -> "str | None":
        return self._presses.pop(0) if self._presses else None

    def held(self, name: str) -> bool:
        return any(button.down and button.name == name for button in self._buttons)

    def poll(self) -> None:
        for button in self._buttons:
            if button.level() == button.down:  # active low: the pin disagrees
                self._settle(button)
            else:
                button.changed_ms = None
                if button.due_ms is not None:
                    self._hold(button)

    def _settle(self, button: _Button) -> None:
        now_ms = self._time.ticks_ms()
        if button.changed_ms is None:
            button.changed_ms = now_ms
        if self._time.ticks_diff(now_ms, button.changed_ms) < SETTLE_MS:
            return
        button.changed_ms = None
        button.down = not button.down
        if button.name == "ok":
            if not button.down and button.due_ms is not None:
                self._queue("ok")
        elif button.down:
            self._queue(button.name)
        wait_ms = HOLD_MS if button.name == "ok" else FIRST_REPEAT_MS
        button.due_ms = self._time.ticks_add(now_ms, wait_ms) if button.down else None

    def _hold(self, button: _Button) -> None:
        now_ms = self._time.ticks_ms()
        if self._time.ticks_diff(now_ms, button.due_ms) < 0:
            return
        if button.name == "ok":
            self._queue("back")
            button.due_ms = None
        else:
            self._queue(button.name)
            button.due_ms = self._time.ticks_add(now_ms, REPEAT_MS)

    def _queue(self, press: str) -> None:
        if len(self._presses) < QUEUED_PRESSES:
            self._presses.append(press)


class Beacon:
    def __init__(self, green_pin: "Any", amber_pin: "Any", red_pin: "Any") -> None:
        self._green, self._amber, self._red = green_pin, amber_pin, red_pin

    def set(self, colour: "str | None") -> None:
        self._green.value(colour == "green")
        self._amber.value(colour == "amber")
        self._red.value(colour == "red")


class Battery:
    def __init__(self, adc: "Any") -> None:
        self._adc = adc
        self._low = self._seen = False

    def volts(self) -> float:
        total = 0
        for _ in range(BATTERY_READS):
            total += self._adc.read_u16()
        return total / (BATTERY_READS * 65535) * BATTERY_FULL_SCALE_V

    def is_low(self) -> bool:
        """A rig that started on USB power alone has no battery to be low. One that has lost its battery has."""
        volts = self.volts()
        self._seen = self._seen or volts > BATTERY_ABSENT_V
        self._low = self._seen and volts < (BATTERY_RECOVERED_V if self._low else BATTERY_LOW_V)
        return self._low
