"""A whole rig without a processor: the real drivers, wired to models of the chips, on a virtual clock."""

import os

from anchorcore.calibration import CALIBRATION_VERSION
from anchorrig.drivers.anemometer import UART_BYTES
from anchorrig.drivers.card import Card
from anchorrig.drivers.i2c_bus import TIMEOUT_US, I2CBus
from anchorrig.drivers.panel import HOLD_MS
from anchorrig.drivers.usb import Usb
from anchorrig.hardware import WATCHDOG_MS, Hardware
from anchorsim.chips import ads1115, adxl345, ds3231, ssd1306
from anchorsim.chips.anemometer import Anemometer, InterruptPin, Uart
from anchorsim.chips.card_folder import FolderFilesystem, ScratchImage
from anchorsim.chips.hx711 import HX711
from anchorsim.chips.sdcard import SDCard
from anchorsim.chips.usb import Poller, UsbPort
from anchorsim.chips.wires import I2CWires, Pin
from anchorsim.clock import Clock, Reset
from anchorsim.prng import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from anchorsim.clock import Timer

COLOURS = ("green", "amber", "red")
OUTPUTS = ("beacon_green", "beacon_amber", "beacon_red", "buzzer", "relay")
BUTTONS = ("button_up", "button_down", "button_ok")
PRESS_MS = 150


