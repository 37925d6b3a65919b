"""The table of warning codes is whole, and is the manual's source."""

import ast
import re
from pathlib import Path

from anchorlog.assessment.codes import CODES
from anchorrig.faults import WORDS
from tests.project import warning_reference

ROOT = Path(__file__).parents[2]
MAKERS = ("Notice", "Flaw", "timed_flaws", "faults.note")


def sources(folder):
    return [path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py") if path.name != "codes.py"]


def test_every_code_that_is_raised_has_a_class():
    calls = [node for text in sources("host") for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)]
    firsts = [call.args[0] for call in calls if call.args and ast.unparse(call.func).endswith(MAKERS)]
    assert {first.value for first in firsts if isinstance(first, ast.Constant)} - set(CODES) == set()


def test_every_code_is_in_the_source_and_in_a_test():
    for folder in ("host", "tests"):
        words = set(re.findall(r"\w+", "\n".join(sources(folder))))
        assert set(CODES) - words - set(WORDS if folder == "host" else ()) == set(), folder


def test_the_manuals_list_is_current():
    stored = warning_reference.PAGE.read_text("utf-8")
    assert stored == warning_reference.text(), "run: python -m tests.project.warning_reference"
