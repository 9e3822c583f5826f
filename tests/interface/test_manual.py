"""The manual's code runs as it is printed, on the demo."""

import os
import re
import shlex
from pathlib import Path

import pytest

from tests.support.warehouses import tsydb

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["first-hour", "python", "portfolios", "returns", "richness"])
def test_the_code_of_a_page_runs(demo, page, monkeypatch, tmp_path):
    monkeypatch.setenv("TSYDB_HOME", str(demo.home))
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(python|sql|sh)\n(.*?)```", (DOCS / f"{page}.md").read_text(), re.DOTALL)
    assert blocks
    names = {}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        elif language == "sql":
            (tmp_path / "query.sql").write_text(code)
            assert "$" in code or demo.rows(code), code
        else:
            for command in re.findall(r"^tsydb (.*)", code, re.MULTILINE):
                outcome = tsydb(*shlex.split(os.path.expandvars(command), comments=True))
                assert outcome.out, command
                assert "No rows" not in outcome.err, command


def test_links_between_pages_lead_somewhere():
    for page in [*DOCS.glob("*.md"), DOCS.parent / "README.md"]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            anchors = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
            assert not anchor or anchor in anchors, (page.name, anchor)