class SimSystem:
    """The processor's own services. The watchdog starts when it is first fed."""

    simulated = True

    def __init__(self, clock: Clock, random: Random, flash_dir: str, watchdog: bool, on_reset: "Callable") -> None:
        self.serial = random.bytes(8).hex()
        self.flash_dir = flash_dir
        self.reset_cause = "power"
        self.pending_cause = "power"
        self.watchdog_ms = WATCHDOG_MS
        self.interrupts_masked = False
        self.random_bytes = random.bytes
        self._clock = clock
        self._has_watchdog = watchdog
        self._on_reset = on_reset
        self._timer: Timer | None = None
        self._fed_us = 0

    def feed_watchdog(self) -> None:
        self._fed_us = self._clock.now_us
        if self._timer is None and self._has_watchdog:
            self._check_watchdog()

    def enter_maintenance(self) -> None:
        self.reset("maintenance")

    def disable_irq(self) -> bool:
        state, self.interrupts_masked = self.interrupts_masked, True
        return state

    def enable_irq(self, state: bool) -> None:
        self.interrupts_masked = state

    def reset(self, cause: str) -> None:
        self.stop_watchdog()
        self.pending_cause = cause
        self._on_reset()
        raise Reset(cause)

    def stop_watchdog(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _check_watchdog(self) -> None:
        left_ms = self.watchdog_ms - (self._clock.now_us - self._fed_us) // 1000
        if left_ms <= 0:
            self.reset("watchdog")
        self._timer = self._clock.after(left_ms, self._check_watchdog)


class SimBoard:
    """Set what the sensors feel, press buttons, watch the outputs; each chip's model has its fault switches.

    `card` is a folder, or under MicroPython an image from chips/card_image.py. A Reset flies out of whatever
    the firmware was doing; restart() then gives new `hardware` on the same chips, card and flash.
    """

    def __init__(
        self,
        card: "Any",
        flash_dir: "Any",
        *,
        seed: int = 1,
        start_ticks_ms: int = 0,
        wall_time: "tuple[int, ...] | None" = (2027, 6, 12, 10, 0, 0),
        watchdog: bool = True,
    ) -> None:
        self._folder = None if hasattr(card, "sectors") else _made(str(card))
        self.clock = clock = Clock(start_ticks_ms)
        # A stream for each part, so that using one does not change another's noise.
        randoms = [Random(5 * seed + part) for part in range(5)]
        self.system = SimSystem(clock, randoms[0], _made(str(flash_dir)), watchdog, self._let_go)
        self.cell = HX711(clock, randoms[1])
        self.adc = ads1115.ADS1115(clock, randoms[2])
        self.accel = adxl345.ADXL345(clock, randoms[3])
        self.card = SDCard(clock, randoms[4], ScratchImage() if self._folder else card)
        self.rtc = ds3231.DS3231(clock, wall_time)
        self.oled = ssd1306.SSD1306()
        self.motion_bus = I2CWires(clock, {adxl345.ADDRESS: self.accel})
        self.panel_bus = I2CWires(
            clock, {ads1115.ADDRESS: self.adc, ds3231.ADDRESS: self.rtc, ssd1306.ADDRESS: self.oled}
        )
        self.usb = UsbPort(clock)
        self.battery_v = 12.8
        self.pins: dict[str, Any] = {name: Pin(int(name in BUTTONS)) for name in OUTPUTS + BUTTONS}
        self.pins["cell_clock"], self.pins["cell_data"] = self.cell.clock_pin, self.cell.data_pin
        self.wind_uart, self.pins["wind_pulses"] = Uart(UART_BYTES), InterruptPin()
        self.anemometer = Anemometer(clock, self.wind_uart, self.pins["wind_pulses"])
        self._presses_end_ms = 0
        self.hardware = self._wire_up()

    @property
    def load_kn(self) -> float:
        return self.cell.load_kn

    @load_kn.setter
    def load_kn(self, load_kn: float) -> None:
        self.cell.load_kn = load_kn

    @property
    def gauge_mm(self) -> float:
        return self.adc.gauge_mm

    @gauge_mm.setter
    def gauge_mm(self, gauge_mm: float) -> None:
        self.adc.gauge_mm = gauge_mm

    @property
    def acceleration_g(self) -> "Callable[[float], tuple[float, float, float]]":
        """A function of the clock's time in seconds, gravity included."""
        return self.accel.acceleration_g

    @acceleration_g.setter
    def acceleration_g(self, acceleration_g: "Callable[[float], tuple[float, float, float]]") -> None:
        self.accel.acceleration_g = acceleration_g

    @property
    def screen(self) -> bytes:
        return self.oled.screen

    @property
    def beacon(self) -> "str | None":
        return "+".join(colour for colour in COLOURS if self.pins["beacon_" + colour].level) or None

    @property
    def buzzer_on(self) -> bool:
        return self.pins["buzzer"].level == 1

    @property
    def relay_on(self) -> bool:
        return self.pins["relay"].level == 1

    @property
    def pressing(self) -> bool:
        return self.clock.now_ms < self._presses_end_ms

    def press(self, name: str) -> None:
        """Press "up", "down" or "ok" after any earlier press, or hold OK for "back"."""
        pin = self.pins["button_ok" if name == "back" else "button_" + name]
        start_ms = max(0, self._presses_end_ms - self.clock.now_ms)
        end_ms = start_ms + PRESS_MS + (HOLD_MS + PRESS_MS if name == "back" else 0)
        self.clock.after(start_ms, lambda: pin.value(0))
        self.clock.after(end_ms, lambda: pin.value(1))
        self._presses_end_ms = self.clock.now_ms + end_ms + PRESS_MS

    def read_u16(self) -> int:
        """The processor's 12-bit ADC, behind the battery's divider."""
        return min(4095, int(self.battery_v * 10 / 57 / 3.3 * 4096)) * 65535 // 4095

    def true_calibration(self, date: "str | None" = "2027-06-01") -> dict:
        """What a perfect calibration of these chips would find."""
        cell, accel, per_g = self.cell, self.accel, adxl345.COUNTS_PER_G
        return {
            "version": CALIBRATION_VERSION,
            "force": {
                "zero_counts": cell.zero_counts,
                "counts_per_kn": cell.counts_per_kn,
                "range_kn": 50.0,
                "date": date,
                "reference": "simulated",
            },
            "movement": {
                "zero_ratio": ads1115.ZERO_RATIO,
                "mm_per_ratio": ads1115.MM_PER_RATIO,
                "travel_mm": ads1115.TRAVEL_MM,
                "date": date,
            },
            "accel": {
                "zero_counts": [offset_g * per_g for offset_g in accel.offset_g],
                "counts_per_g": [gain * per_g for gain in accel.gain],
                "date": date,
            },
        }

    def cut_power(self) -> None:
        self.system.reset("power")

    def restart(self, off_ms: int = 0) -> Hardware:
        system = self.system
        system.stop_watchdog()
        self._let_go()
        self.hardware.card.unmount()
        self.clock.sleep_ms(off_ms)
        self.clock.restart_ticks()
        system.reset_cause, system.pending_cause = system.pending_cause, "power"
        if system.reset_cause == "power":
            for chip in (self.cell, self.adc, self.accel, self.oled, self.card):
                chip.power_on()
        self.hardware = self._wire_up()
        return self.hardware

    def _let_go(self) -> None:
        """In reset the pins float, and no handler that runs while the exception unwinds can reach the card."""
        for name in OUTPUTS:
            self.pins[name].value(0)
        self.pins["wind_pulses"].irq(None)
        self.card.power_on()

    def _wire_up(self) -> Hardware:
        return Hardware(
            time=self.clock,
            system=self.system,
            usb=Usb(self.usb, self.usb, Poller),
            pins=self.pins,
            motion_bus=self._bus(self.motion_bus),
            panel_bus=self._bus(self.panel_bus),
            battery_adc=self,
            wind_uart=self.wind_uart,
            card=Card(self.card, self.card.select_pin, self.clock, self._filesystem),
        )

    def _bus(self, wires: I2CWires) -> I2CBus:
        wires.timeout_us = TIMEOUT_US
        return I2CBus(lambda: wires, lambda: (wires.scl, wires.sda), self.clock)

    def _filesystem(self, driver: "Any") -> "Any":
        if self._folder:
            return FolderFilesystem(self._folder, driver, self.card)
        import vfs

        return vfs.VfsFat(driver)


def _made(folder: str) -> str:
    try:
        os.mkdir(folder)
    except OSError:
        os.stat(folder)
    return folder
