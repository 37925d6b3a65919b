"""The wind while the site was in use: the record, each alarm and its answer, and the guys."""

from anchorlog.reports import blocks
from anchorlog.reports.blocks import (
    NONE,
    Block,
    Cell,
    Facts,
    Label,
    Paragraph,
    Section,
    Together,
    Tone,
    Toned,
)
from anchorlog.reports.timeplots import untitled
from anchorlog.reports.weather_plot import guy_figure, weather_figure
from anchorlog.reports.weather_tables import highest_wind, weather_tables
from anchorlog.weather.result import WeatherResult

WIND_PLOT_IN = (8.6, 4.6)
GUY_PLOT_IN = (8.6, 2.8)
MOST_ROWS = 200
MOST_LIMITS = 12
_TONES: dict[str, Tone] = {"within": "good", "exceeded": "bad"}
_RULE = (
    "The 3 s gust and the 10-minute mean are compared with each stage's limits at the anemometer's own height "
    "(DK 3.3). A stage warns at {warning:g} % of its speed and calls for its action at {action:g} % (ours). Passing a "
    "limit is an exceedance, unless the stage's action was recorded as done beforehand. A silent, slowed or stuck "
    "sensor shows no calm."
)


def weather_pages(result: WeatherResult | None) -> list[Block]:
    """Nothing for a job with no wind or guy log."""
    if result is None:
        return []
    pages: list[Block] = [Section("The wind in use"), _summary(result)]
    if result.replays:
        pages.append(untitled(weather_figure(result, *WIND_PLOT_IN)))
    pages += weather_tables(result, MOST_LIMITS, MOST_ROWS)
    for guy in result.guys:
        picture = untitled(guy_figure(guy, result, *GUY_PLOT_IN))
        pages.append(Together([Label(f"{guy.name} ({guy.record.name})"), picture]))
    rule = _RULE.format(warning=100 * result.ladder.warning_share, action=100 * result.ladder.action_share)
    return [*pages, Together([Label("The rule"), Paragraph(rule)], 12)]


def _summary(result: WeatherResult) -> Block:
    verdict = Toned(result.verdict, _TONES.get(result.verdict, "warn"))
    logs = [
        f"{wind.record.header.position or 'anemometer'} at {wind.ladder.height_m or 0:g} m ({wind.record.name})"
        for wind in result.replays
    ]
    inspection: Cell = NONE
    for notice in result.warnings:
        if notice.code == "inspect_anchors":
            inspection = [Toned(notice.message, "warn"), "Inspected by:", "Date, and what was found:"]
    return Facts(
        [
            ("Time judged", f"{result.when(0)} to {result.when(result.duration_s)}"),
            ("Anemometers", blocks.clipped("; ".join(logs), 400) or None),
            ("Highest wind", highest_wind(result) if result.replays else NONE),
            ("Verdict", [verdict, *(reason.message for reason in result.reasons[:20])]),
            ("Inspection", inspection),
        ]
    )
