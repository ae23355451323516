"""report.html in headless Chromium. Set KERNELPROOF_SHOTS to a folder to keep screenshots."""

import os
import shutil

import pytest

from kernelproof.output.templates import Templates
from kernelproof.report.html_report import html_report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="needs chromium")]
SHOWN = ".claim:visible"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture(scope="module")
def address(sheet_report, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_text(html_report(sheet_report, Templates()), encoding="utf-8")
    return path.as_uri()


@pytest.fixture
def open_page(browser, address, request):
    """Each page is opened offline, and must ask for nothing and log no error."""
    pages, noise = [], []

    def opened(width=1200, **options):
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True, **options)
        page.on("console", lambda message: noise.append(message.text))
        page.on("pageerror", noise.append)
        page.on("request", lambda asked: asked.url == address or noise.append(asked.url))
        page.goto(address)
        pages.append(page)
        return page

    yield opened
    for page in pages:
        if folder := os.environ.get("KERNELPROOF_SHOTS"):
            page.screenshot(path=f"{folder}/{request.node.name}.png")
        page.close()
    assert noise == []


def at(page, line):
    return page.locator(f'.claim[data-lines^="{line} "]').first


def test_the_first_screen_has_the_theorems_and_the_root_causes(open_page):
    page = open_page()
    assert "Theorem 1 and Theorem 2 stand" in page.inner_text(".upshot")
    box = page.locator("#causes li").first.bounding_box()
    assert box["y"] + box["height"] < 800


def test_formulas_are_typeset_and_paths_drawn(open_page):
    claim = at(open_page(), 314)
    above, below = (
        claim.locator(f".printed mfrac > :nth-child({k})").bounding_box() for k in (1, 2)
    )
    assert above["y"] + above["height"] <= below["y"]
    assert claim.locator(".derived .changed").count() > 0
    assert claim.locator("figure svg:visible").count() == 1
    assert claim.locator("figcaption").inner_text() == "UUDR"


def test_filters_and_search(open_page, sheet_report):
    page, counts = open_page(), sheet_report.counts
    page.click("#faults")
    assert page.locator(SHOWN).count() == len(sheet_report.faults)
    page.uncheck("input[value=refuted]")
    assert page.locator(SHOWN).count() == counts["malformed"]
    assert page.locator(".ticks a:not(.off)").count() == counts["malformed"]
    page.fill("#search", "no such words")
    page.click("#nothing button")
    assert page.locator(SHOWN).count() == len(sheet_report.claims)
    for query in ("line 314", "the path uudr"):
        page.fill("#search", query)
        assert page.locator(SHOWN).get_attribute("data-lines") == "314 314"


def test_a_link_reaches_a_claim_that_is_filtered_out(open_page):
    page = open_page()
    page.click("#faults")
    page.locator(".theorems a").first.click()
    assert 0 < page.locator(".claim:target").bounding_box()["y"] < 400
    page.locator(".ticks a.refuted").first.click()
    assert page.locator(".claim:target").get_attribute("data-lines") == "314 314"


@pytest.mark.parametrize("allowed", [True, False])
def test_the_keyboard_reaches_a_fault_and_copies_its_correction(open_page, sheet_report, allowed):
    page = open_page(permissions=["clipboard-write"] * allowed)
    for key in ("n", "n", "p", "Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.wait_for_selector("button:text-is('Copied')")
    page.keyboard.press("/")
    page.keyboard.press("ControlOrMeta+v")
    assert page.input_value("#search") == sheet_report.faults[0].correction


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_has_enough_contrast(open_page, scheme):
    def luminance(colour):
        parts = [int(part) / 255 for part in colour[4:-1].split(",")]
        linear = [v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in parts]
        return sum(w * v for w, v in zip((0.2126, 0.7152, 0.0722), linear, strict=True)) + 0.05

    page = open_page(color_scheme=scheme)
    ground = luminance(page.evaluate("getComputedStyle(document.documentElement).backgroundColor"))
    inks = page.locator("h1, a:not(:empty), .badge, .reason, .aside, .changed").evaluate_all(
        "all => [...new Set(all.map(e => getComputedStyle(e).color))]"
    )
    assert (ground < 0.1) == (scheme == "dark")
    # WCAG's level AA.
    assert min(max(ground / v, v / ground) for v in map(luminance, inks)) >= 4.5


def test_a_narrow_screen_does_not_scroll_sideways(open_page):
    page = open_page(360)
    at(page, 1194).locator("summary").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_print_has_no_controls_and_cuts_no_formula(open_page):
    # The width of A4 within the margins.
    page = open_page(688)
    page.emulate_media(media="print", color_scheme="dark")
    assert page.locator("button:visible, input:visible").count() == 0
    assert page.evaluate("getComputedStyle(document.documentElement).backgroundColor") == (
        "rgb(255, 255, 255)"
    )
    overflow = "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
    assert page.locator(".formula").evaluate_all(overflow) == []


def test_the_page_is_whole_without_its_script(open_page, sheet_report):
    page = open_page(java_script_enabled=False)
    assert page.locator(SHOWN).count() == len(sheet_report.claims)
    assert page.locator("button:visible").count() == 0
