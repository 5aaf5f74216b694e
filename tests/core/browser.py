"""Chromium, for the pages. It can reach no host."""

import os
import shutil
from contextlib import contextmanager

import pytest

_OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def opened(file):
    """Yields the page. Afterwards, checks that it loaded nothing else, and that the browser had no complaint."""
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if path is None:
        (pytest.fail if os.environ.get("LINGCOMP_REQUIRE_BROWSER") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        page, requests, complaints = playwright.chromium.launch(executable_path=path, args=_OFFLINE).new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.goto(file.as_uri())
        yield page
        assert (requests, complaints) == ([file.as_uri()], [])
