"""The manual's examples run, and its links lead somewhere."""

import doctest
import importlib
import re
import shutil
from pathlib import Path

import pytest
from manual_driver import ROOT, copy_examples, steps

import praatseg

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("praatseg/**/*.md"))]
#: test_walkthroughs.py follows the others.
REFERENCE = [page for page in PAGES[1:] if page.parent.name != "guides"]


def text(page):
    return page.read_text(encoding="utf-8")


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in REFERENCE if any(steps(page))], ids=named)
@pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
def test_examples_run_in_order(page, cli):
    copy_examples(Path())
    Path("recordings").mkdir()
    for name in ("one", "two", "three", "four"):
        for original in praatseg.demo_files():
            shutil.copy(original, f"recordings/{name}{original.suffix}")
    names = {"__name__": __name__}
    for step in steps(page):
        if isinstance(step, str):
            exec(compile(step, page, "exec"), names)
        else:
            assert step[0] not in ("review", "dashboard"), "a server never ends: put it in an sh block"
            run = cli(*step)
            assert run.code == 0, f"{step}\n{run.err}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def modules_with_examples():
    for path in sorted(ROOT.glob("praatseg/**/*.py")):
        if ">>> " in text(path):
            yield ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@pytest.mark.parametrize("module", list(modules_with_examples()))
def test_docstrings_run(module):
    imported = importlib.import_module(module)
    outcome = doctest.testmod(imported)
    assert not outcome.failed
    # doctest passes over some docstrings, such as a nested function's, without saying so.
    assert outcome.attempted == len(re.findall(r"^ *>>> ", text(Path(imported.__file__)), re.MULTILINE))
