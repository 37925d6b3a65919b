import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[2]


def plain(name):
    return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")


def test_the_host_depends_on_just_what_it_imports():
    """The tests' own packages would otherwise hide a missing dependency until a user met it."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    source = "\n".join(path.read_text("utf-8") for path in ROOT.glob("host/**/*.py"))
    modules = set(re.findall(r"(?m)^ *(?:from (?=[\w.]+ import)|import )(\w+)", source)) - sys.stdlib_module_names
    distributions = packages_distributions()
    imported = {plain(distributions[module][0]) for module in modules if not module.startswith("anchor")}
    assert imported == set(map(plain, project["dependencies"])) - {"tzdata"}  # which zoneinfo imports
