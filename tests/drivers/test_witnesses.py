"""Adafruit's drivers, proven on real chips, read our models: a model that only mirrors our driver fails here."""

import importlib
import sys
import time
from types import SimpleNamespace

import pytest

from anchorrig.drivers.sdcard import SDCard
from anchorsim.chips.card_image import MemoryImage
from tests.drivers.running import motion_samples, pull_samples


class Lockable:
    def try_lock(self):
        return True

    def unlock(self):
        pass


class I2C(Lockable):
    def __init__(self, wires):
        self.wires = wires

    def writeto(self, address, buffer, *, start=0, end=None):
        self.wires.writeto(address, bytes(buffer[start:end]))

    def readfrom_into(self, address, buffer, *, start=0, end=None):
        self.wires.readfrom_into(address, memoryview(buffer)[start:end])

    def writeto_then_readfrom(self, address, out, into, *, out_start=0, out_end=None, in_start=0, in_end=None):
        self.writeto(address, out, start=out_start, end=out_end)
        self.readfrom_into(address, into, start=in_start, end=in_end)


class SPI(Lockable):
    def __init__(self, card):
        self.card = card

    def configure(self, *, baudrate, polarity=0, phase=0):
        self.card.init(baudrate)

    def write(self, buffer, *, start=0, end=None):
        self.card.write(bytes(buffer[start:end]))

    def readinto(self, buffer, *, start=0, end=None, write_value=0):
        self.card.readinto(memoryview(buffer)[start:end], write_value)


class DigitalInOut:
    """Reading takes a microsecond, so that a busy wait comes to an end."""

    def __init__(self, pin, clock):
        self.pin, self.clock = pin, clock

    def switch_to_output(self, value):
        self.value = value

    @property
    def value(self):
        self.clock.sleep_us(1)
        return self.pin.value()

    @value.setter
    def value(self, level):
        self.pin.value(int(level))


@pytest.fixture
def adafruit(board, monkeypatch):
    """Import a driver with CircuitPython's modules stubbed, and on the board's clock. Nothing outlives the test."""
    stubs = {
        "micropython": SimpleNamespace(const=lambda value: value),
        "busio": SimpleNamespace(I2C=I2C, SPI=SPI),
        "digitalio": SimpleNamespace(DigitalInOut=DigitalInOut),
        "microcontroller": SimpleNamespace(
            delay_us=board.clock.sleep_us, disable_interrupts=lambda: None, enable_interrupts=lambda: None
        ),
    }
    for name, stub in stubs.items():
        monkeypatch.setitem(sys.modules, name, stub)

    def load(name):
        module = importlib.import_module(name)
        module.time = SimpleNamespace(
            sleep=lambda seconds: board.clock.sleep_us(int(seconds * 1e6)), monotonic=lambda: board.clock.now_us / 1e6
        )
        return module

    yield load
    for name in [name for name in sys.modules if name.startswith(("adafruit_", "circuitpython_"))]:
        del sys.modules[name]


@pytest.mark.parametrize("counts", [0, 1, -2, 0x123456, -0x123456, 0x7FFFFF, -0x800000])
def test_hx711(board, adafruit, counts):
    board.cell.zero_counts, board.cell.noise_counts = counts, 0
    pins = (DigitalInOut(pin, board.clock) for pin in (board.cell.data_pin, board.cell.clock_pin))
    witness = adafruit("adafruit_hx711.hx711").HX711(*pins)
    assert board.cell.power_downs == 1
    board.clock.sleep_ms(400)
    assert witness.read() % 2**24 == counts % 2**24
    board.hardware.pull_sampler.start()
    assert pull_samples(board, 400)[-1].counts == counts


def test_hx711_gain_follows_the_number_of_pulses(board, adafruit):
    board.cell.zero_counts, board.cell.noise_counts = 50_000, 0
    pins = (DigitalInOut(pin, board.clock) for pin in (board.cell.data_pin, board.cell.clock_pin))
    witness = adafruit("adafruit_hx711.hx711").HX711(*pins)
    board.clock.sleep_ms(400)
    assert witness.read(witness.CHAN_A_GAIN_64) == 25_000


