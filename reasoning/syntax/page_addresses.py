"""The addresses of Wikidata's, DBpedia's and Wikipedia's pages, which people paste in place of IRIs."""

import re
from urllib.parse import quote, unquote

from reasoning.syntax.prefixes import WELL_KNOWN


def page_subject(address: str) -> str | None:
    """What the page at a browser's address is about."""
    path = re.sub(r"[?#].*", "", address)
    if found := re.fullmatch(
        r"https?://(?:www|m)\.wikidata\.org/(?:wiki|entity)/(?:Property:|Special:EntityData/)?([QP][0-9]+)", path
    ):
        return WELL_KNOWN["wdt" if "/Property:" in path else "wd"] + found[1]
    if found := re.fullmatch(r"https?://(?:([a-z-]+)\.)?(?:(?:m\.)?wikipedia\.org/wiki|dbpedia\.org/page)/(.+)", path):
        host = "dbpedia.org" if found[1] in (None, "en", "www") else f"{found[1]}.dbpedia.org"
        title = re.sub(r'["%<>?\[\]\\^`{|}]', lambda each: quote(each[0]), unquote(found[2]).replace(" ", "_"))
        return f"http://{host}/resource/{title}"
    return None
