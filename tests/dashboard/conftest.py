import sys

import pytest
from dashboard_driver import Visitor, browsing, serving

from praatseg.core import resources

# Streamlit does this for the script that it runs.
sys.path.insert(0, str(resources.folder("dashboard")))


# Not for the whole session: while Playwright runs, no other test can start an event loop.
@pytest.fixture(scope="module")
def browser(chromium):
    with browsing(chromium) as started:
        yield started


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PRAATSEG_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture(scope="module")
def context(browser):
    # One for all tabs, so that scripts are compiled once.
    return browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")


@pytest.fixture
def visit_at(context):
    """Opens a tab. When the test ends, no tab may have asked another host for anything."""
    visitors = []
    context.clear_cookies()

    def visit(address, path=""):
        visitors.append(Visitor(context, address))
        return visitors[-1].open(path)

    yield visit
    for visitor in visitors:
        visitor.page.close()
    for visitor in visitors:
        assert len(visitor.requests) > 10
        assert visitor.strangers() == []
        assert visitor.errors == []


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all tests that need no restart. Each test has its own cookie, and so its own store."""
    with serving(sys.executable, tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture
def visit(visit_at, server):
    return lambda path="", address=server[1]: visit_at(address, path)
