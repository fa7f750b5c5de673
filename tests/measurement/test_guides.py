"""The guides for a vowel study and a VOT study lead, as written, to a figure that draws offline."""

import csv
from pathlib import Path

import pytest
from dashboard_driver import browsing
from manual_driver import ROOT, copy_examples, steps
from playwright.sync_api import expect


@pytest.mark.parametrize(("guide", "column"), [("vowels", "f2_50"), ("vot", "vot")])
def test_a_guide_ends_in_a_figure_with_every_token(cli, chromium, guide, column):
    copy_examples(Path())
    # tests/dashboard corrects voice onsets in the editor.
    for arguments in (one for one in steps(ROOT / f"docs/guides/{guide}.md") if one[0] != "review"):
        assert cli(*arguments).code == 0
    with next(Path().glob("[vs]*s.csv")).open(encoding="utf-8-sig") as stream:
        tokens = [row for row in csv.DictReader(stream) if row[column]]
    assert len(tokens) > 8 and {row["speaker"] for row in tokens} == {"Ann", "Bob"}
    with browsing(chromium) as browser:
        page = browser.new_context(offline=True).new_page()
        page.goto(Path(arguments[-1]).resolve().as_uri())
        dots = page.locator(".figure").first.locator('.scatterlayer .point[style*="opacity: 0.6"]')
        expect(dots).to_have_count(len(tokens), timeout=60_000)
