"""What a plan warns of as a whole."""

import re

from anchorlog.anchoring.allowed_wind import AllowedWind
from anchorlog.anchoring.load_factor import danish_warnings
from anchorlog.anchoring.points import PointResult
from anchorlog.anchoring.site_tests import SiteTest
from anchorlog.job.model import Job
from anchorlog.printing import some_of
from anchorlog.results import Notice

LONGEST_SPAN_M = 10.0
_WORDINGS_SHOWN = 3
_NAME_OR_FIGURE = re.compile(r'("[^"]*")|\d+(?:\.\d+)?')


def point_digest(points: list[PointResult]) -> list[Notice]:
    """The points' warnings, each once with the points that it is for, so that 300 points do not give 300 lines."""
    names_by_kind: dict[tuple[str, str], dict[str, list[str]]] = {}
    for point in points:
        for notice in point.warnings:
            # Only figures may differ within a kind: another pin or another reason needs a line of its own.
            kind = notice.code, _NAME_OR_FIGURE.sub(r"\1", notice.message)
            names_by_kind.setdefault(kind, {}).setdefault(notice.message, []).append(point.name)
    digest = []
    for (code, _), wordings in names_by_kind.items():
        message, names = next(iter(wordings.items()))
        if len(wordings) > _WORDINGS_SHOWN:
            others = [name for other, listed in wordings.items() if other != message for name in listed]
            likewise = f"Likewise, each with its own figures: {some_of(others)}."
            digest.append(Notice(code, f"{some_of(names)}: {message} {likewise}"))
            continue
        for message, names in wordings.items():
            where = "Every point" if len(names) == len(points) > 1 else some_of(names)
            digest.append(Notice(code, f"{where}: {message}"))
    return digest


def job_warnings(job: Job, tests: list[SiteTest], points: list[PointResult], wind: AllowedWind) -> list[Notice]:
    about, ground, notices = job.about, job.ground, []
    if about.span_m is not None and about.span_m > LONGEST_SPAN_M + 1e-9:
        message = (
            f"The span of {about.span_m:g} m is over 10 m, so the anchors need a ground investigation and a "
            "geotechnical design to EN 1997 (DK 4.2). This plan does not replace them."
        )
        notices.append(Notice("geotechnical_design_required", message))
    if about.country == "DK":
        planned, watched = job.weather.action is not None, job.weather.anemometer_m is not None
        for factor in _factors(job):
            notices += danish_warnings(factor, about.consequence_class, planned, watched)
    may_get_wetter = ground.tested != "wet" and ground.in_use != "dry" and (ground.tested or ground.in_use)
    if may_get_wetter and any(test.counts for test in tests):
        message = (
            "Ground tested dry may be wet in use: in the thaw it can hold half of what it holds in late summer "
            "(DK 4.1). Test again when it is wet."
        )
        notices.append(Notice("ground_may_be_wet", message))
    if any(point.short for point in points) and wind.allowed_pressure_pa and job.weather.action is None:
        message = "The installed pins allow only a reduced wind. Say what is done before it comes: [weather] action."
        notices.append(Notice("no_weather_plan", message))
    return notices + (wind.measures.warnings if wind.measures else [])


def _factors(job: Job) -> list[float]:
    used = [job.loads.factor] * bool(job.points) + [table.factor or job.loads.factor for table in job.reactions]
    return sorted({factor for factor in used if factor is not None})
