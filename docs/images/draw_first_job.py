"""Redraws the pictures of docs/first-job.md by following it: `python -m docs.images.draw_first_job`.

It needs pdftoppm and Chromium.
"""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from docs.images.draw_live import in_the_squall, save
from tests.project.first_job import steps


def top_of_page(pdf: Path, number: int, share: float) -> Image.Image:
    command = ["pdftoppm", "-png", "-r", "90", "-f", str(number), "-l", str(number), str(pdf)]
    page = Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))
    return page.crop((0, 0, page.width, round(page.height * share)))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for step in steps():
            (folder / "job.toml").write_text(step.job, "utf-8")
            if step.words[0] == "watch":
                _, view = in_the_squall(folder, step.words[1:], "Clear the tents")
                save(view, "first-watch")
            else:
                subprocess.run([sys.executable, "-m", "anchorlog", *step.words], cwd=folder, check=True)
        save(top_of_page(folder / "job.pdf", 1, 0.7), "first-report")
        save(top_of_page(folder / "job-crew.pdf", 2, 0.8), "first-crew")


if __name__ == "__main__":
    main()
