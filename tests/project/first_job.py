"""docs/first-job.md as steps to follow, for its test and for the script that draws its pictures."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs/first-job.md"


@dataclass
class Step:
    job: str  # all that the reader has typed into job.toml so far
    words: list[str]
    shown: str = ""  # what the page says that it prints


def steps():
    job, found = "", []
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", PAGE.read_text("utf-8")):
        if language == "toml":
            job += block + "\n"
        elif language == "sh":
            found += [Step(job, shlex.split(line)[1:]) for line in block.splitlines()]
        else:
            found[-1].shown = block
    return found
