"""The report, in Chromium."""

from fractions import Fraction

import pytest
from pytest import approx

import tsydb


def open_report(warehouse, page, tmp_path, *options):
    warehouse.run("report", "--output", tmp_path / "report.html", *options)
    trouble = []
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url)
    )
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("dialog", trouble.append)
    page.goto((tmp_path / "report.html").as_uri(), timeout=120_000)
    return trouble


def test_the_report_draws_every_chart_from_itself_alone(demo, browser, tmp_path):
    trouble = open_report(demo, browser, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 15e6
    assert browser.locator(".chart:has(.trace)").count() == 18
    for chart in browser.locator(".chart:has(.trace)").all():
        assert chart.evaluate("chart => chart.data.length <= chart.layout.colorway.length"), "a colour repeats"
    assert browser.locator("#replications tr").count() == 1 + demo.value(
        "select count_if(is_headline) from replications"
    )
    assert "SIMULATED" in browser.locator("h1").inner_text()
    today, before = (
        rate
        for (rate,) in demo.rows(
            "select par_yield_pct from par_yields where tenor = '10Y' order by date desc limit 2"
        )
    )
    assert (
        browser.locator("#others tr", has_text="10Y par yield").inner_text().split()[-3]
        == f"{100 * (today - before):+.1f}"
    )
    spreads = dict(demo.rows("select date::text, swap_spread_bp from swap_spreads where tenor_years = 10"))
    # The 30th of November was a Saturday.
    changes = [spreads["2024-12-31"] - spreads[day] for day in ("2024-12-30", "2024-12-24", "2024-11-29")]
    shown = browser.locator("#spreads tr", has_text="10Y swap spread").inner_text().split()[-3:]
    assert shown == [f"{change:+.1f}" for change in changes]
    browser.locator("#richness_by_bucket .nsewdrag").hover(force=True)
    browser.locator("#richness_by_bucket .hoverlayer", has_text="20-30y").wait_for(state="attached")
    assert trouble == []


@pytest.mark.slow
def test_the_report_says_what_is_missing_and_keeps_text_as_text(empty, small_files, write, tmp_path, request):
    markup = "<img src=x onerror=alert(1)>"
    empty.only("discount_curves").run(
        "load",
        small_files / "par_yields",
        write(f"{markup}.csv", "a,</script><script>alert(2)</script>\n"),
        expect=1,
    )
    browser = request.getfixturevalue("browser")  # only now, since its event loop gets in Dagster's way
    trouble = open_report(empty, browser, tmp_path)
    assert browser.locator("#richness_by_bucket").inner_text() == "Missing: this needs prices and swap quotes."
    assert browser.locator("#zero_curves .trace").count() > 0
    assert markup in browser.locator("#health").text_content()
    assert (browser.locator("#health img").count(), trouble) == (0, [])


def test_a_past_days_report_lists_its_securities_to_search_sort_and_click(demo, browser, tmp_path):
    day = "2024-06-25"
    trouble = open_report(demo, browser, tmp_path, "--date", day)
    live = demo.frame(f"from security_days where date = '{day}' and maturity_date > settlement_date")
    rows = browser.locator("#securities tbody tr:visible")
    assert (day in browser.locator("h1").inner_text(), rows.count()) == (True, len(live))
    assert browser.evaluate("document.getElementById('richness_by_bucket').data[0].x.at(-1)") == day

    db = tsydb.connect(demo.home)
    assert rows.first.get_attribute("data-cusip") == db.security("1m", day).cusip
    note = db.security("7y", day)
    due, coupon = note.maturity_date, note.coupon_pct
    names = [
        "CT10",
        "UST 2Y",
        "10-year note",
        "triple old 5y",
        "3m",
        "26 weeks",
        "2y frn",
        "10y tips",
        note.label,
    ]
    names += [f"{note.cusip} Govt", f"US{note.cusip}0", f"T {coupon} {due:%m/%d/%y}", f"{coupon} {due:%Y-%m}"]
    names += [
        f"{int(coupon)} {Fraction(coupon % 1) or ''} {due.month}/{due:%y}",
        f"bill {db.security('6m', day).maturity_date:%m/%d/%y}",
    ]
    for name in names:
        browser.fill("#search", name)
        assert [row.get_attribute("data-cusip") for row in rows.all()] == [db.security(name, day).cusip], name
    browser.fill("#search", "")

    for _ in range(2):
        browser.get_by_role("button", name="Duration").click()
    assert (
        rows.first.get_attribute("data-cusip")
        == live.cusip[live.modified_duration.fillna(live.real_duration).idxmax()]
    )

    browser.fill("#search", "old 5y")
    [cusip] = live.query("run_tenor_years == 5 and run_rank == 1").cusip
    assert [row.get_attribute("data-cusip") for row in rows.all()] == [cusip]
    rows.first.click()
    yields = demo.frame(
        f"from security_days where cusip = '{cusip}' and date <= '{day}' order by date"
    ).yield_pct
    assert browser.evaluate("document.getElementById('security').data[0].y") == approx(
        yields.tolist(), abs=6e-4
    )

    browser.set_viewport_size({"width": 390, "height": 800})
    browser.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    browser.locator("#zero_curves .nsewdrag").hover(force=True)
    legend, toolbar = (
        browser.locator(f"#zero_curves .{part}").first.bounding_box() for part in ("legend", "modebar")
    )
    assert legend["x"] + legend["width"] <= toolbar["x"]
    assert trouble == []


def test_the_opening_table_has_one_day_only(real, tmp_path):
    real.run("report", "--output", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    opening = page[page.index('id="changes"') : page.index('id="movers"')]
    on_the_day = real.value(
        "select par_yield_pct from par_yields join latest_day using (date) where tenor = '10Y'"
    )
    assert f"{on_the_day:.3f}%" in opening
    assert "none since 2026-02-05" in opening
    assert len(page.encode()) < 15e6
    assert (
        "the last day before it that has them is 2024-06-21"
        in real.run("report", "--date", "2024-06-23", expect=2).err
    )
