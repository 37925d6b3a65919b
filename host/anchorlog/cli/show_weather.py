"""What `weather` prints."""

from anchorlog.cli import output
from anchorlog.readers.met_forecast import CREDIT
from anchorlog.reports import weather_rows as rows
from anchorlog.weather.result import WeatherResult

_MOST_ROWS = 30


def show_weather(result: WeatherResult) -> None:
    output.verdict(f"{result.name}: {result.verdict.upper()}", result.ok)
    for reason in result.reasons:
        output.paragraph(f"{reason.message} [{reason.code}]", "  - ", "    ")
    if result.replays or result.forecast:
        zone = f" {result.start:%Z}" if result.forecast else ""
        output.paragraph(f"From {result.when(0)} to {result.when(result.duration_s)}{zone}", "  ")
        output.paragraph(f"Highest: {rows.highest_wind(result)}", "  ")
    if result.limits:
        output.heading(rows.limits_title(result))
        output.table(rows.LIMIT_HEADINGS, rows.limit_rows(result)[:_MOST_ROWS], "<>><")
        _and_more(len(result.limits) - _MOST_ROWS)
    moments, more = rows.moments(result, _MOST_ROWS)
    if moments:
        output.heading("What is forecast" if result.forecast else "What happened")
        output.table(["When", "What", "Detail"], [[result.when(m.at_s), m.what, m.detail] for m in moments], "><<")
        _and_more(more)
    if result.guys:
        output.heading("Guys")
        output.table(rows.GUY_HEADINGS, rows.guy_rows(result), "<>>>><")
    if result.read_as or result.forecast:
        output.heading("Read as")
        for line in result.read_as or [CREDIT]:
            output.paragraph(line, "  ", "    ")
    output.warnings(result.warnings)


def _and_more(count: int) -> None:
    if count > 0:
        output.paragraph(f"And {count} more, which --json lists.", "  ")
