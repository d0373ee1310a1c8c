"""Follows every link of the built site's book to its file and its anchor: check_links.py SITE."""

import sys
from collections.abc import Iterator
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    """The anchors of a page, and its addresses, each with the tag that holds it."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.addresses: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.anchors.update(value for name, value in attrs if name == "id" and value)
        self.addresses += [(tag, value) for name, value in attrs if name in ("href", "src") and value]


read = cache(Page)


def book_pages(site: Path) -> list[Path]:
    """The chapters. The rest is made by other tools, repeats them, or is for a server to place."""
    pages = (path for path in site.rglob("*.html") if path.relative_to(site).parts[0] not in ("api", "source"))
    return sorted(path for path in pages if path.name not in ("404.html", "print.html", "toc.html"))


def fault(site: Path, page: Path, tag: str, address: str) -> str | None:
    parts = urlsplit(address)
    if parts.scheme or parts.netloc:
        return None if tag == "a" or parts.scheme == "data" else "is loaded from another host"
    target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    if not target.is_relative_to(site) or not target.is_file():
        return "is not a file of the site"
    if parts.fragment and unquote(parts.fragment) not in read(target).anchors:
        return "has no such anchor"
    return None


def faults(site: Path) -> Iterator[str]:
    pages = book_pages(site)
    if not pages:
        yield "the site has no pages"
    for page in pages:
        for tag, address in read(page).addresses:
            if found := fault(site, page, tag, address):
                yield f"{page.relative_to(site)}: {address} {found}"


def main() -> None:
    site = Path(sys.argv[1]).resolve()
    if found := list(faults(site)):
        sys.exit("\n".join(found))
    print(f"All links of {len(book_pages(site))} pages hold.", file=sys.stderr)


if __name__ == "__main__":
    main()
