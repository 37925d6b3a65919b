"""Draws the app's pictures from the demo: `python -m docs.images.draw_app`, in the project's folder."""

import io
import tempfile
from pathlib import Path

from PIL import Image

import anchorlog
from tests.live.running import PHONE, chromium
from tests.web.running import served

HERE = Path(__file__).parent


def save(pictures, name):
    """Side by side."""
    images = [Image.open(io.BytesIO(picture)) for picture in pictures]
    step_px = images[0].width + 24
    sheet = Image.new("RGB", (step_px * len(images) - 24, images[0].height), "#8694a1")
    for number, image in enumerate(images):
        sheet.paste(image, (number * step_px, 0))
    sheet.save(HERE / name, optimize=True)


def draw(job):
    with served(job) as app, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 1034})
        page.goto(app.office)
        page.wait_for_selector(".next")
        save([page.screenshot()], "app.png")

        page.set_viewport_size({"width": 1366, "height": 660})
        page.goto(app.office + "edit?at=structures&at=0")
        page.get_by_label("Pin", exact=True).select_option("short")
        page.wait_for_selector("th:text('Changed')")
        save([page.screenshot()], "app-edit.png")

        phone = browser.new_page(viewport=PHONE)
        phone.goto(app.crew)
        phone.wait_for_selector("#gust")
        pictures = [phone.screenshot()]
        phone.locator("summary").first.click()
        phone.get_by_role("link", name="Anchors").click()
        phone.get_by_role("button", name="Guy, long side").click()
        phone.get_by_label("Which copy").select_option("1")
        phone.locator("#count").get_by_label("Your name").fill("Crew chief")
        phone.get_by_label("One pin more").click()
        pictures.append(phone.screenshot())
        phone.get_by_role("button", name="Enter").click()
        phone.wait_for_selector("text=Too little")
        save([*pictures, phone.screenshot()], "app-crew.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        draw(anchorlog.run_demo(Path(scratch, "demo")).job)
