"""A real browser on the real server."""

import pytest
from playwright.sync_api import expect

from tests import harness

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")  # Playwright holds an event loop, which other tests must not find.
def browser():
    if harness.find_chromium() is None:
        pytest.skip("browser tests need Chromium or Chrome on the PATH")
    with harness.chromium() as running:
        yield running


@pytest.fixture
def faults():
    """Fails the test if one of its pages made an outside request or threw an error."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def open_url(browser, faults):
    """Opens any address as a new visitor, and waits until the page is drawn."""
    yield lambda url, **options: harness.open_page(browser, url, faults=faults, **options)
    for context in browser.contexts:
        for page in context.pages:
            page.goto("about:blank")
        context.close()


@pytest.fixture
def visit(open_url, server):
    """`visit("explore.ipynb", width=390)` opens an app, and `visit("")` the home page."""
    return lambda app="", **options: open_url(
        server.url + (f"voila/render/{app}" if app else ""), **options
    )
