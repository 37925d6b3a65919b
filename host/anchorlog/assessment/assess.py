"""The one place where a site is judged."""

from collections import Counter
from dataclasses import replace

from anchorcore import pins
from anchorlog.anchoring.allowed_wind import lowest_wind
from anchorlog.anchoring.anchorage import PointResult, total_pins
from anchorlog.anchoring.basis import PinInGround
from anchorlog.anchoring.capacity import PinTest, count_positions
from anchorlog.anchoring.table import Basis
from anchorlog.assessment.digest import digest
from anchorlog.assessment.evidence import ZoneEvidence, counted_tests, weigh
from anchorlog.assessment.ladder import ladder_of, site_limits
from anchorlog.assessment.lost_tests import lost_test_warnings, moved_test_warnings
from anchorlog.assessment.options import options_of
from anchorlog.assessment.plausibility import site_doubts
from anchorlog.assessment.programme import ProgrammeLine, programme_line
from anchorlog.assessment.result import Assessment, Material, Plates
from anchorlog.assessment.site import Site
from anchorlog.assessment.structures import StructureResult, assess_structure
from anchorlog.assessment.verdict import Check, CheckState, any_in_doubt, judged, verdict_of, worst
from anchorlog.printing import allowed_force, degrees
from anchorlog.results import Notice

_SIMULATED = Notice("simulated", "The rig was simulated: its logs say nothing about a real site.")


def assess(site: Site, *, options: bool = False, comfort: bool = False) -> Assessment:
    tests = counted_tests(site)
    evidence = weigh(site, tests)
    structures = [assess_structure(one, site, evidence[one.zone]) for one in site.structures]
    programme = _programme(structures, evidence)
    of_zones = {
        zone: found.warnings + lost_test_warnings(found.tests, [line for line in programme if line.zone == zone], site)
        for zone, found in evidence.items()
    }
    of_site = site_doubts(site) + site.warnings + moved_test_warnings(site.tests)
    if site.no_logs and any(point.basis is not Basis.TEST and point.pins for one in structures for point in one.points):
        of_site.append(site.no_logs)
    structures = [_among(one, of_zones[one.zone] + of_site, site) for one in structures]
    checks = [_structure_check(one, len(structures)) for one in structures]
    notices = [*_of_structures(structures), *(notice for each in of_zones.values() for notice in each), *of_site]
    if not structures and (checks := _pin_checks(evidence)):
        notices.append(Notice("no_forces", "The job has tests but no forces, so no anchoring is checked."))
    stands = []
    if site.stands:
        from anchorlog.assessment.stands import assess_stand, stand_checks, stand_notices  # numpy

        stands = [assess_stand(stand, site.rules, comfort) for stand in site.stands]
        checks += [check for stand in stands for check in stand_checks(stand)]
        notices += [notice for stand in stands for notice in stand_notices(stand)]
    if not checks:
        checks = [Check("Job", CheckState.NOT_ESTABLISHED, "It has no anchor points and no stands to check.")]
    ladder, weather = ladder_of(structures, site), None
    if site.wind_logs:
        from anchorlog.assessment.wind_in_use import wind_checks, wind_notices  # numpy
        from anchorlog.weather.judge import judge_records

        weather = judge_records(site.wind_logs, site_limits(structures, ladder, site))
        checks += wind_checks(weather)
        notices += wind_notices(weather)
    if any(notice.code == _SIMULATED.code for notice in notices):
        notices = [_SIMULATED, *(notice for notice in notices if notice.code != _SIMULATED.code)]
    materials = _materials(structures)
    return Assessment(
        **vars(judged(notices, site.accepted, checks)),
        name=site.name,
        checks=checks,
        structures=structures,
        points=[point for one in structures for point in one.points],
        total_pins=None if any(one.count is None for one in materials) else sum(one.count or 0 for one in materials),
        total_ballast_kg=_total_ballast_kg(structures),
        materials=materials,
        plates=_plates(structures),
        wind=lowest_wind([one.wind for one in structures]),
        ladder=ladder,
        tests=tests,
        programme=programme,
        options=[options_of(one, site, evidence[one.zone]) for one in site.structures] if options else [],
        read_as=site.read_as,
        stands=stands,
        weather=weather,
        evidence=evidence,
        site=site,
    )


