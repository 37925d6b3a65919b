"""What each pull test proves in each zone: it serves its pin type, or it can only lower."""

from dataclasses import dataclass, replace
from datetime import timedelta

from anchorlog.anchoring.basis import PinInGround, shortfall
from anchorlog.anchoring.capacity import PinTest, calibration_doubt, implausible, warnings_of, within_movement
from anchorlog.anchoring.ground import Ground, Pin
from anchorlog.assessment.site import Rules, Site
from anchorlog.assessment.verdict import excused
from anchorlog.printing import down, some_of
from anchorlog.results import Notice
from anchorlog.states import Procedure

FRESH = timedelta(days=90)
OUT_OF_DATE = timedelta(days=365)
_SAME_SIZE = 1.01


@dataclass(frozen=True)
class ZoneEvidence:
    pins: dict[str, PinInGround]
    tests: list[PinTest]  # that bear on the zone, whether they count or not
    warnings: list[Notice]


@dataclass(frozen=True)
class _Weighed:
    test: PinTest
    doubts: list[Notice]  # with any, it can only lower


def counted_tests(site: Site) -> list[PinTest]:
    """Each test at the load that counts, before the ground's wetness."""
    own_limit = site.rules.movement_limit_mm is not None
    return [within_movement(test, site.rules.peak_limit_mm, own_limit) for test in site.tests]


def weigh(site: Site, tests: list[PinTest]) -> dict[str | None, ZoneEvidence]:
    weighed = [_Weighed(test, _doubts(test, site) if test.counts else []) for test in tests]
    evidence = {}
    for zone, ground in site.zones.items():
        here = [one for one in weighed if one.test.zone == zone or not _has_zone(one.test, site)]
        counting = [one for one in here if one.test.counts]
        pins = {name: _pin_in_ground(pin, ground, counting, site) for name, pin in site.pins.items()}
        evidence[zone] = ZoneEvidence(pins, [one.test for one in here], _warnings(here, ground, site))
    return evidence


def _has_zone(test: PinTest, site: Site) -> bool:
    return test.zone in site.zones and (test.zone is not None or len(site.zones) == 1)


def _pin_in_ground(pin: Pin, ground: Ground, counting: list[_Weighed], site: Site) -> PinInGround:
    sure, doubtful, shortfalls = [], [], []
    for one in counting:
        test = one.test
        if test.pin == pin.name and not one.doubts:
            sure.append(test)
        elif test.pin == pin.name or test.pin not in site.pins:
            doubtful.append(replace(test, failure_load_kn=test.held_kn * _size_share(test, pin, ground)))
        elif found := shortfall(test, _as_tested(test, site.pins[test.pin]), ground):
            shortfalls.append(found)
    return PinInGround(
        pin=pin,
        ground=ground,
        tests=tuple(sure),
        doubtful=tuple(doubtful),
        weakest_other=min(shortfalls, key=lambda one: one.share, default=None),
        steeper_allowed_deg=site.rules.steeper_allowed_deg,
    )


def _as_tested(test: PinTest, pin: Pin) -> Pin:
    """Never smaller than its type, so that a doubt about its size excuses no weak result."""
    return replace(
        pin, diameter_mm=_larger(pin.diameter_mm, test.diameter_mm), depth_mm=_larger(pin.depth_mm, test.depth_mm)
    )


def _larger(planned_mm: float | None, tested_mm: float | None) -> float | None:
    return max(planned_mm, tested_mm) if planned_mm and tested_mm else planned_mm or tested_mm


def _size_ratio(test: PinTest, pin: Pin) -> float:
    """Diameter times depth, of the planned pin over the tested one, where the tested one is the larger."""
    ratio = 1.0
    for planned_mm, tested_mm in ((pin.diameter_mm, test.diameter_mm), (pin.depth_mm, test.depth_mm)):
        if planned_mm and tested_mm and tested_mm > _SAME_SIZE * planned_mm:
            ratio *= planned_mm / tested_mm
    return ratio


def _size_share(test: PinTest, pin: Pin, ground: Ground) -> float:
    """What the planned pin would have held of a larger pin's load: by their sizes, or less by the table."""
    ratio = _size_ratio(test, pin)
    if ratio == 1:
        return 1.0
    planned_kn, tested_kn = (one.by_table(ground, test.angle_deg or 0.0).kn for one in (pin, _as_tested(test, pin)))
    return min(ratio, planned_kn / tested_kn) if planned_kn and tested_kn else ratio


def _to_correct(test: PinTest, key: str) -> dict[str, str]:
    """A notice's values, with the command for the terminal to show."""
    return {"command": f"anchorlog edit {test.log} --{key} ... --reason ..."} if test.log else {}


