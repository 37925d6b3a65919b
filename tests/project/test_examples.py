"""Each public function's docstring has an example, which runs in a copy of the demo's folder with a rig on USB."""

import doctest
import inspect
import threading

import pytest

import anchorlog
from anchorlog.rig import ports
from anchorlog.rig.simulator import ServedRig
from tests.link.test_micropython import pico  # noqa: F401
from tests.link.wires import idle_bench
from tests.project.test_manual import examples  # noqa: F401

PUBLIC = {name: getattr(anchorlog, name) for name in anchorlog.__all__}


@pytest.fixture
def port(name, request, tmp_path_factory):
    if name == "install_rig":
        yield request.getfixturevalue("pico")
        return
    with ServedRig(idle_bench(tmp_path_factory.mktemp("rig")), speed=5.0) as rig:
        yield rig.address


@pytest.mark.usefixtures("examples")
@pytest.mark.parametrize("name", [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)])
def test_its_example_runs(name, port, tmp_path, monkeypatch):
    monkeypatch.setattr(ports, "find_rigs", lambda: [port])
    (tmp_path / "wind.csv").write_text("Time (s),Wind (m/s)\n" + "".join(f"{at},{40 - at / 100}\n" for at in range(60)))
    example = doctest.DocTestParser().get_doctest(
        PUBLIC[name].__doc__, PUBLIC | {"threading": threading}, name, None, 0
    )
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
