"""A saved forecast into a verdict. See docs/method-wind.md."""

from datetime import UTC, tzinfo

from anchorcore.windmeter import NO_DATA
from anchorlog.results import Notice
from anchorlog.vibration.spans import Span
from anchorlog.vibration.timetable import elapsed_s, wall_time
from anchorlog.weather.forecast import Forecast, Spell, spells, without_gusts
from anchorlog.weather.limits import SiteLimits
from anchorlog.weather.reasons import exceeded_reasons, gap_reasons, most, verdict_from
from anchorlog.weather.replay import Gap, passed
from anchorlog.weather.result import Call, WeatherResult, moment, stage_title

_LONGEST_STEP_S = 6 * 3600  # between a forecast's times
_JUST_OVER = 1 + 1e-9


def judge_forecast(name: str, forecast: Forecast, site: SiteLimits, zone: tzinfo | None = None) -> WeatherResult:
    ladder, outlooks = site.for_forecast(), forecast.outlooks
    start = outlooks[0].time.astimezone(zone or UTC)

    def span(spell: Spell) -> Span:
        return Span(elapsed_s(start, spell.start), elapsed_s(start, spell.end))

    exceedances = [
        passed(spell.limit, span(spell), spell.gust_max_ms, spell.mean_max_ms)
        for spell in sorted(spells(forecast, ladder, _JUST_OVER), key=lambda spell: spell.start)
    ]
    calls = [
        Call(
            structure=spell.limit.structure,
            stage=spell.limit.stage,
            action=spell.limit.action,
            act_by_s=elapsed_s(start, spell.act_by),
            start_s=span(spell).start_s,
            end_s=span(spell).end_s,
        )
        for spell in spells(forecast, ladder, ladder.action_share)
    ]
    times_s = [elapsed_s(start, outlook.time) for outlook in outlooks]
    steps = zip(times_s, times_s[1:], strict=False)
    gaps = [Gap(before_s, after_s, NO_DATA) for before_s, after_s in steps if after_s - before_s > _LONGEST_STEP_S]
    reasons, doubts = exceeded_reasons(exceedances, start, []), ladder.doubts + gap_reasons(gaps, start)
    warnings = without_gusts(forecast)
    if calls:
        message = (
            f"The forecast reaches {100 * ladder.action_share:g} % of the limit of {stage_title(calls[0])}. "
            f"Begin its action by {moment(start, calls[0].act_by_s)} {start:%Z}."
        )
        warnings.append(Notice("forecast_calls_for_action", message))
    return WeatherResult(
        name=name,
        kind="forecast",
        verdict=verdict_from(reasons, doubts),
        reasons=reasons + doubts,
        start=start,
        started=wall_time(start) if zone else start,
        duration_s=times_s[-1],
        gust_max_ms=most([outlook.gust_ms for outlook in outlooks]),
        mean_max_ms=most([outlook.mean_ms for outlook in outlooks]),
        limit=ladder.limits[0] if ladder.limits else None,
        limits=ladder.limits,
        ladder=ladder,
        exceedances=exceedances,
        gaps=gaps,
        calls=calls,
        forecast=forecast,
        warnings=warnings,
    )