def _doubts(test: PinTest, site: Site) -> list[Notice]:
    held, doubts = f"{test.name} held {down(test.held_kn)} kN", []
    remedy = "Correct the log's" if test.log else "In its [[tests]] entry, state its"
    pin = site.pins.get(test.pin or "")
    if pin is None:
        which = f'its pin type "{test.pin}" is not in the job' if test.pin else "it names no pin type"
        effect = "Until that is settled it can lower every type's capacity, and counts for none."
        doubts.append(
            Notice("test_pin_unknown", f"{held}, but {which}. {effect} {remedy} pin.", _to_correct(test, "pin"))
        )
    elif _size_ratio(test, pin) < 1:
        size = replace(pin, diameter_mm=test.diameter_mm, depth_mm=test.depth_mm, thread_mm=None).size
        message = (
            f'{held}, on a larger pin ({size}) than "{pin.name}" now is ({pin.size}). It raises nothing, and lowers '
            "in proportion. Test the pin that is to be used."
        )
        doubts.append(Notice("tested_pin_differs", message, {"pin": pin.name}))
    if test.angle_deg is None:
        effect = "It can lower the capacity, but does not count towards three."
        doubts.append(
            Notice(
                "test_angle_unknown",
                f"{held}, at an unknown angle. {effect} {remedy} angle.",
                _to_correct(test, "angle"),
            )
        )
    if not _has_zone(test, site):
        which = f'its zone "{test.zone}" is not in the job' if test.zone else "it names no zone"
        effect = "It can lower the capacity in every zone, and counts in none."
        if None in site.zones and len(site.zones) > 1:
            effect += " For tests to serve [ground], make that a zone too."
        doubts.append(
            Notice("test_zone_unknown", f"{held}, but {which}. {effect} {remedy} zone.", _to_correct(test, "zone"))
        )
    if site.rules.days and test.tested_on:
        start, end = site.rules.days
        if not start - OUT_OF_DATE <= test.tested_on <= end:
            too_early = f"over {OUT_OF_DATE.days} days before the first day of use"
            when = "after the last day of use" if test.tested_on > end else too_early
            message = (
                f"{test.name} is dated {test.tested_on}, {when}. It can only lower. Check the date, or test again."
            )
            doubts.append(Notice("test_out_of_date", message, {"tested_on": test.tested_on}))
    too_good = implausible(test, pin.diameter_mm, pin.depth_mm) if pin else implausible(test)
    return [*doubts, too_good] if too_good else doubts


def _warnings(here: list[_Weighed], ground: Ground, site: Site) -> list[Notice]:
    rules = site.rules
    tests = [one.test for one in here]
    counting = [test for test in tests if test.counts]
    notices = [doubt for one in here for doubt in one.doubts]
    for pin in dict.fromkeys(test.pin for test in tests):
        notices += warnings_of([test for test in tests if test.pin == pin])
    if rules.procedure is Procedure.PEAK and not rules.danish:
        notices = [excused(notice) if notice.code == "creep_not_checked" else notice for notice in notices]
    for job in dict.fromkeys(test.other_job for test in counting if test.other_job):
        message = f'Tests from the job "{job}" count here. Confirm that the ground is comparable (DK 4.7).'
        notices.append(Notice("tests_from_other_job", message, {"job": job}))
    if counting:
        notices += _of_dates(counting, rules) + _of_sizes(counting, site) + _of_wetness(ground)
    return list(dict.fromkeys(notices))


def _of_dates(tests: list[PinTest], rules: Rules) -> list[Notice]:
    notices = []
    if names := [test.name for test in tests if test.tested_on is None]:
        message = f"These tests have no date, so their age is not known: {some_of(names)}. State it."
        notices.append(Notice("test_date_unknown", message))
    if rules.days is None:
        notices.append(days_unknown("The tests' age"))
    elif names := [
        test.name for test in tests if test.tested_on and FRESH < rules.days[0] - test.tested_on <= OUT_OF_DATE
    ]:
        message = (
            f"These tests are from over {FRESH.days} days before the first day of use: {some_of(names)}. "
            "Confirm that the ground is as it was, or test again."
        )
        notices.append(Notice("tests_ageing", message))
    for test in tests:
        used_on = test.tested_on or (rules.days and rules.days[1])
        if test.calibrated_on and used_on:
            notices += filter(None, [calibration_doubt(test.name, "the instrument", test.calibrated_on, used_on)])
    return notices


def _of_sizes(tests: list[PinTest], site: Site) -> list[Notice]:
    notices = []
    for pin in site.pins.values():
        unsized = [test.name for test in tests if test.pin == pin.name and not (test.diameter_mm and test.depth_mm)]
        if unsized and pin.diameter_mm and pin.depth_mm:
            message = (
                f'These tests are taken to be of pin "{pin.name}" as it is now, {pin.size}: {some_of(unsized)}. '
                "State their diameter and depth, so that they cannot prove a smaller pin."
            )
            notices.append(Notice("test_size_assumed", message, {"pin": pin.name}))
    return notices


def days_unknown(what: str) -> Notice:
    return Notice(
        "days_of_use_unknown", f"{what} cannot be judged without the days of use. State start and end under [job]."
    )


def _of_wetness(ground: Ground) -> list[Notice]:
    heading = f"[zones.{ground.zone}]" if ground.zone else "[ground]"
    notices = []
    if ground.tested is None or ground.in_use is None:
        message = f"Wet ground can hold half of what it held dry (DK 4.1). State tested and in_use under {heading}."
        notices.append(Notice("wetness_unknown", message))
    if ground.may_get_wetter:
        where = f' in "{ground.zone}"' if ground.zone else ""
        message = (
            f"The ground{where} may be wetter in use than when it was tested, so the tests' loads count "
            f"{ground.wet_factor:g} times (DK 4.1). Tests in wet ground count in full."
        )
        notices.append(Notice("ground_may_be_wet", message, {"wet_factor": ground.wet_factor}))
    return notices
