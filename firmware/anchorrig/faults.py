"""Every fault that the rig knows: its code in the log, its words on the screen, and what to do about it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.app import Rig

WORDS = {
    "cell_unplugged": ("CELL UNPLUGGED", "Check the load cell's plug and cable."),
    "cell_stuck": ("CELL STUCK", "Its reading stands still. Check its cable."),
    "cell_overloaded": ("CELL OVERLOADED", "Take the load off, then calibrate it again."),
    "gauge_unplugged": ("GAUGE UNPLUGGED", "Check the gauge board's cable."),
    "wire_broken": ("WIRE BROKEN", "Check the draw-wire's plug and cable."),
    "wire_at_stop": ("WIRE AT ITS STOP", "Set the gauge so that 2 cm of wire is out."),
    "sensor_unplugged": ("SENSOR UNPLUGGED", "Check the accelerometer's cable."),
    "sensor_stuck": ("SENSOR STUCK", "Switch the rig off and on."),
    "wind_silent": ("ANEMOMETER SILENT", "Check its cable and its supply."),
    "wind_slow": ("ANEMOMETER SLOW", "Set it to send at least once a second."),
    "wind_stuck": ("ANEMOMETER STUCK", "Check that its cups turn, and its cable."),
    "card_missing": ("NO CARD", "Put in a FAT32 microSD card."),
    "card_pulled_out": ("CARD PULLED OUT", "Put the card back."),
    "card_not_fat32": ("CARD NOT FAT32", "Use a card formatted as FAT32."),
    "card_gpt": ("CARD HAS GPT", "Erase it as FAT32 with a Master Boot Record (MBR)."),
    "card_full": ("CARD FULL", "Put in another card."),
    "card_failed": ("CARD WILL NOT WRITE", "Put in another card."),
    "card_damaged": ("CARD DAMAGED", "Put in another. Keep this one for sync."),
    "card_slow": ("CARD SLOW", "Change it after this job."),
    "not_calibrated": ("NOT CALIBRATED", "Choose Calibrate in the menu."),
    "clock_lost": ("CLOCK LOST", "Logs get no date. Choose Set clock."),
    "battery_low": ("BATTERY LOW", "Change it before the next test."),
    "display_unplugged": ("DISPLAY UNPLUGGED", "Check the display's cable."),
}

# With these a pull test cannot see, or cannot keep what it sees. None may start, and none may pass.
BLIND = ("cell_unplugged", "cell_stuck", "cell_overloaded", "gauge_unplugged", "wire_broken", "wire_at_stop")
NO_RECORD = (
    "card_missing",
    "card_pulled_out",
    "card_not_fat32",
    "card_gpt",
    "card_full",
    "card_failed",
    "card_damaged",
)

_CELL = {"unplugged": "cell_unplugged", "stuck": "cell_stuck", "overload": "cell_overloaded"}
_GAUGE = {"unplugged": "gauge_unplugged", "broken": "wire_broken"}
TURN_MS = 2000


def present(rig: "Rig") -> "list[str]":
    """The faults that concern what the rig is doing, the gravest first."""
    hardware, parts = rig.hardware, rig.activity.parts
    codes: list[str | None] = []
    if "force" in parts:
        codes += [_CELL.get(hardware.load_cell.fault or ""), _GAUGE.get(hardware.gauge.fault or "")]
    if "accel" in parts and hardware.accelerometer.fault:
        codes.append("sensor_" + hardware.accelerometer.fault)
    codes += [rig.activity.fault, rig.store.fault, "card_slow" if rig.store.slow else None]
    if not all(rig.calibration.get(part) for part in parts):
        codes.append("not_calibrated")
    if hardware.clock.fault:
        codes.append("clock_lost")
    if hardware.battery.is_low():
        codes.append("battery_low")
    if hardware.display.fault:
        codes.append("display_unplugged")
    return [code for index, code in enumerate(codes) if code and code not in codes[:index]]


def first_of(codes: "list[str]", among: "tuple[str, ...]") -> "str | None":
    for code in codes:
        if code in among:
            return code
    return None


def in_turn(codes: "list[str]", now_ms: int) -> str:
    """The words of each fault in turn, for the screen's top line."""
    return WORDS[codes[now_ms // TURN_MS % len(codes)]][0]