def _among(structure: StructureResult, around: list[Notice], site: Site) -> StructureResult:
    """With the warnings of its zone and of the site."""
    verdict = worst([structure.verdict, verdict_of(around, site.accepted)])
    return replace(structure, verdict=verdict, in_doubt=structure.in_doubt or any_in_doubt(around))


def _of_structures(structures: list[StructureResult]) -> list[Notice]:
    def of(structure: StructureResult) -> list[Notice]:
        return structure.warnings + digest(((point.name, point.warnings) for point in structure.points), "Every point")

    if len(structures) == 1:
        return of(structures[0])
    return digest(((one.name, of(one)) for one in structures), "Every structure")


def _structure_check(structure: StructureResult, structures: int) -> Check:
    state = CheckState.MET if structure.verdict.stands else CheckState(structure.verdict)
    return Check(
        "Anchoring" if structures == 1 else f'Anchoring of "{structure.name}"', state, structure.summary, structure.name
    )


def _pin_checks(evidence: dict[str | None, ZoneEvidence]) -> list[Check]:
    """Without forces, tests can only give a capacity, and only at an angle at which three of them were made."""
    checks = []
    for zone, found in evidence.items():
        for name, pin in found.pins.items():
            if not pin.tests + pin.doubtful:
                continue
            subject = f'Pin "{name}"' + (f' in "{zone}"' if zone else "")
            angle_deg = _tested_angle_deg(pin)
            capacity_kn = None if angle_deg is None else pin.capacity(angle_deg).kn
            if angle_deg is not None and capacity_kn:
                finding = f"Tests give {allowed_force(capacity_kn)} as its capacity at {degrees(angle_deg)}."
                checks.append(Check(subject, CheckState.MET, finding))
            else:
                finding = "Its tests give it no capacity: that takes three that held, at one angle."
                checks.append(Check(subject, CheckState.NOT_ESTABLISHED, finding))
    return checks


def _tested_angle_deg(pin: PinInGround) -> float | None:
    def near(test: PinTest, angle_deg: float) -> bool:
        return 0 <= angle_deg - (test.angle_deg or 0.0) <= pin.steeper_allowed_deg

    for angle_deg in sorted({test.angle_deg or 0.0 for test in pin.tests}):
        if count_positions([test for test in pin.tests if near(test, angle_deg)]) >= pins.MIN_TESTS:
            return angle_deg
    return None


def _programme(structures: list[StructureResult], evidence: dict[str | None, ZoneEvidence]) -> list[ProgrammeLine]:
    pulled: dict[tuple[str | None, str], list[tuple[PointResult, int]]] = {}
    for structure in structures:
        for point in structure.points:
            if point.pin and point.highest_kn:
                pulled.setdefault((structure.zone, point.pin), []).append((point, structure.count * point.count))
    return [programme_line(evidence[zone].pins[pin], points) for (zone, pin), points in pulled.items()]


def _materials(structures: list[StructureResult]) -> list[Material]:
    counts: dict[str, list[int | None]] = {}
    for structure in structures:
        for pin in dict.fromkeys(point.pin for point in structure.points if point.pin):
            each = total_pins([point for point in structure.points if point.pin == pin])
            counts.setdefault(pin, []).append(None if each is None else each * structure.count)
    return [Material(pin, None if None in parts else sum(filter(None, parts))) for pin, parts in counts.items()]


def _plates(structures: list[StructureResult]) -> list[Plates]:
    counts: Counter[int] = Counter()
    for structure in structures:
        for point in structure.points:
            if point.plate_side_cm:
                counts[point.plate_side_cm] += structure.count * point.count
    return [Plates(side_cm, count) for side_cm, count in sorted(counts.items())]


def _total_ballast_kg(structures: list[StructureResult]) -> float | None:
    if any(one.total_ballast_kg is None for one in structures):
        return None
    return sum(one.count * (one.total_ballast_kg or 0.0) for one in structures)
