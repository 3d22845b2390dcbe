"""Debian's Chromium, headless, and the Navigator's page in it."""

import shutil
from contextlib import contextmanager


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


def mark(page, name, like=True):
    page.get_by_label("Search by name").fill(name)
    if like:
        page.keyboard.press("Enter")
    else:
        page.get_by_role("search").get_by_label(f"Not this: {name}", exact=True).first.click()
    page.get_by_label(f"Remove {name}").first.wait_for()
    settle(page)


def settle(page):
    page.locator("[aria-busy]").first.wait_for(state="detached", timeout=120_000)


def press(page, name, within=None):
    """Clicks the first button whose name matches, and waits for what follows."""
    (within or page).get_by_role("button", name=name).first.click()
    page.wait_for_timeout(50)
    settle(page)


def download(page, title, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=title, exact=True).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path
