"""The page on the screens that operators have, in Chromium."""

import pytest
from playwright.sync_api import expect

from anchorlog.job.load import load_job
from anchorlog.live.mock_phone import served_in_thread
from tests.live.running import LAPTOP, PHONE, acknowledge_all, cut_off, too_small, wait_for
from tests.live.virtual import VirtualWatch

pytestmark = pytest.mark.usefixtures("steady_page")

STANDS = ("South grandstand", "North grandstand", "East terrace")
POSITIONS = ("front edge", "top row", "stairs, left", "stairs, right")


def twelve_positions(folder, action):
    text = '[job]\nid = "gala"\nname = "Harbour festival"\n'
    for stand in STANDS:
        text += f'[stands."{stand}"]\naction = "{action.format(stand[0])}"\npositions = {list(POSITIONS)}\n'
    (folder / "job.toml").write_text(text)
    names = [f"{stand}/{position}" for stand in STANDS for position in POSITIONS]
    watch = VirtualWatch(folder / "a.db", count=12, rate_hz=50, job=load_job(folder / "job.toml"), names=names)
    watch.run(3)
    return watch


@pytest.mark.parametrize("count", [1, 8])
def test_up_to_eight_positions_fit_a_laptop_and_a_phone(page, tmp_path, count):
    watch = VirtualWatch(tmp_path / "a.db", count=count)
    watch.run(3)
    with served_in_thread(watch.application()) as address:
        page.goto(address)
        page.locator("#sound-blocked").click()
        expect(page.locator("#summary")).to_contain_text("ithin limit")
        for screen in (LAPTOP, {"width": 1920, "height": 1080}, PHONE):
            page.set_viewport_size(screen)
            assert (cut_off(page, ".name, .state, .value, .unit"), too_small(page)) == ([], [])


def test_of_twelve_positions_the_worst_comes_first_with_its_whole_name(page, tmp_path):
    watch = twelve_positions(tmp_path, "Stop band {}")
    watch.phones[11].vertical_pct_g, watch.phones[6].vertical_pct_g = (lambda _: 15.0), (lambda _: 8.5)
    watch.phones[9].reachable = False
    watch.run(5)
    with served_in_thread(watch.application()) as address:
        page.goto(address)
        expect(page.locator("#summary")).to_have_text("Over limit: 1 of 12")
        acknowledge_all(page)
        worst = ["East terrace/stairs, right", "East terrace/top row", "North grandstand/stairs, left"]
        assert page.locator(".name").all_text_contents()[:3] == worst
        for screen in (LAPTOP, PHONE):
            page.set_viewport_size(screen)
            assert (cut_off(page, ".tile:nth-child(-n+3) :is(.name, .state)"), too_small(page)) == ([], [])
            assert cut_off(page, ".name", may_scroll=True) == []


@pytest.mark.parametrize("chars", [90, 200])  # the most that a job allows
def test_three_alarms_show_each_action_whole_with_its_stand(page, tmp_path, chars):
    watch = twelve_positions(tmp_path, ("Desk {0} stops the music, and stewards clear the top rows. " * 9)[:chars])
    for phone in watch.phones[::4]:
        phone.vertical_pct_g = lambda _: 15.0
    watch.run(5)
    with served_in_thread(watch.application()) as address:
        page.goto(address)
        expect(page.locator("#alarm-action b")).to_have_text(list(STANDS))
        for screen in (LAPTOP, PHONE):
            page.set_viewport_size(screen)
            wait_for(lambda: cut_off(page, "#alarm-action, #alarm-action li, #acknowledge") == [])
            assert too_small(page) == []