def test_ads1115(board, adafruit):
    board.gauge_mm, board.adc.noise_v = 75.0, 0
    witness = adafruit("adafruit_ads1x15.ads1115").ADS1115(I2C(board.panel_bus))
    board.hardware.pull_sampler.start()
    ours = pull_samples(board, 1000)[-1]
    board.clock.sleep_ms(50)

    assert witness._read_register(1) & 0x00E0 == witness.rate_config[32]
    channel = adafruit("adafruit_ads1x15.analog_in").AnalogIn
    assert (channel(witness, 0).value, channel(witness, 1).value) == (ours.wiper, ours.excitation)
    assert channel(witness, 1).voltage == pytest.approx(3.3, abs=0.001)
    assert channel(witness, 0, 1).voltage == pytest.approx(-3.3 / 2, abs=0.005)


def test_adxl345(board, adafruit):
    board.accel.gain, board.accel.offset_g, board.accel.noise_g = (1, 1, 1), (0, 0, 0), 0
    board.acceleration_g = lambda t_s: (0.25, -0.5, 1.0)
    module = adafruit("adafruit_adxl34x")
    witness = module.ADXL345(I2C(board.motion_bus))
    board.clock.sleep_ms(50)
    # It takes a count as 4 mg, where the datasheet's typical figure is 3.9.
    assert witness.acceleration == pytest.approx([g * 9.80665 for g in (0.25, -0.5, 1.0)], rel=0.03)
    theirs = tuple(round(value / 0.004 / 9.80665) for value in witness.acceleration)

    board.hardware.accelerometer.start()
    assert motion_samples(board, 100)[-1][1:4] == theirs
    assert (witness.data_rate, witness.range) == (module.DataRate.RATE_200_HZ, module.Range.RANGE_8_G)


def test_ds3231(board, adafruit):
    witness = adafruit("adafruit_ds3231").DS3231(I2C(board.panel_bus))
    board.rtc.lose_time()
    assert witness.lost_power
    witness.datetime = time.struct_time((2027, 12, 31, 23, 59, 58, 4, -1, -1))
    board.clock.sleep_ms(3000)
    assert board.hardware.clock.read() == witness.datetime[:6] == (2028, 1, 1, 0, 0, 1)

    board.rtc.lose_time()
    board.hardware.clock.set((2031, 10, 29, 19, 45, 7))
    assert witness.datetime[:6] == (2031, 10, 29, 19, 45, 7)
    assert not witness.lost_power and not witness.disable_oscillator


def test_ssd1306(board, adafruit):
    witness = adafruit("adafruit_ssd1306").SSD1306_I2C(128, 64, I2C(board.panel_bus))
    witness.pixel(3, 10, 1)
    witness.show()
    assert board.screen == bytes(128 + 3) + b"\x04" + bytes(1024 - 132)
    witness.line(0, 63, 127, 5, 1)
    witness.show()
    theirs = board.screen

    board.oled.power_on()
    board.hardware.display.show(witness.buffer[1:])
    while board.hardware.display.step():
        pass
    assert board.screen == theirs


@pytest.mark.parametrize("high_capacity", [True, False])
def test_sd(board, adafruit, high_capacity):
    board.card.image, board.card.high_capacity = MemoryImage(256), high_capacity
    first, second, back = bytes(range(256)) * 2, b"anchor.." * 64, bytearray(512)
    witness = adafruit("adafruit_sdcard").SDCard(SPI(board.card), DigitalInOut(board.card.select_pin, board.clock))
    # For a first-version card it masks away the size's two lowest bits, of 512 sectors each.
    assert witness.count() == 256 * 2048 - (0 if high_capacity else 3 * 512)
    assert witness.writeblocks(70_000, first) == 0

    ours = SDCard(board.card, board.card.select_pin, board.clock, lambda waited_ms: None)
    ours.readblocks(70_000, back)
    assert back == first
    ours.writeblocks(9, second)
    # Our driver has turned CRC checks on, so this also holds the witness's CRC-7 against the model's.
    assert witness.readblocks(9, back) == 0 and back == second
