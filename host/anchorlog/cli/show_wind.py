"""A wind in the terminal."""

from anchorlog.anchoring.wind import WindResult, wind_rows
from anchorlog.cli import output


def show_wind(wind: WindResult) -> None:
    output.verdict(f"One wind, on a structure {wind.height_m:g} m high in terrain {wind.terrain}", True)
    show_measures(wind)
    output.heading("Arithmetic")
    output.steps(wind.steps)
    output.warnings(wind.warnings)


def show_measures(wind: WindResult) -> None:
    output.table(["Measure", "Value", ""], wind_rows(wind), "<><")
