"""`anchorlog new`: a job file or a structure file to start from."""

import re
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from pathlib import Path

from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.results import Result

EXAMPLES = {
    "stretch-tent": "A stretch tent of 10 × 20 m, on guys and storm belts",
    "frame-tent": "A frame tent of 12 m span, with Danish load classes",
    "container-shelter": "A shelter between containers, on ballast",
}


@dataclass(frozen=True, kw_only=True)
class NewJob(Result):
    path: Path
    id: str


@dataclass(frozen=True, kw_only=True)
class NewStructure(Result):
    path: Path
    example: str | None


def new_job(job: str | Path = "job.toml") -> NewJob:
    """Write a commented job file that presets no soil, factor or axis. It never overwrites a file.

    >>> new_job("Harbour 2027.toml").id
    'harbour-2027'
    """
    path = _free_path(job)
    job_id = _id_for(path)
    _write(path, _packaged("job", "template.toml").replace("{id}", job_id))
    return NewJob(path=path, id=job_id)


def new_structure(structure: str | Path | None = None, *, example: str | None = None) -> NewStructure:
    """Write a commented structure file to type a tent book into, or a copy of an example. It never overwrites a file.

    `example` is "stretch-tent", "frame-tent" or "container-shelter". The file is by default named after it, or is
    structure.toml.

    >>> new_structure("bar.toml", example="stretch-tent").path.name
    'bar.toml'
    """
    text = _packaged("job", "structure_template.toml") if example is None else example_text(example)
    path = _free_path(structure or f"{example or 'structure'}.toml")
    _write(path, text)
    return NewStructure(path=path, example=example)


def example_text(name: str) -> str:
    if name not in EXAMPLES:
        raise AnchorlogError(f'There is no example "{name}". Choose one of {", ".join(EXAMPLES)}.')
    return _packaged("job", "examples", f"{name}.toml")


def _packaged(*parts: str) -> str:
    return files("anchorlog").joinpath(*parts).read_text("utf-8")


def _free_path(name: str | Path) -> Path:
    path = Path(name)
    if path.name and not path.suffix and not path.is_dir():
        path = path.with_suffix(".toml")
    if path.exists():
        raise AnchorlogError(f"{path} exists already, and is left as it is. Give another name.")
    return path


def _write(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, "utf-8")


def _id_for(path: Path) -> str:
    """Two jobs with one id would share their tests, so a plain job.toml is named after its folder and the day."""
    name = f"{path.resolve().parent.name[:24]}-{date.today()}" if path.stem == "job" else path.stem
    return re.sub(r"[\W_]+", "-", name.lower())[:40].strip("-") or f"job-{date.today()}"
