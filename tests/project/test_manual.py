"""The manual's examples run, in a copy of the demo's folder and with a simulated rig as the one on USB."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import anchorlog
from anchorlog.job.load import load_job
from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.rig import ports
from anchorlog.rig.simulator import ServedRig
from tests.link.wires import idle_bench
from tests.live.running import state, wait_for, watch_process
from tests.project import command_reference, first_job
from tests.pulls.curves import proof, write_csv
from tests.vibration import signals

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("hardware/*.md")])


def blocks(page, language):
    return re.findall(rf"(?ms)^ *```{language}\n(.*?)^ *```", page.read_text("utf-8"))


def pages_with(language=None):
    """The first job's blocks build on each other, so it has a test of its own."""
    found = [page for page in PAGES if language is None or (blocks(page, language) and page != first_job.PAGE)]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.fixture
def examples(demo, run, tmp_path):
    """The demo's job, and each file that the manual names."""
    shutil.copytree(demo[0], tmp_path, dirs_exist_ok=True)
    shutil.copy(ROOT / "tests/golden/1/anchorlog.db", "colleague.db")
    shutil.copy(ROOT / "tests/readers/files/motion/phyphox.zip", "phone.zip")
    write_csv(Path("north.csv"), proof(17))
    Path("scale.txt").write_text("Load\n0\n800\n1600\n0\n")
    time_s = signals.times(20)
    signals.write_csv(Path("drops.csv"), time_s, signals.sensed(time_s, signals.ring(time_s, 5, 6, 0.03, 1.0)))


def start_watch(words, rig, folder):
    """The manual's phones and ports are nobody's here, so mocks on loopback take their place."""
    with served_in_thread(MockPhone().application()) as phone:
        sources = [
            f"{word.split('=')[0]}={rig if '=COM' in word else phone}" if "=" in word else word for word in words
        ]
        with watch_process(folder, *sources) as process:
            assert process.poll() is None


@pages_with("sh")
def test_its_commands_run(page, examples, run, tmp_path, tmp_path_factory, monkeypatch):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(match[1], comments=True) for line in lines if (match := re.search("anchorlog (.*)", line))]
    log = anchorlog.list_logs(kind="pull").logs[0].id
    assert commands
    with ServedRig(idle_bench(tmp_path_factory.mktemp("rig")), speed=5.0) as rig:
        monkeypatch.setattr(ports, "find_rigs", lambda: [rig.address])
        for words in commands:
            if words[0] == "watch":
                start_watch(words[1:], rig.address, tmp_path)
            else:
                result = run(*(log if word == "LOG" else word for word in words))
                assert result.exit_code in (0, 3), (words, result.output)


def test_the_first_job_goes_as_its_page_says(run, tmp_path):
    *steps, watch = first_job.steps()
    for step in steps:
        Path("job.toml").write_text(step.job, "utf-8")
        result = run(*step.words)
        assert result.exit_code == 0 and "as missing" not in result.output, (step.words, result.output)
        rest = " ".join(result.stdout.split())
        for piece in re.split(r"\.\.\.|\n", step.shown):
            words = " ".join(piece.split())
            assert words in rest, (words, result.stdout)
            rest = rest[rest.index(words) + len(words) :]
    assert all(Path(name).exists() for name in ("job.pdf", "job-crew.pdf", "job.xlsx"))

    plan = anchorlog.plan_job("job.toml").as_dict()
    assert plan["verdict"] == "met" and [point["pins"] for point in plan["points"]] == [2, 2, 1, 1]
    printed = " ".join(run("plan", "job.toml").stdout.split())
    for speed in re.findall(r"\d+\.\d m/s", first_job.PAGE.read_text("utf-8")):
        assert speed in printed

    with watch_process(tmp_path, *watch.words[1:], "--no-browser") as process:
        wait_for(lambda: "Clear the tents" in str(state(process.address)))


@pages_with("python")
def test_its_python_runs(page, examples, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
    assert "'failure_load_kn': 15.69" in capsys.readouterr().out  # the scale's 1600 kg


@pages_with("toml")
def test_its_job_files_load(page, tmp_path):
    jobs = [block for block in blocks(page, "toml") if "[job]" in block]
    for book in set(blocks(page, "toml")) - set(jobs):
        (tmp_path / "stretch-tent.toml").write_text(book, "utf-8")
    assert jobs
    for block in jobs:
        (tmp_path / "job.toml").write_text(block, "utf-8")
        assert load_job(tmp_path / "job.toml").id == "harbour-2027"


@pages_with()
def test_the_commands_and_options_in_its_text_exist(page):
    options = {
        context.command_path: {name for one in context.command.params for name in one.opts + one.secondary_opts}
        for context in command_reference.contexts()
    }
    for mention in re.findall(r"`(anchorlog [a-z][^`]*)`", page.read_text("utf-8")):
        command = next(name for name in options if f"{mention} ".startswith(f"{name} "))
        assert set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", mention)) <= options[command], mention


@pages_with()
def test_its_links_lead_somewhere(page):
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#:]*)(?:#([^)]*))?[)"]', page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_command_reference_is_current():
    stored = command_reference.PAGE.read_text("utf-8")
    assert stored == command_reference.text(), "run: python -m tests.project.command_reference"


def test_it_names_the_whole_python_api():
    page = (ROOT / "docs/engineers.md").read_text("utf-8")
    assert [name for name in anchorlog.__all__ if f"`{name}`" not in page] == []
