"""Redraws the pictures of docs/operators.md from the demo's watch: `python -m docs.images.draw_live`.

It needs Chromium.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.live.running import LAPTOP, chromium, watch_process

HERE = Path(__file__).parent


def save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(48, Image.Quantize.FASTOCTREE).save(HERE / f"{name}.png", optimize=True)


def in_the_squall(folder: Path, arguments: list[str], action: str) -> tuple[Image.Image, Image.Image]:
    """The alarm that calls for this action, and the page once it is acknowledged."""
    with chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        with watch_process(folder, *arguments, "--no-browser") as watch:
            page.goto(watch.address)
            page.locator("#alarm[open]").wait_for(timeout=180_000)  # the crowd's, which comes first
            page.locator("#alarm[open] button").first.click()
            page.locator("#alarm[open]").get_by_text(action).first.wait_for(timeout=180_000)
            page.wait_for_timeout(1500)  # until its button may be pressed
            alarm = Image.open(io.BytesIO(page.screenshot()))
            page.wait_for_timeout(6500)  # the squall passes the limit too, which is a second alarm
            page.locator("#alarm[open] button").first.click()
            page.locator("#alarm[open]").wait_for(state="detached")
            return alarm, Image.open(io.BytesIO(page.screenshot()))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        alarm, view = in_the_squall(Path(name), ["--demo"], "Fit the storm belts")
    save(alarm, "live-alarm")
    save(view, "live-view")


if __name__ == "__main__":
    main()
