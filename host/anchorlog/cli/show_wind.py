"""A wind in the terminal."""

from anchorlog.anchoring.wind import WindResult
from anchorlog.cli import output
from anchorlog.cli.draw import draw
from anchorlog.reports.blocks import Facts, Section, Steps
from anchorlog.reports.wind_blocks import how_often_exceeded, measures


def show_wind(wind: WindResult) -> None:
    output.verdict(f"One wind, on a structure {wind.height_m:g} m high in terrain {wind.terrain}", True)
    draw([measures(wind), Facts([("Exceeded", how_often_exceeded(wind))]), Section("Arithmetic"), Steps(wind.steps)])
    output.warnings(wind.warnings)
