from contextlib import ExitStack

import pytest
from workbench_driver import Browser, Running, chromium_path


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("the workbench's page is tested in Chromium or Chrome, and neither is installed")
    playwright = pytest.importorskip("playwright.sync_api")
    with ExitStack() as stack:
        try:
            started = stack.enter_context(Browser())
        except playwright.Error as error:  # some systems have only a stand-in that says how to install it
            pytest.skip(f"the workbench's page is tested in Chromium, which does not start: {error.message[:200]}")
        yield started


@pytest.fixture
def serve():
    """Starts a workbench on a scenario's path, and stops it afterwards."""
    servers = []

    def start(path, *data_files):
        servers.append(Running(path, data_files))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def visit(browser):
    """Opens a tab on a workbench. The test fails if its page throws, or breaks its own security policy."""
    tabs = []

    def open_tab(server):
        tabs.append(browser.tab(server.address))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
