"""The JSON-LD in a web page."""

import json
import re
from collections.abc import Callable
from html import unescape
from html.parser import HTMLParser
from typing import Any

from extractors.files.nesting_guard import checked_json
from extractors.files.text import TextError
from reasoning.syntax.iris import resolved

Node = dict[str, Any]
#: A page has these beside the thing that it is about.
_FURNITURE = {"BreadcrumbList", "WebSite", "SiteNavigationElement", "WPHeader", "WPFooter", "ImageObject", "FAQPage"}
_BYSTANDERS = {"WebPage", "ItemPage", "Organization", "ItemList"}
#: These are its subject only if nothing else is: a recipe has a video, a product a shop, and an article an author.
_COMPANIONS = re.compile("VideoObject|AudioObject|Person|Review|Brand|.*(Business|Store|Organization|Corporation|Page)")
_LINKS = ("url", "image", "logo", "sameAs", "mainEntityOfPage", "thumbnailUrl", "contentUrl")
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
    scripts = [_tidied(each, base) for each in scripts if isinstance(each, dict)]
    nodes = _top_nodes(scripts)
    things = [each for each in nodes if not _kinds(each) & _FURNITURE]
    main = [each for each in things if not _kinds(each) & _BYSTANDERS]
    if failures and subject and all(map(_is_companion, main)):  # What it is about may be in the broken script.
        raise failures[0]
    main = main or things[: not failures]
    addresses = {each.removesuffix("/") for each in (address, own, subject or own)}
    _name_things(scripts, main, _subject_among(main, addresses), subject or own, addresses if subject else set())
    return scripts, base


def _tidied(value: Any, base: str, key: str = "") -> Any:
    """Without what templates leave behind: character references, empty identifiers and relative links."""
    if isinstance(value, list):
        return [_tidied(each, base, key) for each in value]
    if isinstance(value, dict) and key != "@context":
        return {k: _tidied(each, base, k) for k, each in value.items() if each != "" or k not in ("@id", "id")}
    if not isinstance(value, str):
        return value
    text = re.sub(r"&#?\w{1,30};", lambda reference: unescape(reference[0]), value)
    return resolved(text, base) if key in _LINKS and text.startswith("/") else text


def _top_nodes(scripts: list[Node]) -> list[Node]:
    graphs = (each.get("@graph", [each]) for each in scripts)
    return [node for own in graphs for node in (own if isinstance(own, list) else [own]) if isinstance(node, dict)]


def _kinds(node: Node) -> set[str]:
    given = node.get("@type", node.get("type"))
    return {str(each).rpartition("/")[2] for each in (given if isinstance(given, list) else [given]) if each}


def _is_companion(node: Node) -> bool:
    return any(map(_COMPANIONS.fullmatch, _kinds(node)))


def _claims(node: Node, addresses: set[str]) -> bool:
    """Whether it says that the page is its own."""
    said = (node.get(key) for key in ("url", "mainEntityOfPage"))
    return any(str(each.get("@id") if isinstance(each, dict) else each).removesuffix("/") in addresses for each in said)


def _subject_among(main: list[Node], addresses: set[str]) -> Node | None:
    """None for a page that lists several of a kind."""
    main = [each for each in main if not _is_companion(each)] or main
    main = [each for each in main if _claims(each, addresses)] or main
    return main[0] if main and not any(_kinds(each) == _kinds(main[0]) for each in main[1:]) else None


def _name_things(scripts: list[Node], main: list[Node], subject: Node | None, name: str, asked: set[str]) -> None:
    """The `subject` gets the `name`. `asked` are the page's addresses, if it was looked up."""
    taken = {str(each.get("@id", each.get("id"))) for each in _top_nodes(scripts)}
    is_free = name not in taken
    for number, node in enumerate(main, 1):
        url, given, is_subject = node.get("url"), node.get("@id", node.get("id")), node is subject and is_free
        if isinstance(given, str) and not given.startswith("_:"):
            is_fragment = resolved(given, name).partition("#")[0].removesuffix("/") in asked
            if is_subject and (is_fragment or _claims(node, asked)):
                _rename(scripts, given, name)  # As "#product" is: nobody looks for anything else there.
        elif given is None:
            has_url = (
                isinstance(url, str) and url and " " not in url and url not in taken and not (asked and is_subject)
            )
            has_url = has_url and (is_subject or subject is None or url != name)
            node.pop("id", None)
            node["@id"] = url if has_url else name if is_subject else f"{name}#item{number}"
            taken.add(node["@id"])


def _rename(value: Any, old: str, new: str) -> None:
    if isinstance(value, dict):
        value.update({key: new for key in ("@id", "id") if value.get(key) == old})
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        _rename(each, old, new)
