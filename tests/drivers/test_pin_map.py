"""The builder's pin map, the drawings, the board module and the RP2350 all agree."""

import ast
import re
from pathlib import Path

import yaml

from anchorsim.machine import functions

ROOT = Path(__file__).parent.parent.parent
HARDWARE = ROOT / "hardware"
# From the Pico 2's datasheet: header pins 1 to 40.
HEADER = (
    "GP0 GP1 GND GP2 GP3 GP4 GP5 GND GP6 GP7 GP8 GP9 GND GP10 GP11 GP12 GP13 GND GP14 GP15 "
    "GP16 GP17 GND GP18 GP19 GP20 GP21 GND GP22 RUN GP26 GP27 AGND GP28 VREF 3V3 EN GND VSYS VBUS"
)
LABEL_AT = dict(enumerate(HEADER.split(), start=1))


def pin_map():
    """(signal, GPIO, header pin, function, where it goes)."""
    text = (HARDWARE / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \| GP(\d+) \| (\d+) \| (.+?) \| (.+?) \|$", text, re.MULTILINE)
    return [(name, int(gpio), int(pin), function, set(ends.split(", "))) for name, gpio, pin, function, ends in rows]


def board_constant(name):
    """Read from the source, since only MicroPython can import it."""
    module = ast.parse((ROOT / "firmware/anchorrig/board.py").read_text(encoding="utf-8"))
    [value] = [node.value for node in module.body if isinstance(node, ast.Assign) and node.targets[0].id == name]
    return ast.literal_eval(value)


def drawings():
    return {path: yaml.safe_load(path.read_text(encoding="utf-8")) for path in HARDWARE.glob("*.yml")}


def test_the_map_is_the_board_modules():
    pins = board_constant("PINS")
    assert {name: gpio for name, gpio, *_ in pin_map()} == pins
    assert len(set(pins.values())) == len(pins)
    directions = {name: function for name, _, _, function, _ in pin_map()}
    assert {directions[name] for name in board_constant("OUTPUTS")} == {"output"}
    assert {directions[name] for name in board_constant("INPUTS")} == {"input"}


def test_each_pin_is_where_the_map_says_and_can_do_its_job():
    for _, gpio, header_pin, function, _ in pin_map():
        assert LABEL_AT[header_pin] == f"GP{gpio}"
        assert function in ("input", "output", *functions(gpio))


def test_the_function_table_has_the_datasheets_rows():
    assert functions(0) == ("SPI0 RX", "UART0 TX", "I2C0 SDA")
    assert functions(11) == ("SPI1 TX", "UART1 RTS", "I2C1 SCL")
    assert functions(18) == ("SPI0 SCK", "UART0 CTS", "I2C1 SDA")
    assert functions(27) == ("SPI1 TX", "UART1 RTS", "I2C1 SCL", "ADC1")


def test_the_drawings_wire_the_map():
    wired = {}
    for drawing in drawings().values():
        pico = drawing["connectors"]["PICO"]
        assert [LABEL_AT[pin] for pin in pico["pins"]] == pico["pinlabels"]
        for connection in drawing["connections"]:
            ends = connection[0] | connection[-1]
            if header_pins := ends.pop("PICO", None):
                [(part, labels)] = ends.items()
                for pin, label in zip(header_pins, labels, strict=True):
                    if LABEL_AT[pin].startswith("GP"):
                        wired.setdefault(pin, set()).add(f"{part} {label}")
    assert wired == {header_pin: ends for _, _, header_pin, _, ends in pin_map()}


def test_the_pictures_were_drawn_from_these_pins():
    for path, drawing in drawings().items():
        pico, picture = drawing["connectors"]["PICO"], path.with_suffix(".svg").read_text(encoding="utf-8")
        drawn = {(int(pin), label) for pin, label in re.findall(r"PICO:(\d+):(\w+)", picture)}
        assert drawn == set(zip(pico["pins"], pico["pinlabels"], strict=True))
