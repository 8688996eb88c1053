import os

import pytest
from hypothesis import settings

from tests.browser import find_chromium, open_page

collect_ignore = ["runs/sweeps/format-1"]  # its notebooks are stored data

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("browser") and not find_chromium():
        reason = "Chromium was not found; put it on the PATH, or its path in LCM_CHROMIUM."
        (pytest.fail if os.environ.get("LCM_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture
def page():
    """A browser page that must end without an outside request or a script error."""
    with open_page() as page:
        yield page
        assert page.problems == []
