"""The report as a reader meets it, in headless Chromium."""

import shutil
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd
import pytest

from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report import method_details
from eegspeech_bench.report.outputs import write_outputs
from eegspeech_bench.report.page import render_report
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY, VIEW_COLUMNS, CheckResult
from tests.stats.made_up import ARABIC, BASELINE, HOSTILE, made_up, task

pytestmark = pytest.mark.slow

QUIET = [
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--disable-quic", "--no-first-run",
]  # fmt: skip
TABLE = "#task-0 .leaderboard"
FAMILIES = ("Riemannian", "spatial", "spectral", "temporal", "deep learning", "wavelet", "mine")


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs the chromium program on the PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    skills = {"Winner": 1, BASELINE: 0.4, "Partial": 0.7, ORDER_ONLY: 0.8}
    skills |= dict.fromkeys(HOSTILE, 0.1)
    document = {
        "family": HOSTILE[0],
        "description": HOSTILE[0],
        "assumptions": [HOSTILE[0]],
        "citations": ["javascript:alert(1)", "https://doi.org/10.1000/abc"],
        "published": [{"dataset": HOSTILE[0], "task": "words", "score": 0.9}],
    }
    results = made_up(
        [(task(HOSTILE[0], classes=(HOSTILE[0], *ARABIC)), skills)],
        lacking=[("Partial", "2")],
        documents={"Winner": document, BASELINE: {"family": "Riemannian"}},
    )
    winner = (HOSTILE[0], "words", "within-subject", "Winner")
    results = replace(
        results,
        curves={winner: [Curve("net", [1, 0.5, 0.25], [1, float("nan"), 9], undertrained=True)]},
        audits={winner[:3]: [CheckResult("failed", HOSTILE[0], "Winner", 0.75, check="reference")]},
        views=pd.DataFrame([(*winner, "1", 0, 0, HOSTILE[0], 1.0, 0.5)], columns=VIEW_COLUMNS),
    )
    folder = tmp_path_factory.mktemp("report")
    write_outputs(summarise(results), folder)
    # Alone in its folder, so that it cannot lean on the figures beside it.
    return (folder / "index.html").rename(tmp_path_factory.mktemp("alone") / "index.html")


@contextmanager
def _opened(browser, path, **settings):
    """Open a report; every test also checks for errors, dialogs and requests."""
    page = browser.new_page(offline=True, **settings)
    trouble = []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: trouble.append(request.url))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert trouble == [path.as_uri()]


@pytest.fixture
def page(browser, report):
    with _opened(browser, report) as page:
        yield page


def _written(results, folder):
    (folder / "index.html").write_text(render_report(summarise(results), []), "utf-8")
    return folder / "index.html"


def _column(page, number):
    cells = f"{TABLE} > tbody > tr:not(.opened):visible > :nth-child({number})"
    return page.locator(cells).all_inner_texts()


def _place(page, selector):
    """Return where the middle of a mark in a plot lies on its axis, from 0 to 100."""
    return page.locator(selector).first.evaluate(
        """mark => {
            const [box, track] = [mark, mark.closest(".track")].map(e => e.getBoundingClientRect());
            return 100 * (box.x + box.width / 2 - track.x) / track.width;
        }"""
    )


def test_it_opens_with_the_verdict(page):
    verdict = page.locator("#verdict").inner_text()
    for words in ("No score is supported: Winner (undertrained)", "confounded", "order of the"):
        assert words in verdict
    assert "Best" not in page.locator("#scores").inner_text()
    assert f"The {HOSTILE[0]} view carried" in page.locator("#answer").inner_text()
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 4
    assert min(widths) > 0


def test_the_plot_puts_scores_chance_and_controls_where_they_belong(page):
    order = float(_column(page, 3)[-1].rstrip("!"))
    places = {".confounded": 100, ".failed": 75, ".control": order}
    for kind, score in places.items():
        assert _place(page, f"#scores li .mark{kind}") == pytest.approx(score, abs=0.5)
    assert _place(page, "#scores li .at-chance") == pytest.approx(20, abs=0.5)
    assert _place(page, "#scores li .at-order") == pytest.approx(order, abs=0.5)
    assert page.locator("#scores .mark.supported").count() == 0
    assert "audit: reference segments (failed; 1 method)" in page.locator("#scores").inner_text()
    baseline = page.locator("#scores li", has_text=BASELINE).locator(".mark")
    assert baseline.evaluate("mark => getComputedStyle(mark).fill") == "rgb(0, 114, 178)"


@pytest.mark.parametrize(("n_methods", "n_tasks"), [(2, 1), (60, 1), (5, 8)])
def test_the_first_screen_holds_the_verdict_and_the_plot(browser, tmp_path, n_methods, n_tasks):
    skills = {
        f"Author {2000 + i}: a name as long as the catalog's": i / 70 for i in range(n_methods)
    }
    documents = {name: {"family": FAMILIES[i % len(FAMILIES)]} for i, name in enumerate(skills)}
    tasks = [(task(f"set-{i}", simulated=True), skills | {ORDER_ONLY: 0}) for i in range(n_tasks)]
    path = _written(made_up(tasks, subjects=2, documents=documents, quick=True), tmp_path)
    n_rows = n_tasks if n_tasks > 1 else n_methods + 1
    # The browser's own bars take up to 120 pixels. A phone shows the top of a long plot.
    screens = [(1366, 650, n_rows), (1440, 780, n_rows), (1440, 900, n_rows), (390, 720, 3)]
    with _opened(browser, path) as page:
        for width, height, least in screens:
            page.set_viewport_size({"width": width, "height": height})
            bottoms = page.locator("#scores li").evaluate_all(
                "rows => rows.map(row => row.getBoundingClientRect().bottom)"
            )
            assert sum(bottom <= height for bottom in bottoms) >= least
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_columns_sort_as_numbers_with_blanks_last(page):
    for descending in (False, True):
        page.locator(TABLE).get_by_role("button", name="Score").click()
        scores = [float(text.rstrip("*!~")) for text in _column(page, 3)]
        assert scores == sorted(scores, reverse=descending)
    for _ in range(2):
        page.locator(TABLE).get_by_role("button", name="Rank").press("Enter")
        assert _column(page, 1)[-2:] == ["", ""]
    assert _column(page, 1)[-3] == "1"


