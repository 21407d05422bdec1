"""The HTML report, opened from a file in headless Chromium with the network off."""

import shutil

import pytest

from optbench.pipeline.commands.report import report
from optbench.pipeline.page import assembly
from stores import row, store
from tabular import AWKWARD_LABELS, awkward_rows, field

FLAGS = (
    *("--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--window-size=1280,900"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
)


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver", reason="needs selenium")
    binary, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in FLAGS:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def show(browser, results, **options):
    report(results, output=results / "report.html", **options)
    browser.get((results / "report.html").as_uri())


def texts(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
    )


def test_the_page_stands_alone_and_labels_stay_text(browser, tmp_path):
    show(browser, store(tmp_path / "<i>results", awkward_rows()))
    assert browser.title.startswith("<i>results")
    assert len(texts(browser, "script")) == 1
    assert set(texts(browser, "#gap > .scroll td.text")) == {*AWKWARD_LABELS[:-1], f"{AWKWARD_LABELS[-1]} (unchecked)"}
    assert set(texts(browser, "#metrics th")) >= set(AWKWARD_LABELS)
    assert texts(browser, "#failed-runs pre") == [AWKWARD_LABELS[0]]
    assert set(texts(browser, "#provenance td")) >= set(AWKWARD_LABELS)
    assert texts(browser, "#statistics .note")[0].startswith(texts(browser, "#verdict")[0])
    assert browser.execute_script("return [...document.images].filter(image => image.naturalWidth > 0).length") == 6
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []  # a script's error or a blocked request would be here


def test_a_click_sorts_by_value_with_empty_cells_last(browser, tmp_path):
    costs = {"m1": [109], "m2": [None], "m3": [200], "m10": [99], "m11": [108.99999]}
    show(browser, field(tmp_path, costs, reference=100), table="gap")
    label, gap = browser.find_elements("css selector", "th button")[:2]
    for header, order in ((gap, "m10 m11 m1 m3 m2"), (gap, "m3 m1 m11 m10 m2"), (label, "m1 m2 m3 m10 m11")):
        header.click()
        assert texts(browser, "td.text") == order.split()


def test_fifteen_algorithms_on_a_thousand_instances_fit_the_window_and_can_be_searched(browser, tmp_path):
    costs = {f"method[number={k}]": [1000 + (k * number) % 37 for number in range(1000)] for k in range(15)}
    show(browser, field(tmp_path, costs))
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert browser.execute_script("return document.documentElement.scrollHeight") < 10_000
    browser.find_element("css selector", "#gap summary").click()
    assert len(texts(browser, "#gap details tbody tr")) == 1000
    browser.find_element("css selector", "#gap details input").send_keys("I99")
    assert texts(browser, "#gap details tr:not([hidden]) td.text") == ["i99", *(f"i99{k}" for k in range(10))]


def test_a_table_that_is_cut_short_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(assembly, "MOST_CELLS", 4)
    report(field(tmp_path, {"x": [1, 2, 3], "y": [1, 2, 3]}), form="html")
    page = capsys.readouterr().out
    assert "the first 2 of 3 instances" in page
    assert ">i1<" in page
    assert ">i2<" not in page


def test_failures_come_before_kills_and_are_gathered_by_cause(tmp_path, capsys):
    error = 'Traceback (most recent call last):\n  File "mine.py", line 3, in go\nKeyError: 7'
    rows = [row(seed=seed, status="timeout", error="killed") for seed in range(30)]
    report(
        store(tmp_path, [*rows, row("b", status="error", error=error), row("c", status="error", error=error)]),
        form="html",
    )
    page = capsys.readouterr().out
    assert page.index("2 × error. KeyError: 7") < page.index("30 × timeout. killed") < page.index("and 10 more")
    assert "On b (seed 0), c (seed 0)." in page
