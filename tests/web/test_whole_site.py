"""The verdict that the app keeps between pages."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import anchorlog
from anchorlog.web import whole_site
from anchorlog.web.desk import Desk
from anchorlog.workflows.gather import wind
from tests.weather.logs import wind_log
from tests.weather.winds import breeze, write_job


def test_it_is_judged_afresh_when_the_days_of_use_end(tmp_path, monkeypatch):
    class Clock(datetime):
        shows = "2026-06-12T23:59:59+02:00"

        @classmethod
        def now(cls, zone=None):
            return datetime.fromisoformat(cls.shows).astimezone(zone)

    monkeypatch.setattr(wind, "datetime", Clock)
    monkeypatch.setattr(whole_site, "PATIENCE_S", 60)
    job = write_job(tmp_path, about='start = 2026-06-12\nend = 2026-06-12\ntime_zone = "Europe/Copenhagen"')
    first_hour = wind_log(tmp_path / "a.alg", "2026-06-12T00:00:00", breeze(60), step_s=60)
    anchorlog.import_files([first_hour], db=tmp_path / "anchorlog.db")
    desk = Desk(job)
    with ThreadPoolExecutor(1) as pool:
        whole = whole_site.WholeSite(desk, pool)
        during = whole.of(desk.state())
        assert during.plan.verdict == "conditional" and whole.of(desk.state()) is during
        Clock.shows = "2026-06-13T00:00:00+02:00"
        after = whole.of(desk.state())
        assert [one.code for one in after.plan.blockers] == ["wind_gap"] and whole.of(desk.state()) is after
