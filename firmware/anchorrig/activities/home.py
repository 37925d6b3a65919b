"""The main menu, and setting the clock by hand."""

from anchorrig import faults, screen
from anchorrig.activities.calibrate import calibrate
from anchorrig.activities.dialogs import Menu, Message, Number, Pages
from anchorrig.activities.modes import record_modes
from anchorrig.activities.pull_job import pull_test, show_results
from anchorrig.activities.selftest import selftest
from anchorrig.activities.watch import watch_stand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

CLOCK_FIELDS = (("Year", 2025, 2099), ("Month", 1, 12), ("Day", 1, 31), ("Hour", 0, 23), ("Minute", 0, 59))


class Home(Menu):
    def heading(self, title: tuple) -> tuple:
        if self.rig.store.making_files:
            return screen.banner("DO NOT SWITCH OFF")
        job = self.rig.job
        return self.top_line((job.get("name") or job["id"]) if job else "No job loaded")


def set_clock(rig: "Rig") -> "Flow":
    values = list(rig.hardware.clock.read() or (2027, 1, 1, 12, 0, 0))
    for index, (name, least, most) in enumerate(CLOCK_FIELDS):
        values[index] = yield Number(rig, name, values[index], "", (least, most), (1,), "The site's local time.")
        if values[index] is None:
            return
    try:
        rig.set_clock("{:04d}-{:02d}-{:02d}T{:02d}:{:02d}:00".format(*values), rig.settings.get("utc_offset_min"))
    except ValueError as error:
        yield Message(rig, "NOT SET", str(error))


def set_gear_limit(rig: "Rig") -> "Flow":
    load_kn = yield Number(rig, "Gear limit", rig.gear_kn, "kN", (1, 200), (1,), "Working load of the weakest part.")
    if load_kn:
        rig.settings.keep("gear_kn", load_kn)


def show_status(rig: "Rig") -> "Flow":
    status = rig.status()
    facts = [
        screen.text((status["clock"] or "No time").replace("T", " ")),
        screen.text("Battery", f"{status['battery_v']:.1f} V"),
        screen.text("Logs", str(status["card"]["logs"]) if status["card"] else "no card"),
        screen.text("Firmware", status["firmware"]),
        screen.text(status["serial"]),
    ]
    troubles = [[screen.banner(faults.WORDS[code][0])] + screen.lines(faults.WORDS[code][1], 4) for code in rig.faults]
    yield Pages(rig, "Status", troubles + [facts])


CHOICES = (
    ("Pull test", pull_test),
    ("Results", show_results),
    ("Watch", watch_stand),
    ("Heel drops", record_modes),
    ("Calibrate", calibrate),
    ("Selftest", selftest),
    ("Gear limit", set_gear_limit),
    ("Set clock", set_clock),
    ("Status", show_status),
)


def home(rig: "Rig", first: "Flow | None" = None) -> "Flow":
    if first is not None:
        yield from first
    while True:
        index = yield Home(rig, "", [name for name, _ in CHOICES], back=False)
        if index is not None:
            yield from CHOICES[index][1](rig)
