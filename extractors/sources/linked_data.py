"""Linked Data: each IRI is looked up on the web."""

import io
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import pyoxigraph as ox

from extractors.files.documents import Document
from extractors.files.recognising import is_web_page
from extractors.files.web_pages import WebPageError
from extractors.http.cache import key_of
from extractors.http.failures import BudgetSpentError, TimeUpError
from extractors.http.lookups import DeadLinkError, Lookups, UnavailableError
from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Acquired, Cut, NothingThere
from extractors.sources.stored_form import from_json, to_json
from reasoning.errors import InputError
from reasoning.model.terms import by_subject

#: Documents fetched at one time, over all hosts.
WORKERS = 16
_PARTIAL = "Linked Data gives only the incoming links that a resource's own document mentions"
SILENT = NothingThere("its document says nothing about it")
_HTML_ONLY = "its server gives only a web page without JSON-LD"
#: In the cache of a release that did not look into pages.
_UNREAD_PAGE = {"unavailable": "its server gives only a web page, no RDF"}


class LinkedDataSource:
    """A resource is described by its own document alone: what others say of it is not theirs to say."""

    name = "Linked Data"

    def __init__(self, lookups: Lookups) -> None:
        self.lookups, self.network = lookups, lookups.network
        #: By URL: the document, or why there is none.
        self._documents: dict[str, MemorySource | str] = {}

    def close(self) -> None:
        self.lookups.close()

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        found = Acquired()
        for document, described in self._look_up(resources, filters):
            if isinstance(document, str):
                found.cut += [Cut(resource, document) for resource in described]
            else:
                found.add(document.acquire(described, filters))
                found.cut += [Cut(resource, SILENT) for resource in described if resource not in document.graph]
        return found

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        found = Acquired(cut=[Cut(resource, _PARTIAL, incoming=True) for resource in resources])
        for document, described in self._look_up(resources, filters):
            if not isinstance(document, str):
                found.add(document.incoming(described, filters, limit))
        return found

    def _look_up(self, resources: Sequence[str], filters: Filters) -> list[tuple[MemorySource | str, list[str]]]:
        """Hash IRIs share a document, which is fetched once."""
        by_url = defaultdict(list)
        for resource in sorted(set(resources)):
            by_url[resource.partition("#")[0]].append(resource)
        fetched: dict[str, MemorySource | str] = {}
        if wanted := [url for url in by_url if url not in self._documents]:
            pool = ThreadPoolExecutor(WORKERS)
            try:
                share = self.network.deadline.share(filters.is_essential)
                fetched = dict(zip(wanted, pool.map(partial(self._document, share), wanted), strict=True))
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
        self._documents |= {url: each for url, each in fetched.items() if each != TimeUpError.reason}
        return [(fetched.get(url) or self._documents[url], described) for url, described in by_url.items()]

    def _document(self, share: float, url: str) -> MemorySource | str:
        key = key_of("linked-data", url, self.lookups.identity(url))
        stored = self.network.recall(key)
        if stored is None or (stored == _UNREAD_PAGE and not self.network.offline):
            try:
                self.network.time_left(url, share)
                stored = self._fetch(url)
            except BudgetSpentError as error:
                return error.reason
            except UnavailableError as error:
                if not error.lasting:
                    return NothingThere(error) if isinstance(error, DeadLinkError) else str(error)
                stored = {"unavailable": str(error)}
            self.network.remember(key, stored)
        if "unavailable" in stored:
            return NothingThere(stored["unavailable"])
        return MemorySource(((s, p, o) for s, tuples in from_json(stored).tuples.items() for p, o in tuples), url)

    def _fetch(self, url: str) -> dict[str, Any]:
        fetched = self.lookups.fetch(url)
        syntax = ox.RdfFormat.from_media_type(fetched.media_type) if "/" in fetched.media_type else None
        if "html" in fetched.media_type and b"ld+json" not in fetched.content.lower():
            raise UnavailableError(_HTML_ONLY, lasting=True)
        if fetched.media_type.startswith(("image/", "audio/", "video/", "application/pdf")):
            raise UnavailableError(f"its server gives only {fetched.media_type}, no RDF", lasting=True)
        if fetched.media_type in ("text/plain", "text/n3"):  # Both are commonly put on Turtle.
            syntax = None
        try:
            content = _as_page(fetched.content, fetched.charset) if "html" in fetched.media_type else fetched.content
            document = Document(lambda: io.BytesIO(content), "its document", fetched.url, syntax)
            document.subject = url
            return to_json(Acquired(by_subject(document.triples())))
        except InputError as error:
            if isinstance(error.__cause__, WebPageError):
                raise UnavailableError(_HTML_ONLY, lasting=True) from None
            raise UnavailableError("its document is broken RDF") from None
        except ValueError:
            raise UnavailableError("its link is no valid IRI") from None


def _as_page(content: bytes, charset: str | None) -> bytes:
    """HTML needs no beginning that shows what it is, and its server may name its encoding."""
    if charset and not content.startswith((b"\xef\xbb", b"\xff\xfe", b"\xfe\xff")):
        return f'<html><meta charset="{charset}">'.encode() + content
    return content if is_web_page(content[:5000].decode("utf-8-sig", "ignore")) else b"<html>" + content
