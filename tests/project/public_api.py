"""What programs may rely on, a line each. `python -m tests.project.public_api` adds new lines to the record."""

import inspect
from dataclasses import is_dataclass
from pathlib import Path
from typing import get_args

import click

import anchorlog
from anchorlog.assessment.codes import CODES
from anchorlog.job.book import Book
from anchorlog.job.model import Job
from anchorlog.job.schema import Section, keys_of
from anchorlog.results import json_fields
from tests.project.command_reference import contexts

RECORD = Path(__file__).parents[1] / "golden/public-api.txt"


def _records_in(annotation):
    if is_dataclass(annotation):
        return [annotation]
    return [kind for part in get_args(annotation) for kind in _records_in(part)]


def _json_keys(kind):
    for item in json_fields(kind):
        yield item.name
        for inner in _records_in(item.type):
            yield from (f"{item.name}.{key}" for key in _json_keys(inner))


def _job_keys(kind):
    for name, item in keys_of(kind).items():
        inner = [inner for inner in _records_in(item.type) if issubclass(inner, Section)]
        yield from (f"{name}.{key}" for key in _job_keys(inner[0])) if inner else [name]


def _functions():
    for name in anchorlog.__all__:
        thing = getattr(anchorlog, name)
        if thing is anchorlog.AnchorlogError:
            yield f"exception {name}"
            continue
        signature = inspect.signature(thing)
        parameters = signature.parameters.values()
        yield f"python {name} requires ({', '.join(one.name for one in parameters if one.default is one.empty)})"
        for place, one in enumerate(parameters):
            yield f"python {name} takes {one.name}" + ("" if one.kind is one.KEYWORD_ONLY else f" at {place}")
        for kind in _records_in(signature.return_annotation):
            yield from (f"python {name} gives {key}" for key in _json_keys(kind))


def _commands():
    for context in contexts():
        parameters = context.command.params
        yield f"{context.command_path} requires ({', '.join(one.opts[-1] for one in parameters if one.required)})"
        for one in parameters:
            choices = [f" {choice}" for choice in one.type.choices] if isinstance(one.type, click.Choice) else [""]
            for spelling in one.opts + one.secondary_opts:
                yield from (f"{context.command_path} takes {spelling}{choice}" for choice in choices)


def offered():
    keys = [f"job file has {key}" for key in _job_keys(Job)] + [f"structure file has {key}" for key in _job_keys(Book)]
    return {*_functions(), *_commands(), *keys, *(f"warning {code}" for code in CODES)}


def promised():
    return set(RECORD.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(promised() | offered())), "utf-8", newline="\n")
