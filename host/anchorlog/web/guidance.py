"""Where each warning is mended, and what to do next."""

from dataclasses import dataclass, field

from anchorlog.assessment.codes import CODES, Severity
from anchorlog.assessment.result import Assessment
from anchorlog.job.model import Job
from anchorlog.job.schema import KeyProblem, keys_of
from anchorlog.reports.site_pages import missing_keys
from anchorlog.results import Notice
from anchorlog.web.desk import Desk
from anchorlog.web.fields import label_of
from anchorlog.web.targets import address_of


@dataclass(frozen=True)
class Link:
    words: str
    address: str


@dataclass(frozen=True)
class NextStep:
    why: str
    link: Link | None  # None: the report is next
    missing: list[Link] = field(default_factory=list)  # what the report would print as missing


def _edit(words: str, key: str) -> Link:
    return Link(words, address_of((key,)))


_TESTS = Link("Go to the tests", "tests")
_CREW = Link("Go to the crew's entries", "field")
_WHAT_IF = Link("Try another pin or wind", "what-if")
_LIVE = Link("Go to the live view", "watch")
_JOB = _edit("Edit the job", "job")
_LOADS = _edit("Edit loads and wind", "loads")
_WEATHER = _edit("Edit the weather plan", "weather")
_STANDS = _edit("Edit the stands", "stands")
_GROUND = _edit("Describe the ground", "ground")
_PINS = _edit("Edit the pins", "pins")
_STRUCTURES = _edit("Edit the structures", "structures")
_REACTIONS = _edit("Edit the reactions", "reactions")

_MENDED_AT = {
    _edit("Choose the test procedure", "job"): "try_peak_procedure",
    Link("Go to the logs", "tests"): "exceeded exceeded_outside record_incomplete wind_exceeded guy_alarm "
    "wind_gap guy_limit_lowered guy_limit_unknown mast_height_differs",
    _JOB: "days_of_use_unknown days_of_use_long days_of_use_not_over country_unknown time_zone_needed start_unclear "
    "clock_offset_differs moved_far",
    _LOADS: "factor_too_low friction_unknown wind_pressure_unknown wind_speed_unknown wind_limit_unknown "
    "site_wind_too_low implausible_wind",
    _WEATHER: "anemometer_required anemometer_low mast_too_low no_weather_plan weather_plan_incomplete "
    "mast_height_assumed implausible_mast wind_unwatched_when_closed",
    _GROUND: "bearing_unknown groundwater_unknown sand_may_be_clean wetness_unknown outside_table",
    _PINS: "unusual_diameter stated_above_table implausible_capacity",
    _STRUCTURES: "load_class_not_allowed plate_too_small book_expired geotechnical_design_required "
    "implausible_force keys_ignored no_forces stage_force_missing example_structure",
    _REACTIONS: "uplift_sign_doubtful cases_left_out factored_whole group_twists no_uplift nodes_left_out rows_skipped "
    "no_combinations",
    _WHAT_IF: "no_capacity group_over_six",
    _CREW: "too_few_installed too_little_ballast inspection_fault counted_other_pin count_over_job entries_not_counted "
    "inspect_anchors",
    _STANDS: "under_minimum crowd_mass_unknown outside_time no_stated_time unknown_stand "
    "alarm_set_aside limit_above_guidance modes_not_met near_minimum vertical_assumed "
    "vertical_mismatch",
    _LIVE: "no_log time_uncovered no_wind_record anemometer_never_moved",
}
_LINKS = {code: link for link, codes in _MENDED_AT.items() for code in codes.split()}


def links_for(notice: Notice, job: Job) -> list[Link]:
    """Every other warning is about a test or a record, and those are added and corrected under Tests."""
    link = _LINKS.get(notice.code, _TESTS)
    if link is _GROUND and job.zones:
        link = _edit("Describe the zones", "zones")
    elif link is _STRUCTURES and job.has_forces and not job.structures:
        link = _edit("Edit the points", "points")
    elif link is _REACTIONS and not job.reactions:
        link = _STRUCTURES
    links = [link, _TESTS] if notice.code == "outside_table" else [link]
    if notice.code in CODES and CODES[notice.code].severity is Severity.CONDITION and notice.code != "simulated":
        links.append(Link("Accept it", address_of(("accepted",), new={"code": notice.code})))
    return links


def link_to_problem(problem: Exception | None, desk: Desk) -> Link | None:
    if not isinstance(problem, KeyProblem) or not problem.place.trail:
        return None
    file = problem.place.file
    if file == desk.path:
        return Link("Mend it", address_of(problem.place.trail))
    return Link("Mend it", address_of(problem.place.trail, desk.folders.as_written(file)))


def next_step(job: Job, plan: Assessment) -> NextStep:
    if not plan.structures and not job.stands:
        return NextStep("Say what stands on the site.", Link("Add a structure", "structures"))
    if plan.blockers:
        return NextStep("Mend what keeps the job from being signed.", links_for(plan.blockers[0], job)[0])
    if open_conditions := [notice for notice in plan.conditions if notice.code != "simulated"]:
        return NextStep("Mend the conditions, or have the engineer accept them.", links_for(open_conditions[0], job)[0])
    if not plan.verdict.stands:
        return NextStep("A check is not established: it needs tests or records.", _TESTS)
    if not job.engineer.name:
        return NextStep("Say who signs the report.", _edit("Name the engineer", "engineer"))
    if missing := missing_keys(job, plan):
        return NextStep("The report can be signed, but it prints these as missing:", None, _links_to(missing))
    return NextStep("The report is ready for the engineer to check and sign.", None)


def _links_to(missing: list[str]) -> list[Link]:
    """One for each table. A key such as "tent.toml: loads.height" is mended in its structure's file."""
    keys_by_table: dict[tuple[str, str], list[str]] = {}
    for name in missing:
        file, _, dotted = name.rpartition(": ")
        table, _, key = dotted.partition(".")
        keys_by_table.setdefault((file, table), []).append(key.replace("_", " ").replace(".", ": "))
    links = []
    for (file, table), keys in keys_by_table.items():
        title = file or label_of(table, keys_of(Job)[table])
        links.append(_edit(f"{title}: {', '.join(keys)}" if any(keys) else title, "structures" if file else table))
    return links
