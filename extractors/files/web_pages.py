"""The JSON-LD in a web page."""

import json
import re
from collections.abc import Callable
from html.parser import HTMLParser
from typing import Any

from extractors.files.nesting_guard import checked_json
from extractors.files.text import TextError
from reasoning.syntax.iris import resolved

#: A page has these beside the thing that it is about.
_FURNITURE = {"BreadcrumbList", "WebSite", "SiteNavigationElement", "WPHeader", "WPFooter", "ImageObject", "FAQPage"}
_BYSTANDERS = {"WebPage", "ItemPage", "Organization", "ItemList"}
_WRAPPING = re.compile(r"\A\s*(<!--|(//|/\*)?\s*<!\[CDATA\[(\s*\*/)?)|(-->|(//|/\*)?\s*\]\]>(\s*\*/)?|;)\s*\Z")


class WebPageError(TextError):
    """HTML without JSON-LD came in place of RDF."""


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        #: Each with its line.
        self.scripts: list[tuple[int, list[str]]] = []
        self.addresses: dict[str, str] = {}
        self._is_inside = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: (value or "").strip() for key, value in attrs}
        self._is_inside = tag == "script" and given.get("type", "").lower().startswith("application/ld+json")
        if self._is_inside:
            self.scripts.append((self.getpos()[0], []))
        elif given.get("href") and (tag == "base" or (tag == "link" and given.get("rel", "").lower() == "canonical")):
            self.addresses.setdefault(tag, given["href"])

    def handle_endtag(self, tag: str) -> None:
        self._is_inside = False

    def handle_data(self, data: str) -> None:
        if self._is_inside:
            self.scripts[-1][1].append(data)


def embedded_json_ld(
    html: str, address: str, subject: str | None, on_broken: Callable[[TextError], None]
) -> tuple[list[Any], str]:
    """Its scripts, and their base IRI. The thing that the page is about gets an IRI if it has none: the `subject` that
    the page was looked up for, or else its `url` or the page's own address.
    """
    page = _Page()
    try:
        page.feed(html)
    except AssertionError:
        raise WebPageError("this is a web page, and its markup is broken") from None
    if not page.scripts:
        raise WebPageError("this is a web page without JSON-LD. If it shows a file, download the raw file instead.")
    scripts, failures = [], []
    for line, pieces in page.scripts:
        try:
            found = json.loads("".join(checked_json(iter([_WRAPPING.sub("", "".join(pieces))]))), strict=False)
            scripts += found if isinstance(found, list) else [found]
        except (ValueError, TextError) as error:
            cause = getattr(error, "msg", error)
            failures.append(TextError(f"broken JSON-LD: {cause}", line + getattr(error, "lineno", 1) - 1))
    if failures and not scripts:
        raise failures[0]
    for each in failures:
        on_broken(each)
    own = resolved(page.addresses["link"], address) if "link" in page.addresses else address
    base = resolved(page.addresses["base"], own) if "base" in page.addresses else address if subject else own
    scripts = [each for each in scripts if isinstance(each, dict)]
    _name_things(scripts, subject or own, bool(subject))
    return scripts, base


def _name_things(scripts: list[dict[str, Any]], address: str, is_looked_up: bool) -> None:
    def kinds(node: dict[str, Any]) -> set[str]:
        given = node.get("@type", node.get("type"))
        return {str(each).rpartition("/")[2] for each in (given if isinstance(given, list) else [given]) if each}

    graphs = (each.get("@graph", [each]) for each in scripts)
    nodes = [
        node for graph in graphs for node in (graph if isinstance(graph, list) else [graph]) if isinstance(node, dict)
    ]
    things = [each for each in nodes if not kinds(each) & _FURNITURE]
    main = [each for each in things if not kinds(each) & _BYSTANDERS] or things[:1]
    taken = {str(each.get("@id", each.get("id"))) for each in nodes}
    for number, node in enumerate(main, 1):
        url, given = node.get("url"), node.get("@id", node.get("id"))
        if isinstance(given, str) and given and not given.startswith("_:"):
            is_fragment = resolved(given, address).partition("#")[0] == address
            if is_looked_up and is_fragment and not main[1:] and address not in taken:
                _rename(scripts, given, address)  # As "#product" is: nobody looks for anything else there.
        elif given is None or given == "":
            has_url = isinstance(url, str) and url and " " not in url and not (is_looked_up and not main[1:])
            is_free = not main[1:] and address not in taken
            name = str(url) if has_url and url not in taken else address if is_free else f"{address}#item{number}"
            node.pop("id", None)
            node["@id"] = name
            taken.add(name)


def _rename(value: Any, old: str, new: str) -> None:
    if isinstance(value, dict):
        value.update({key: new for key in ("@id", "id") if value.get(key) == old})
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        _rename(each, old, new)
