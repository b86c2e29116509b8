"""The site in headless Chromium, opened from files as `score --out` leaves it."""

import io
import os
import shutil

import pytest
from pypdf import PdfReader

from tests.render.documents import MARKUP
from tests.render.site_pages import whole_site

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PAGES = [
    "index.html",
    "cumulatif-2025/index.html",
    "cumulatif-2026/index.html",
    "cumulatif-2026/station-",
    "mars-2026/index.html",
    "mai-2026/index.html",
    "mai-2026/station-f1bbb.html",
    "mai-2026/station-f5aaa.html",
    "challenge-2026-t1/index.html",
    "challenge-2026/index.html",
    "palmares/2026.html",
    "stations/index.html",
    "stations/f5aaa.html",
]
OVERFLOWING = """() => [document.documentElement, ...document.querySelectorAll('.panel')]
    .filter(box => box.scrollWidth > box.clientWidth).map(box => box.innerText.slice(0, 60))"""
# WCAG's ratio, between each text and the nearest opaque background behind it.
LOWEST_CONTRAST = r"""() => {
    const luminance = colour => colour.match(/[\d.]+/g).slice(0, 3).map(c => c / 255)
        .map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
        .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
    const behind = node => {
        const colour = node ? getComputedStyle(node).backgroundColor : 'rgb(255, 255, 255)';
        return colour.startsWith('rgba') ? behind(node.parentElement) : colour;
    };
    return Math.min(...[...document.body.querySelectorAll('*')]
        .filter(node => [...node.childNodes].some(one => one.nodeType == 3 && one.data.trim()))
        .map(node => luminance(getComputedStyle(node).color) / luminance(behind(node)))
        .map(ratio => Math.max(ratio, 1 / ratio)));
}"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    for path, data in whole_site().items():
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_bytes(data)
    return folder


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if not chromium:
        give_up = pytest.fail if os.environ.get("REFBOT_REQUIRE_SYSTEM") == "1" else pytest.skip
        give_up("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser):
    with browser.new_page(viewport={"width": 360, "height": 740}, offline=True) as opened:
        yield opened


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_self_contained_legible_and_fits_a_phone_a_screen_and_a4(page, root, name):
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("console", lambda message: faults.append(message.text))  # whatever the CSP blocks
    page.goto((root / next(path for path in whole_site() if path.startswith(name))).as_uri())
    assert (root / "style.css").as_uri() in requests
    assert [url for url in requests if not url.startswith(root.as_uri())] == faults == []
    for width in (641, 929, 1000, 1153):  # the narrowest of each layout
        page.set_viewport_size({"width": width, "height": 740})
        assert page.evaluate(OVERFLOWING) == [], width
    for media, width in (("screen", 360), ("screen", 1280), ("print", 703)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 740})
        assert page.evaluate(OVERFLOWING) == [], (media, width)
        assert page.evaluate(LOWEST_CONTRAST) >= 4.5, (media, width)


@pytest.mark.parametrize("name", ["index.html", "station-f1bbb.html"])
def test_markup_from_a_log_is_shown_as_text(page, root, name):
    page.goto((root / "mai-2026" / name).as_uri())
    assert MARKUP in page.locator("main").text_content()
    assert page.locator("main script, main img").count() == 0


@pytest.mark.parametrize(
    ("name", "words"), [("index.html", "ccdmars@"), ("mars-2026/index.html", "ODX")]
)
def test_in_print_the_first_sheet_holds_more_than_the_title(page, root, name, words):
    page.goto((root / name).as_uri())
    assert words in PdfReader(io.BytesIO(page.pdf(format="A4"))).pages[0].extract_text()


def test_a_visitor_without_javascript_goes_from_the_calendar_to_a_map_and_back(browser, root):
    with browser.new_page(java_script_enabled=False, offline=True) as page:
        page.goto((root / "index.html").as_uri())
        page.get_by_role("link", name="CCD de mars 2026").click()
        winner = page.locator(".ranking a").first
        call = winner.inner_text()
        with page.expect_request_finished(lambda request: "/carte_" in request.url):
            winner.click()
        assert page.locator("h1").inner_text() == call
        page.get_by_role("link", name="Concours THF").click()
        assert page.locator("h1").inner_text() == "Calendrier 2026"
