"""Ladders and winds whose right result is known by construction."""

from anchorcore.wind import WindMonitor
from anchorlog.anchoring.ladder import Rung
from anchorlog.anchoring.wind import wind_from

BELTS = {"name": "belts", "action": "Fit the belts", "gust_ms": 20.0, "mean_ms": 13.0, "last": False}
CLEAR = {"name": "clear", "action": "Clear the tent", "gust_ms": 30.0, "mean_ms": 20.0, "last": True}

JOB = """
[job]
id = "tent"
{about}
[ground]
soil = "dense-sand"
[loads]
factor = 1.2
wind_pressure = "300 N/m2"
height = "5 m"
terrain = "{terrain}"
[weather]
action = "Clear the tent"
lead_time = "45 min"
responsible = "Site manager"
service = "MET Norway"
{weather}
[pins.long]
diameter = "35 mm"
depth = "120 cm"
[[points]]
name = "Guy"
pin = "long"
force = "9 kN"
angle = 45
{point}
"""


def write_job(folder, weather='anemometer = "7 m"', about="", terrain="II", point=""):
    """By EN 1991-1-4 it allows a basic speed of 15.77 m/s: at 7 m, a mean of 14.81 and a gust of 23.02."""
    path = folder / "job.toml"
    path.write_text(JOB.format(weather=weather, about=about, terrain=terrain, point=point))
    return path


def rung(structure="Tent", stage=None, pressure_pa=300, height_m=5, terrain="II"):
    wind = wind_from("pressure", pressure_pa, height_m, terrain)
    speeds = {key: getattr(wind, key) for key in ("basic_speed_ms", "mean_ms", "gust_ms", "anemometer_m")}
    stated = {"pressure_pa": pressure_pa, "height_m": height_m, "terrain": terrain, "beaufort_allowed": None}
    return Rung(structure=structure, stage=stage, action="Clear the tent", lead_time_min=45, **stated, **speeds)


def breeze(seconds, mean_ms=8.0):
    """A reading a second. Any three in a row have this mean."""
    return [mean_ms + (second % 3 - 1) / 2 for second in range(seconds)]


class Watched:
    """A monitor that is given a reading a second, and keeps its events with their times."""

    def __init__(self, **ladder):
        self.monitor = WindMonitor({"stages": [BELTS, CLEAR]} | ladder)
        self.t_ms = 0
        self.events = []

    def blow(self, speeds_ms, step_ms=1000, **station):
        for speed_ms in speeds_ms:
            self.t_ms += step_ms
            self.monitor.add(self.t_ms, speed_ms, **station)
            self.events += [event | {"t_ms": self.t_ms} for event in self.monitor.take_events()]
        return self.monitor.state

    @property
    def alarms(self):
        return [event["cause"] for event in self.events if event["event"] == "alarm"]
