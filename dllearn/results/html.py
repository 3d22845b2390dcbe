"""HTML for notebooks and reports. Whatever is not already `Markup` is escaped."""

from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    """Text that is HTML."""


def joined(parts: Iterable[object], separator: str = "") -> Markup:
    return Markup(separator.join(each if isinstance(each, Markup) else escape(str(each)) for each in parts))


def tag(name: str, *content: object, **attributes: str) -> Markup:
    """A trailing underscore is dropped from an attribute's name."""
    pairs = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    return Markup(f"<{name}{pairs}>{joined(content)}</{name}>")


def link(iri: str, text: str) -> Markup:
    """Only a web address becomes a link."""
    is_web = iri.startswith(("http://", "https://"))
    return tag("a", text, href=iri, rel="noreferrer") if is_web else tag("span", text, title=iri)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    def row(cell: str, cells: Sequence[object]) -> Markup:
        return tag("tr", *(tag(cell, each, style="text-align: left") for each in cells))

    whole = tag("table", tag("thead", row("th", columns)), tag("tbody", *(row("td", each) for each in rows)))
    return tag("div", whole, style="overflow-x: auto", tabindex="0")


def listing(items: Sequence[object], total: int | None = None) -> Markup:
    rest = (len(items) if total is None else total) - len(items)
    return tag("ul", *(tag("li", each) for each in [*items, *[f"and {rest:,} more"] * (rest > 0)]))


def notes(warnings: Iterable[str]) -> Markup:
    return joined(tag("p", tag("small", f"Warning: {each}")) for each in warnings)
