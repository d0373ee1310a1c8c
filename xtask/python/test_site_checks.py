"""The checks on the site find what they are for."""

from collections.abc import Iterator
from pathlib import Path

import pytest
from check_pages import Reader, chromium, link_faults

STEPPER = """<div id="stepper" data-step="0"><svg></svg>
<button id="stepper-next" onclick="move(1)">+</button><button id="stepper-previous" onclick="move(-1)">-</button></div>
<script>function move(by) { const box = document.getElementById("stepper"); %s }</script>"""
MOVE = "box.dataset.step = Number(box.dataset.step) + by;"
DRAW = "box.firstChild.textContent = box.dataset.step;"


@pytest.fixture(scope="module")
def reader() -> Iterator[Reader]:
    with chromium() as browser:
        yield Reader(browser)


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<a href="other.html#here"></a><a href="https://example.org"></a>', None),
        ('<a href="gone.html"></a>', "not found"),
        ('<a href="."></a>', "index file"),
        ('<a href="other.html#gone"></a>', "fragment"),
        ('<a href="#here"></a>', "fragment"),
    ],
)
def test_links(tmp_path: Path, html: str, fault: str | None) -> None:
    (tmp_path / "index.html").write_text(html)
    (tmp_path / "other.html").write_text('<h1 id="here"></h1>')
    found = link_faults([tmp_path / "index.html"])
    assert fault in found[0] if fault else not found


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        (STEPPER % (MOVE + DRAW), None),
        (STEPPER % DRAW, "at step 0, not 1"),
        (STEPPER % MOVE, "two steps alike"),
        ('<span class="math">x</span>', "not rendered"),
        ('<span class="math"><span class="katex">x</span></span>', "no font"),
        ('<img src="index.html">', "does not show"),
        ('<script src="gone.js"></script>', "does not load"),
        ('<script src="https://example.invalid/a.js"></script>', "does not load"),
        ("<script>gone()</script>", "a script fails"),
    ],
)
def test_pages(reader: Reader, tmp_path: Path, html: str, fault: str | None) -> None:
    (tmp_path / "index.html").write_text(html)
    found = reader.faults(tmp_path / "index.html")
    assert fault in found[0] if fault else not found
