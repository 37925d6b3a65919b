"""A watch on the wind with a virtual clock and no network."""

from types import SimpleNamespace

from anchorlog.job.load import load_job
from anchorlog.live.routes import LivePage
from anchorlog.live.site_wind import WindServices
from anchorlog.live.sources import parse_sources
from anchorlog.live.stand import Agreements
from anchorlog.live.watch import Watch
from anchorlog.live.wind.source import WindSample
from anchorlog.weather.forecast import Forecast
from anchorlog.workflows.weather import site_limits
from tests.live.virtual import Clock
from tests.weather.winds import write_job

GUST_LIMIT_MS = 23.02  # of that job, at 7 m


class Phone:
    """Stands in for the messenger, and keeps what it is given."""

    address, waiting, last_sent_s, problem = "ntfy.example", 0, None, None

    def __init__(self):
        self.sent = []

    def send(self, title, text, urgent, quiet_s=0):
        self.sent.append(f"{title}\n{text}")


class VirtualWind:
    def __init__(self, folder, weather='anemometer = "7 m"', sources=("nmea-udp",), forecast=False, limits=None):
        self.job = load_job(write_job(folder, weather))
        self.archive = folder / "anchorlog.db"
        self.clock, self.phone, self.said = Clock(), Phone(), []
        self.client = SimpleNamespace(latest=None, problem=None, credit="Our mock") if forecast else None
        self.sources, self.limits = sources, limits or site_limits(self.job)
        self.start()

    def start(self):
        """Also after a stop or a kill."""
        services = WindServices(
            weather=self.job.weather, limits=self.limits, forecast=self.client, messenger=self.phone
        )
        agreements = Agreements(self.job, None, None, None)
        options = {"job": self.job, "services": services, "say": self.said.append, "clock": self.clock}
        self.watch = Watch(parse_sources(self.sources), agreements, self.archive, **options)
        self.look_back()

    def look_back(self):
        self.watch.wind.resume(self.watch.read_earlier_wind())
        for channel in self.watch.logs:
            self.watch.take_over(channel, self.watch.read_earlier(channel))

    def blow(self, seconds, *speeds_ms):
        """A reading a second for each mast, None for a silent one. Any three in a row have this mean."""
        for _ in range(seconds):
            self.clock.now_s += 1
            for source, speed_ms in zip(self.watch.sources, speeds_ms, strict=False):
                if speed_ms is not None:
                    source.take(WindSample(speed_ms + (int(self.clock.now_s) % 3 - 1) / 2))
            for member in self.watch.wind.members:
                member.update()
            self.watch.check()
        return self.view()["state"]

    def foresee(self, outlooks):
        now = self.clock.moment(self.clock())
        self.client.latest = Forecast(issued=now, outlooks=outlooks, confirmed=now)

    def view(self, index=0):
        return self.watch.view()["positions"][index]

    def stages(self):
        return self.watch.view()["ladder"]["stages"]

    def alarms(self):
        return [alarm for position in self.watch.view()["positions"] for alarm in position["alarms"]]

    def causes(self):
        return [alarm["cause"] for alarm in self.alarms()]

    def acknowledge(self, person=None):
        self.watch.acknowledge([alarm["id"] for alarm in self.alarms()], person)

    def save(self):
        self.watch.flush_logs()
        self.watch.recorder.save()

    def finish(self):
        self.watch.close()
        assert self.watch.recorder.finish() == []

    def application(self):
        return LivePage(lambda: self.watch).application()
