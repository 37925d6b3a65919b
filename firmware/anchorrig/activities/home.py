"""The main menu, and the settings in it."""

from anchorrig import faults, loads, screen
from anchorrig.activities.calibrate import calibrate
from anchorrig.activities.dialogs import Menu, Message, Number, Pages
from anchorrig.activities.guy import watch_guy
from anchorrig.activities.modes import record_modes
from anchorrig.activities.pull_job import pull_test, show_results, show_tests
from anchorrig.activities.scale import LoadGuard, was_cut_short, weigh
from anchorrig.activities.selftest import selftest
from anchorrig.activities.site import Site
from anchorrig.activities.watch import watch_stand
from anchorrig.activities.wind import watch_wind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

UNITS = ("kN", "kg")
CLOCK_FIELDS = (("Year", 2025, 2099), ("Month", 1, 12), ("Day", 1, 31), ("Hour", 0, 23), ("Minute", 0, 59))


class Home(Menu):
    def heading(self) -> "list[tuple]":
        """The job stays in sight, whatever is amiss."""
        rig, codes = self.rig, self.rig.faults
        if rig.calibration.get("force") and rig.calibration.get("movement"):
            codes = [code for code in codes if code != "not_calibrated"]  # a watch will say so itself
        trouble = screen.banner(faults.in_turn(codes, rig.now_ms)) if codes else screen.BLANK
        if rig.store.making_files:
            trouble = screen.banner("DO NOT SWITCH OFF")
        if self.signal == loads.OVER_LIMIT:
            trouble = screen.banner("OVER THE GEAR LIMIT")
        job = None if rig.settings.get("no_job") else rig.job
        return [screen.text((job.get("name") or job["id"]) if job else "No job"), trouble]


def set_clock(rig: "Rig") -> "Flow":
    values = list(rig.hardware.clock.read() or (2027, 1, 1, 12, 0, 0))
    for index, (name, least, most) in enumerate(CLOCK_FIELDS):
        values[index] = yield Number(rig, name, values[index], "", (least, most), (1,), "The site's local time.")
        if values[index] is None:
            return
    try:
        # The old offset from UTC may be why the clock is being set.
        rig.set_clock("{:04d}-{:02d}-{:02d}T{:02d}:{:02d}:00".format(*values), None)
    except ValueError as error:
        yield Message(rig, "NOT SET", str(error))


def set_gear_limit(rig: "Rig") -> "Flow":
    load_kn = yield Number(rig, "Gear limit", rig.gear_kn, "kN", (1, 200), (1,), "Working load of the weakest part.")
    if load_kn:
        rig.settings.keep("gear_kn", load_kn)
        words = f"{load_kn} kN straight up, and {loads.gear_limit_kn(rig):g} kN at 45°, where the frame carries more."
        yield Message(rig, "LIMIT SET", words)


def set_unit(rig: "Rig") -> "Flow":
    index = yield Menu(rig, "Large figures in", list(UNITS), UNITS.index(loads.unit_of(rig)))
    if index is not None:
        rig.settings.keep("unit", UNITS[index])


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


# These are handed the site, and break off when there is load on the cell.
SITE_CHOICES = (
    ("Pull test", pull_test),
    ("Results", show_results),
    ("Tests", show_tests),
    ("Job", Site.choose_job),
)
CHOICES = (
    ("Scale", weigh),
    ("Watch", watch_stand),
    ("Wind", watch_wind),
    ("Guy", watch_guy),
    ("Heel drops", record_modes),
    ("Calibrate", calibrate),
    ("Selftest", selftest),
    ("Gear limit", set_gear_limit),
    ("kg or kN", set_unit),
    ("Set clock", set_clock),
    ("Status", show_status),
)


def home(rig: "Rig", first: "Flow | None" = None) -> "Flow":
    if first is not None:
        yield from first
    site, guard = Site(rig), LoadGuard(rig)
    names = [name for name, _ in SITE_CHOICES] + [name for name, _ in CHOICES]
    pulling = was_cut_short(rig)
    while True:
        menu = Home(rig, "", names, back=False)
        # Unless the crew is at its pins, the cell may be in a guy, which nobody must be told to release.
        index = (yield from guard.show(menu)) if pulling else (yield menu)
        if index is None:
            continue
        pulling = index < len(SITE_CHOICES)
        if pulling:
            yield from guard.over(SITE_CHOICES[index][1](site))
        else:
            yield from CHOICES[index - len(SITE_CHOICES)][1](rig)
