"""The report, in Chromium."""


def open_report(warehouse, page, tmp_path):
    warehouse.run("report", "--output", tmp_path / "report.html")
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
    assert browser.locator(".chart:has(.trace)").count() == 10
    assert "SIMULATED" in browser.locator("h1").inner_text()
    today, before = (
        rate
        for (rate,) in demo.rows(
            "select par_yield_pct from par_yields where tenor = '10Y' order by date desc limit 2"
        )
    )
    assert (
        browser.locator("#changes tr", has_text="10Y par yield").inner_text().split()[-1]
        == f"{100 * (today - before):+.1f}"
    )
    browser.locator("#richness_by_bucket .nsewdrag").hover(force=True)
    browser.locator("#richness_by_bucket .hoverlayer", has_text="20-30y").wait_for(state="attached")
    assert trouble == []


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
    assert markup in browser.locator("body").inner_text()
    assert (browser.locator("body > ul img").count(), trouble) == (0, [])
