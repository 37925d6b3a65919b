"""The checks on the wind and the guys while the site was in use."""

from anchorlog.assessment.verdict import Check, CheckState, verdict_of
from anchorlog.printing import counted, some_of, up
from anchorlog.results import Notice
from anchorlog.vibration.event import Verdict
from anchorlog.weather.result import WeatherResult


def wind_notices(result: WeatherResult) -> list[Notice]:
    """A site that watched only a forecast, or only a guy, lacks no record of an anemometer."""
    reasons = [one for one in result.reasons if result.replays or one.code != "no_wind_record"]
    return reasons + result.warnings


def wind_checks(result: WeatherResult) -> list[Check]:
    return [_wind_check(result)] + ([_guy_check(result)] if result.guys else [])


def _wind_check(result: WeatherResult) -> Check:
    subject = "Wind in use"
    reasons = [one for one in result.reasons if one.code != "guy_alarm"]
    if not result.replays:
        return Check(subject, CheckState.NOT_MADE, "No anemometer was recorded.")
    if not reasons:
        passed = ", but for limits passed with their action done" if result.secured else ""
        highest = f"highest gust {up(result.gust_max_ms or 0, 1)} m/s"
        return Check(subject, CheckState.MET, f"Within its limits{passed}; {highest}.")
    # A low mast, or days of use that are not over, leave the check open with a condition, and block nothing.
    verdict = verdict_of(reasons, [])
    return Check(subject, CheckState.NOT_MADE if verdict.stands else CheckState(verdict), reasons[0].message)


def _guy_check(result: WeatherResult) -> Check:
    """A slack guy or a failed cell is a condition: no rule asks for a guy to be watched."""
    subject, by_verdict = "Guys in use", {verdict: dict[str, None]() for verdict in Verdict}
    for guy in result.guys:
        by_verdict[guy.verdict][guy.name] = None
    if names := list(by_verdict[Verdict.EXCEEDED]):
        return Check(subject, CheckState.NOT_MET, f"Overloaded, or its pin crept: {some_of(names)}.")
    if names := list(by_verdict[Verdict.INCOMPLETE]):
        return Check(subject, CheckState.NOT_MADE, f"Slack, or not soundly measured: {some_of(names)}.")
    watched = counted(len(by_verdict[Verdict.WITHIN]), "guy")
    return Check(subject, CheckState.MET, f"{watched} within the limit while watched.")
