"""The seam between the application and a board, real (board.py) or simulated (anchorsim/board.py).

Only the card and the USB port raise (OSError) or wait. Every other part reports trouble in its `fault`, and comes
back by itself.

    time           ticks_ms, ticks_us, ticks_diff, ticks_add, sleep_ms, sleep_us, as in MicroPython's `time`
    pull_sampler   start(), stop(), take() -> (ticks_ms, counts, wiper, excitation, flags) | None; lost
    load_cell      counts; fault: None | "unplugged" | "stuck" | "overload"   (while pull_sampler runs)
    gauge          wiper, excitation; fault: None | "unplugged" | "broken"    (while pull_sampler runs)
    accelerometer  start(), stop(), take() -> bool, which sets x, y, z, sample_ms and after_gap;
                   period_ns, fifo_high_water, gaps; fault: None | "unplugged" | "stuck"
    nmea, cups     start(), stop(), take() -> the wind's speeds since the last call
    clock          read() -> (year, month, day, hour, minute, second) | None; set(the same) -> bool;
                   fault: None | "unplugged" | "lost"
    display        show(frame of 1024 bytes), step() -> bool; fault: None | "unplugged"
    card           mount() -> None | "starting" | "missing" | "failed" | "not_fat32" | "gpt"; unmount(), mounted,
                   responds(), open(path, mode), listdir, mkdir, remove, rename, size, free_bytes(), longest_wait_ms
    buttons        take() -> "up" | "down" | "ok" | "back" | None; held(name)
    beacon         set("green" | "amber" | "red" | None)
    buzzer, relay  value(on); the relay is energised only while all is well
    battery        volts(), is_low()
    usb            readinto(buffer) -> int, write(data), offer(data) -> int
    system         feed_watchdog(), random_bytes(count), enter_maintenance(), serial, flash_dir, simulated,
                   reset_cause: "power" | "watchdog" | "crash" | "maintenance"

Each driver's own file has the details.
"""

from anchorrig.drivers.ads1115 import Gauge
from anchorrig.drivers.adxl345 import Accelerometer
from anchorrig.drivers.anemometer import Cups, NmeaAnemometer
from anchorrig.drivers.ds3231 import ClockChip
from anchorrig.drivers.hx711 import LoadCell
from anchorrig.drivers.i2c_bus import I2CBus
from anchorrig.drivers.panel import Battery, Beacon, Buttons
from anchorrig.drivers.pull_sampler import PullSampler
from anchorrig.drivers.ssd1306 import Display

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.drivers.card import Card

WATCHDOG_MS = 2000
CRASH_FILE = "crash.txt"  # in the flash, beside the settings
# Drain at least this often: a load sample lasts 100 ms, the FIFO 160 ms, and a press must be seen twice.
LONGEST_SLEEP_MS = 40


class Hardware:
    def __init__(
        self,
        *,
        time: "Any",
        system: "Any",
        usb: "Any",
        pins: "dict[str, Any]",
        motion_bus: I2CBus,
        panel_bus: I2CBus,
        battery_adc: "Any",
        wind_uart: "Any",
        card: "Card",
    ) -> None:
        """`pins` holds configured pins by the names of board.PINS."""
        self.time = time
        self.system = system
        self.usb = usb
        self.load_cell = LoadCell(pins["cell_clock"], pins["cell_data"], time, system)
        self.gauge = Gauge(panel_bus, time)
        self.pull_sampler = PullSampler(self.load_cell, self.gauge, time)
        self.accelerometer = Accelerometer(motion_bus, time)
        self.nmea = NmeaAnemometer(wind_uart)
        self.cups = Cups(pins["wind_pulses"], time, system)
        self.clock = ClockChip(panel_bus)
        self.display = Display(panel_bus, time)
        self.buttons = Buttons(pins["button_up"], pins["button_down"], pins["button_ok"], time)
        self.beacon = Beacon(pins["beacon_green"], pins["beacon_amber"], pins["beacon_red"])
        self.buzzer = pins["buzzer"]
        self.relay = pins["relay"]
        self.battery = Battery(battery_adc)
        self.card = card
        card.on_busy = self._while_card_is_busy

    def drain(self) -> None:
        """Move what the running sensors and the buttons have into their rings, which hold over 2 s."""
        if self.accelerometer.running:
            self.accelerometer.poll()
        if self.pull_sampler.running:
            self.pull_sampler.poll()
        self.buttons.poll()

    def _while_card_is_busy(self) -> None:
        """Runs inside FatFs, so it must touch no file."""
        self.drain()
        # Making files may take many seconds. But while the relay says "all is well", only the loop may feed.
        if not self.relay.value():
            self.system.feed_watchdog()
