"""Redraws the pictures of docs/first-job.md by following it: `python -m docs.images.draw_first_job`.

It needs pdftoppm and Chromium.
"""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.live.running import LAPTOP, chromium, watch_process
from tests.project.first_job import steps

HERE = Path(__file__).parent


def save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(48, Image.Quantize.FASTOCTREE).save(HERE / f"first-{name}.png", optimize=True)


def top_of_page(pdf: Path, number: int, share: float) -> Image.Image:
    command = ["pdftoppm", "-png", "-r", "90", "-f", str(number), "-l", str(number), str(pdf)]
    page = Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))
    return page.crop((0, 0, page.width, round(page.height * share)))


def live_view(folder: Path, arguments: list[str]) -> Image.Image:
    with chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        with watch_process(folder, *arguments, "--no-browser") as watch:
            page.goto(watch.address)
            page.locator("#alarm[open]").get_by_text("Clear the tents").first.wait_for(timeout=180_000)
            page.wait_for_timeout(6000)  # the squall passes the limit too, which is a second alarm
            page.locator("#alarm[open] button").first.click()
            page.locator("#alarm[open]").wait_for(state="detached")
            return Image.open(io.BytesIO(page.screenshot()))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for step in steps():
            (folder / "job.toml").write_text(step.job, "utf-8")
            if step.words[0] == "watch":
                save(live_view(folder, step.words[1:]), "watch")
            else:
                subprocess.run([sys.executable, "-m", "anchorlog", *step.words], cwd=folder, check=True)
        save(top_of_page(folder / "job.pdf", 1, 0.7), "report")
        save(top_of_page(folder / "job-crew.pdf", 2, 0.8), "crew")


if __name__ == "__main__":
    main()
