"""`anchorlog new`: a job file to start from."""

import re
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from pathlib import Path

from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.results import Result


@dataclass(frozen=True, kw_only=True)
class NewJob(Result):
    path: Path
    id: str


def new_job(job: str | Path = "job.toml") -> NewJob:
    """Write a commented job file that presets no soil, factor or axis. It never overwrites a file."""
    path = Path(job)
    if path.name and not path.suffix and not path.is_dir():
        path = path.with_suffix(".toml")
    if path.exists():
        raise AnchorlogError(f"{path} exists already, and is left as it is. Give another name.")
    job_id = _id_for(path)
    template = files("anchorlog.job").joinpath("template.toml").read_text("utf-8")
    with replacing(path) as draft:
        draft.write_text(template.replace("{id}", job_id), "utf-8")
    return NewJob(path=path, id=job_id)


def _id_for(path: Path) -> str:
    """Two jobs with one id would share their tests, so a plain job.toml is named after its folder and the day."""
    name = f"{path.resolve().parent.name[:24]}-{date.today()}" if path.stem == "job" else path.stem
    return re.sub(r"[\W_]+", "-", name.lower())[:40].strip("-") or f"job-{date.today()}"
