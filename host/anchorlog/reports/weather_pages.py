"""The wind while the site was in use: the record, each alarm and its answer, and the guys."""

from anchorlog.reports import blocks
from anchorlog.reports import weather_rows as rows
from anchorlog.reports.blocks import NONE, Block, Cell, toned
from anchorlog.reports.timeplots import untitled
from anchorlog.reports.weather_plot import guy_figure, weather_figure
from anchorlog.weather.result import WeatherResult

WIND_PLOT_IN = (8.6, 4.6)
GUY_PLOT_IN = (8.6, 2.8)
MOST_ROWS = 200
MOST_LIMITS = 12
_TONES = {"within": "good", "exceeded": "bad"}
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
    pages = [blocks.section("The wind in use"), _summary(result)]
    if result.replays:
        pages.append(untitled(weather_figure(result, *WIND_PLOT_IN)))
    if result.limits:
        more = f", the lowest {MOST_LIMITS} of {len(result.limits)}" if len(result.limits) > MOST_LIMITS else ""
        limits = blocks.table(rows.LIMIT_HEADINGS, rows.limit_rows(result)[:MOST_LIMITS], "1>>2")
        pages += [blocks.label(rows.limits_title(result) + more), limits]
    pages += _happenings(result)
    if result.guys:
        pages += [blocks.subsection("Guys"), blocks.table(rows.GUY_HEADINGS, rows.guy_rows(result), "1>>>><")]
    for guy in result.guys:
        picture = untitled(guy_figure(guy, result, *GUY_PLOT_IN))
        pages.append(blocks.together([blocks.label(f"{guy.name} ({guy.record.name})"), picture]))
    rule = _RULE.format(warning=100 * result.ladder.warning_share, action=100 * result.ladder.action_share)
    return [*pages, blocks.together([blocks.label("The rule"), blocks.paragraph(rule)], 12)]


def _summary(result: WeatherResult) -> Block:
    verdict = toned(result.verdict, _TONES.get(result.verdict, "warn"))
    logs = [
        f"{wind.record.header.position or 'anemometer'} at {wind.ladder.height_m or 0:g} m ({wind.record.name})"
        for wind in result.replays
    ]
    inspection: Cell = NONE
    for notice in result.warnings:
        if notice.code == "inspect_anchors":
            inspection = [toned(notice.message, "warn"), "Inspected by:", "Date, and what was found:"]
    return blocks.facts(
        [
            ("Time judged", f"{result.when(0)} to {result.when(result.duration_s)}"),
            ("Anemometers", blocks.clipped("; ".join(logs), 400) or None),
            ("Highest wind", rows.highest_wind(result) if result.replays else NONE),
            ("Verdict", [verdict, *(reason.message for reason in result.reasons[:20])]),
            ("Inspection", inspection),
        ]
    )


def _happenings(result: WeatherResult) -> list[Block]:
    moments, more = rows.moments(result, MOST_ROWS)
    if not moments:
        return [blocks.paragraph("There was no exceedance, alarm or gap.")]
    cells = [[result.when(one.at_s), toned(one.what, "bad") if one.grave else one.what, one.detail] for one in moments]
    pages = [blocks.label("What happened"), blocks.table(["When", "What", "Detail"], cells, "<<1")]
    if more:
        pages.append(blocks.paragraph(toned(f"And {more} more, which anchorlog weather --json lists.", "quiet")))
    return pages