def test_the_filter_keeps_matches_and_the_control(page):
    page.fill("#filter", "TANGENT baseline")
    assert _column(page, 2) == [BASELINE, ORDER_ONLY]
    assert page.locator(".method:visible").count() == 1
    assert page.locator("#scores li[data-family]:visible").count() == 1
    page.fill("#filter", "")
    assert len(_column(page, 2)) == 8


def test_families_filter_the_plot_and_the_table_by_keyboard(page):
    page.get_by_role("button", name="Riemannian").press("Space")
    assert _column(page, 2) == [BASELINE, ORDER_ONLY]
    assert page.locator("#scores li:visible .name").all_inner_texts() == [
        BASELINE, ORDER_ONLY, "audit: reference segments (failed; 1 method)",
    ]  # fmt: skip
    page.locator("#families").get_by_role("button", name=HOSTILE[0]).press("Enter")
    assert _column(page, 2) == ["Winner", BASELINE, ORDER_ONLY]
    page.get_by_role("button", name="Show all").press("Enter")
    assert len(_column(page, 2)) == 8


def test_a_row_opens_its_recipe_curves_and_confusions_and_names_stay_text(page):
    assert set(HOSTILE) <= set(_column(page, 2))
    page.locator(TABLE).get_by_role("button", name="Winner").press("Enter")
    panel = page.locator(".panel:visible")
    assert HOSTILE[0] in panel.inner_text() and "DummyClassifier" in panel.inner_text()
    assert panel.locator("path.training").get_attribute("d") == "M0,60 150,90 300,105h0"
    assert panel.locator("th[scope=row]").all_inner_texts() == [HOSTILE[0], *ARABIC]
    second_class = panel.locator(".confusions tr").nth(2).locator("td")
    assert second_class.all_inner_texts() == ["0", "100", "0", "0", "0", "32"]
    assert page.locator("img:not([src^='data:']), a[href^='javascript']").count() == 0

    page.locator(TABLE).get_by_role("button", name="Score").click()
    assert "Winner" in page.locator("tr:has(+ .opened)").inner_text()
    page.fill("#filter", "tangent")
    assert panel.count() == 0


def test_a_name_in_the_plot_leads_to_its_open_row(page):
    page.locator("#scores").get_by_role("link", name=BASELINE).click()
    assert BASELINE in page.locator(".panel:visible").inner_text()
    assert page.evaluate("document.activeElement.textContent") == BASELINE


def test_all_can_be_read_without_the_script(browser, report):
    with _opened(browser, report, java_script_enabled=False) as page:
        assert page.locator("#scores li:visible").count() == 9
        page.locator(TABLE).get_by_role("link", name="Winner").click()
        assert page.locator(".panel:visible .confusions").count() == 1
        page.locator(".panel:visible").get_by_role("link", name="Recipe").click()
        page.locator(".method:target > summary").click()
        assert "DummyClassifier" in page.locator(".method[open]").inner_text()


def test_a_page_stops_growing_and_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr(method_details, "MOST_BYTES", 5000)
    summary = summarise(made_up([(task(name), {"a": 1, "b": 0}) for name in "xy"], subjects=1))
    html = render_report(summary, [])
    assert html.count('class="panel"') == 3 and html.count("To keep this page small") == 1


def test_right_to_left_names_do_not_reorder_a_sentence():
    html = render_report(summarise(made_up([(task(), {ARABIC[2]: 1})], subjects=1)), [])
    assert f"passes the checks: <bdi>{ARABIC[2]}</bdi> at 100.0%" in html


def test_it_says_what_failed_and_how_to_repeat_the_run(page):
    assert "subject 2 is singular" in page.locator("#remarks").inner_text()
    repeat = page.locator("#repeat").text_content()
    assert all(words in repeat for words in ("moabb run", "seed 42", "mne", "0123abcd"))


def test_the_leaderboard_fits_a_laptop(page):
    # Less a scroll bar's width, and with the widest entries that the catalog gives.
    page.set_viewport_size({"width": 1185, "height": 700})
    widest = [
        "55", "Bakhshali 2020: correntropy spectra + Riemannian kNN", "100.0!~", "confounded",
        "100.0-100.0†", "< 0.001", "15/15", "A", "< 0.001", "100.0", "-0.10", "1.00", "1000.000",
        "deep learning", "reconstructed",
    ]  # fmt: skip
    fill = "(row, texts) => texts.forEach((text, i) => row.cells[i].textContent = text)"
    page.locator(f"{TABLE} > tbody > tr").first.evaluate(fill, widest)
    box = page.locator("#task-0 .scroll")
    assert box.evaluate("box => box.scrollWidth - box.clientWidth") == 0


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    page.locator(TABLE).get_by_role("button", name="Winner").click()
    assert page.locator(".panel:visible").bounding_box()["width"] <= 360
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
