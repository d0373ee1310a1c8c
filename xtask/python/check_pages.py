"""Follows the built site's links, and opens and pictures each page in Chromium: check_pages.py SITE SCREENSHOTS."""

import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, Route, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# What is wrong with a page that has loaded, as a list of sentences.
INSPECTION = """async () => {
    await document.fonts.ready;
    const all = selector => [...document.querySelectorAll(selector)];
    const formulas = all(".math");
    const hasFont = [...document.fonts].some(font => font.family.includes("KaTeX") && font.status == "loaded");
    return [
        ...formulas.filter(formula => !formula.querySelector(".katex"))
            .map(formula => `the formula ${formula.textContent} is not rendered. ${formula.title}`),
        ...all(".math.display").filter(formula => formula.scrollWidth > formula.clientWidth + 2)
            .map(formula => `the formula ${formula.querySelector("annotation")?.textContent} is wider than the page`),
        ...(formulas.length && !hasFont ? ["no font of KaTeX is loaded"] : []),
        ...all("img").filter(image => !image.naturalWidth).map(image => `the image ${image.src} does not show`),
    ];
}"""

# What the stepper shows, once its images have loaded or failed.
DRAWING = """async stepper => {
    const parts = [...stepper.querySelectorAll("svg, img")];
    await Promise.allSettled(parts.map(part => part.decode?.()));
    return parts.map(part => part.outerHTML).join();
}"""


def book_pages(site: Path) -> list[Path]:
    """The chapters. The rest is made by other tools, repeats them, or is for a server to place."""
    pages = (path for path in site.rglob("*.html") if path.relative_to(site).parts[0] not in ("api", "source"))
    return sorted(path for path in pages if path.name not in ("404.html", "print.html", "toc.html"))


def link_faults(pages: list[Path]) -> list[str]:
    """What lychee says of links that lead to no file, to a folder, or to no anchor."""
    lychee = Path(sysconfig.get_path("scripts"), "lychee")
    flags = ["--offline", "--include-fragments", "--index-files=", "--no-progress"]
    run = subprocess.run([str(lychee), *flags, *map(str, pages)], capture_output=True, text=True, check=False)
    return [run.stdout + run.stderr] if run.returncode else []


@contextmanager
def chromium() -> Iterator[Browser]:
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        sys.exit("chromium is not on PATH")
    # Chromium's sandbox does not start for root.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS, chromium_sandbox=not is_root)


class Reader:
    """A tab that may load nothing from the network."""

    def __init__(self, browser: Browser) -> None:
        self.complaints: list[str] = []
        self.tab = browser.new_page(viewport={"width": 1300, "height": 900})
        self.tab.route(lambda url: not url.startswith("file:"), self.refuse)
        self.tab.on("requestfailed", lambda request: self.complaints.append(f"{request.url} does not load"))
        self.tab.on("pageerror", lambda error: self.complaints.append(f"a script fails: {error.message}"))

    @staticmethod
    def refuse(route: Route) -> None:
        route.abort()

    def faults(self, page: Path) -> list[str]:
        self.complaints.clear()
        self.tab.goto(page.as_uri())
        found: list[str] = self.tab.evaluate(INSPECTION)
        if self.count("#stepper"):
            found += stepper_faults(self.tab)
        return found + self.complaints

    def count(self, selector: str) -> int:
        return self.tab.locator(selector).count()


def stepper_faults(tab: Page) -> Iterator[str]:
    """Each click must move the step, and what is drawn must be the same exactly when the step is."""
    stepper, drawings = tab.locator("#stepper"), dict[int, str]()
    for button, step in [(None, 0), ("next", 1), ("next", 2), ("previous", 1), ("next", 2), ("next", 3)]:
        if button:
            tab.click(f"#stepper-{button}", timeout=5000)
        if (shown := stepper.get_attribute("data-step")) != str(step):
            yield f"the stepper is at step {shown}, not {step}"
            return
        drawing = stepper.evaluate(DRAWING)
        if drawings.setdefault(step, drawing) != drawing:
            yield f"the stepper draws step {step} in two ways"
    if len(set(drawings.values())) < len(drawings):
        yield "the stepper draws two steps alike"


def main() -> None:
    site, screenshots = (Path(argument).resolve() for argument in sys.argv[1:])
    pages = book_pages(site)
    found, formulas, steppers = link_faults(pages), 0, 0
    with chromium() as browser:
        reader = Reader(browser)
        for page in pages:
            name = page.relative_to(site)
            found += [f"{name}: {fault}" for fault in reader.faults(page)]
            formulas += reader.count(".math")
            steppers += reader.count("#stepper")
            reader.tab.screenshot(path=screenshots / name.with_suffix(".png"), full_page=True)
    if not (formulas and steppers):
        found.append(f"the site has {formulas} formulas and {steppers} steppers")
    if found:
        sys.exit("\n".join(found))
    print(f"{len(pages)} pages and {formulas} formulas render; see {screenshots}.", file=sys.stderr)


if __name__ == "__main__":
    main()
