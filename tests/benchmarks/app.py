"""`anchorlog open` in Chromium: an edit on the demo and on a site of 200 structures, slow work, and kills."""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

import anchorlog
from tests.live.running import LAPTOP, PHONE, chromium
from tests.web.running import ask, count, served, write_job
from tests.web.test_server import killed_while_writing

EDIT_GOAL_S, LARGE_GOAL_S, DELAY_GOAL_S = 0.5, 3.0, 0.5
ROUNDS, KILLS = 5, 20
STRUCTURES, TESTS = 200, 300

# From the key press or the click until the part's text is another.
_TIMED = """([selector, value, part]) => new Promise((resolve) => {
  const before = document.querySelector(part).textContent, control = document.querySelector(selector);
  const start_ms = performance.now();
  new MutationObserver(() => document.querySelector(part)?.textContent !== before
    && requestAnimationFrame(() => resolve((performance.now() - start_ms) / 1000))
  ).observe(document.body, { subtree: true, childList: true });
  if (value === null) return control.click();
  control.value = value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def large_site(demo, structures=STRUCTURES, tests=TESTS):
    books = ("stretch-tent", "frame-tent", "container-shelter")
    text = demo.read_text("utf-8").replace('id = "demo"', 'id = "large"')
    for number in range(structures - 3):
        pin = 'pin = "long"\n' if number % 3 < 2 else ""
        text += f'\n[[structures]]\nname = "Tent {number}"\nfile = "{books[number % 3]}.toml"\nzone = "meadow"\n{pin}'
    for number in range(tests):
        text += f'\n[[tests]]\nload = "{12 + number / 100} kN"\npin = "long"\nangle = 15\nzone = "meadow"\n'
    job = demo.with_name(f"site-{structures}.toml")
    job.write_text(text, "utf-8")
    return job


def measured(act):
    """Medians: what the user waits, and the processor time of this process, which holds the server."""
    waits_s, works_s = [], []
    for number in range(ROUNDS):
        waited_s, worked_s = act(number)
        waits_s.append(waited_s)
        works_s.append(worked_s)
    return statistics.median(waits_s), statistics.median(works_s)


def timed(page, *arguments):
    start_s = time.process_time()
    return page.evaluate(_TIMED, list(arguments)), time.process_time() - start_s


def edit_times(browser, job, job_id):
    page, phone = browser.new_page(viewport=LAPTOP), browser.new_page(viewport=PHONE)
    with served(job) as app:

        def type_count(number):
            page.goto(app.office + "edit?at=structures&at=0")
            return timed(page, "[name=count]", str(10 + number), "#outcome")

        def save(number):
            type_count(number + ROUNDS)
            return timed(page, "#form .primary", None, "#page")

        def enter(number):
            phone.goto("about:blank")
            start_s, worked_s = time.perf_counter(), time.process_time()
            ask(app.crew + "entries", count(number, structure="Bar", point="Guy, corner") | {"job": job_id})
            phone.goto(app.crew)
            phone.wait_for_selector("#gust")
            return time.perf_counter() - start_s, time.process_time() - worked_s

        acts = {"typing to its result": type_count, "saving": save, "an entry to the phone's new sheet": enter}
        found = {name: measured(act) for name, act in acts.items()}
    page.close()
    phone.close()
    return found


def longest_delay_s(job):
    """Of the live view's own request, while a report is written."""
    with served(job) as app:
        task, delays_s = ask(app.office + "write?what=report", {}, job).json["task"], []
        while not (outcome := ask(f"{app.office}task?id={task}").json["outcome"]):
            for _ in range(20):
                start_s = time.perf_counter()
                ask(app.office + "live/state")
                delays_s.append(time.perf_counter() - start_s)
        assert "download" in outcome
    return max(delays_s)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        demo = anchorlog.run_demo(Path(scratch, "demo")).job
        large = large_site(demo)
        with chromium() as browser:
            times = {
                "the demo": edit_times(browser, demo, "demo"),
                "200 structures": edit_times(browser, large, "large"),
            }
        for site, found in times.items():
            for name, (waited_s, worked_s) in found.items():
                print(f"{site}, {name}: {waited_s:.2f} s, with {worked_s:.2f} s of the server's processor", flush=True)
        print(f"  goals: {EDIT_GOAL_S} s for an edit on the demo, and {LARGE_GOAL_S} s for anything on the large site")
        delay_s = longest_delay_s(demo)
        print(
            f"the live view's longest wait while a report is written: {delay_s:.2f} s, goal {DELAY_GOAL_S} s",
            flush=True,
        )
        draw = random.Random(1).uniform
        folders = [Path(tempfile.mkdtemp(dir=scratch)) for _ in range(KILLS)]
        whole = sum(killed_while_writing(write_job(folder), draw(0, 0.3)) for folder in folders)
        print(f"killed while saving and entering: job and archive whole {whole} times of {KILLS}")
    return (
        max(times["the demo"][name][0] for name in ("typing to its result", "saving")) <= EDIT_GOAL_S
        and max(waited_s for waited_s, _ in times["200 structures"].values()) <= LARGE_GOAL_S
        and delay_s <= DELAY_GOAL_S
        and whole == KILLS
    )


if __name__ == "__main__":
    sys.exit(not main())
