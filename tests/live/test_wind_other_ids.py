"""A call that stands in the archive under another job id. 21 m/s calls for the action, and 5 m/s is calm."""

import pytest

from anchorlog.job.load import load_job
from anchorlog.weather.limits import SiteLimits
from anchorlog.workflows.weather import site_limits
from tests.live.virtual_wind import VirtualWind
from tests.weather.winds import JOB, rung


def start_as(wind, job_id, file="job.toml", structure=None):
    """Without `structure`, the job's one stage is named after its id, or else its file."""
    text = JOB.format(weather='anemometer = "7 m"', about="", terrain="II", point="")
    path = wind.archive.with_name(file)
    path.write_text(text.replace('id = "tent"', f'id = "{job_id}"' if job_id else ""))
    wind.clock.now_s, wind.job = wind.clock.now_s + 20, load_job(path)
    wind.limits = SiteLimits(rungs=[rung(structure)]) if structure else site_limits(wind.job)
    wind.start()


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize(("old", "new"), [("tent", "fair"), (None, "fair"), ("tent", None)])
def test_a_call_outlives_the_jobs_id_until_the_all_clear(tmp_path, old, new, killed):
    wind = VirtualWind(tmp_path)
    wind.finish()
    start_as(wind, old)
    wind.blow(5, 21.0)
    for _ in range(2):
        wind.save() if killed else wind.finish()
        start_as(wind, new)
        assert (wind.blow(5, 5.0), wind.causes()) == ("action", ["action"])
    wind.blow(1800, 5.0)
    assert wind.watch.wind.all_clear(old or "job", "Ida")
    for job_id in (new, "third"):
        wind.finish()
        start_as(wind, job_id)
        assert wind.blow(5, 5.0) == "ok"


def test_what_another_job_has_done_is_only_called_here_and_stays_done_there(tmp_path):
    wind = VirtualWind(tmp_path, limits=SiteLimits(rungs=[rung("Tent")]))
    wind.watch.wind.record_done("Tent", "Ida")
    wind.finish()
    start_as(wind, "fair", "fair.toml", "Tent")
    assert (wind.blow(5, 5.0), 'the job "tent"' in " ".join(wind.watch.notices())) == ("action", True)
    wind.blow(1800, 5.0)
    assert wind.watch.wind.all_clear("Tent", "Ida")
    assert 'the job "tent"' not in " ".join(wind.watch.notices())
    wind.finish()
    start_as(wind, "tent", structure="Tent")
    assert wind.blow(5, 5.0) == "secured"


@pytest.mark.parametrize(("structure", "running"), [("Bar", False), ("Tent", True)])
def test_another_jobs_own_call_is_only_named(tmp_path, structure, running):
    wind = VirtualWind(tmp_path, limits=SiteLimits(rungs=[rung("Tent")]))
    wind.blow(5, 21.0)
    wind.save() if running else wind.finish()
    start_as(wind, "fair", "fair.toml", structure)
    assert wind.blow(5, 5.0) == "ok"
    assert 'Tent stood in this archive under the job "tent"' in " ".join(wind.watch.notices())
