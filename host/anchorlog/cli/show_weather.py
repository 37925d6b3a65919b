"""What `weather` prints."""

from anchorlog.cli import output
from anchorlog.cli.draw import draw
from anchorlog.readers.wind.met_forecast import CREDIT
from anchorlog.reports.weather_tables import highest_wind, weather_tables
from anchorlog.weather.result import WeatherResult

_MOST_ROWS = 30


def show_weather(result: WeatherResult) -> None:
    output.verdict(f"{result.name}: {result.verdict.upper()}", result.ok)
    if result.replays or result.forecast:
        zone = f" {result.start:%Z}" if result.forecast else ""
        output.paragraph(f"From {result.when(0)} to {result.when(result.duration_s)}{zone}", "  ")
        output.paragraph(f"Highest: {highest_wind(result)}", "  ")
    output.warnings(result.reasons, "Why", "bad")
    draw(weather_tables(result, _MOST_ROWS, _MOST_ROWS))
    if result.read_as or result.forecast:
        output.heading("Read as")
        for line in result.read_as or [CREDIT]:
            output.paragraph(line, "  ", "    ")
    output.warnings(result.warnings)
