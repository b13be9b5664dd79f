"""Count the pictures that headless Chromium draws of `eady live` in a second, at the usual speed."""

import re
import shutil
import subprocess
import sys

from playwright.sync_api import Page, sync_playwright

SECONDS = 5
COUNT_FRAMES = """seconds => new Promise(done => {
    let count = 0;
    new MutationObserver(() => count++).observe(document.body, {attributeFilter: ["data-frame"]});
    setTimeout(() => done(count), 1000 * seconds);
})"""


def frames_a_second(page: Page, arguments: str) -> float:
    with subprocess.Popen(
        [sys.executable, "-m", "eady", "live", *arguments.split()], stdout=subprocess.PIPE
    ) as process:
        try:
            assert process.stdout
            page.goto(re.findall(r"http://\S+", process.stdout.readline().decode())[0])
            page.wait_for_selector("body[data-frame]")
            page.click("#play")
            return float(page.evaluate(COUNT_FRAMES, SECONDS)) / SECONDS
        finally:
            process.kill()


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for case in ("two-level", "cyclone", "cyclone --set equations=qg", "cyclone --set equations=sg"):
            tab = browser.new_page(viewport={"width": 1400, "height": 900})
            print(f"{case}: {frames_a_second(tab, case):.0f} frames a second", flush=True)
            tab.close()
