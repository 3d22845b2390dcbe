"""Small web servers on loopback: one that answers as told, a proxy that spoils or delays, and Linked Data."""

import json
import random
import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, quote, unquote

import pyoxigraph as ox
import requests

from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import describe

RESULTS = {"Content-Type": "application/sparql-results+json"}


@dataclass
class Request:
    method: str
    path: str
    headers: dict
    body: bytes

    @property
    def query(self):
        return parse_qs(self.body.decode())["query"][0]


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    #: "reset" drops the connection, and "cut" closes it halfway through the body.
    fault: str = ""


class Site:
    def __init__(self, server):
        scheme = "https" if hasattr(server.socket, "cipher") else "http"
        self.url, self.requests = f"{scheme}://127.0.0.1:{server.server_port}", []


@contextmanager
def serve(answer, tls=None):
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            request = Request(self.command, self.path, dict(self.headers), body)
            site.requests.append(request)
            reply = answer(request)
            self.close_connection = bool(reply.fault)
            if reply.fault == "reset":
                self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                self.connection.close()
                return
            self.send_response(reply.status)
            for name, value in {**reply.headers, "Content-Length": len(reply.body)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(reply.body[: len(reply.body) // 2] if reply.fault else reply.body)

        do_POST = do_GET

        def handle(self):
            with suppress(OSError):  # Clients give up on purpose here.
                super().handle()

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.socket.listen(64)
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    site = Site(server)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield site
    finally:
        server.shutdown()
        server.server_close()


_sessions = threading.local()


def forward(url, request):
    """What a real endpoint answers to the request."""
    if not hasattr(_sessions, "session"):
        _sessions.session = requests.Session()
        _sessions.session.trust_env = False
    headers = {name: request.headers[name] for name in ("Accept", "Content-Type")}
    reply = _sessions.session.post(url, data=request.body, headers=headers, timeout=300)
    kept = {name: value for name, value in reply.headers.items() if name.lower().startswith(("x-", "content-type"))}
    return Reply(reply.status_code, reply.content, kept)


def with_rows(reply, change):
    results = json.loads(reply.body)
    results["results"]["bindings"] = change(results["results"]["bindings"])
    return Reply(200, json.dumps(results).encode(), RESULTS)


def spoiling(answer, seed, stall, share=0.2):
    rng = random.Random(seed)

    def spoil(request):
        fault = rng.choice(["reset", "cut", "short", "429", "503", "stall"]) if rng.random() < share else ""
        if fault in ("429", "503"):
            return Reply(int(fault), b"busy", {"Retry-After": "0"} if fault == "429" else {})
        if fault == "stall":
            time.sleep(stall)
        reply = answer(request)
        if fault == "short":  # Cut, but with a Content-Length that hides it.
            return Reply(reply.status, reply.body[: len(reply.body) // 2], reply.headers)
        return Reply(reply.status, reply.body, reply.headers, fault if fault in ("reset", "cut") else "")

    return spoil


def n_triples(graph):
    def text(term):
        if isinstance(term, str):
            return term if term.startswith("_:") else f"<{term}>"
        if term.language:
            return str(ox.Literal(term.lexical, language=term.language))
        return f"{ox.Literal(term.lexical)}^^<{term.datatype}>"

    return "".join(f"{text(s)} <{p}> {text(o)} .\n" for s, tuples in graph.items() for p, o in tuples).encode()


def linked_data(graph, with_incoming=False):
    """Serves http://HOST/PATH of a graph at /HOST/PATH: a hash IRI from its document, any other after a 303."""
    documents = {}
    values = {o for tuples in graph.values() for _, o in tuples if isinstance(o, str) and with_incoming}
    for subject in {*graph, *values}:
        documents.setdefault(unquote(subject.partition("#")[0]), []).append(subject)

    def answer(request):
        if request.path.startswith("/data?"):
            subjects = documents.get(unquote(request.path.removeprefix("/data?")), [])
        else:
            name = unquote("http:/" + request.path)
            subjects = documents.get(name, [])
            if not any("#" in subject for subject in subjects):
                return Reply(303, headers={"Location": "/data?" + quote(name, safe="")})
        if "text/turtle" not in request.headers["Accept"]:
            return Reply(200, b"<html></html>", {"Content-Type": "text/html"})
        found = describe(subjects, lambda subject: graph.get(subject, ()), EVERYTHING)
        for subject, tuples in graph.items() if with_incoming else ():
            found.tuples.setdefault(subject, set()).update(each for each in tuples if each[1] in subjects)
        return Reply(200, n_triples(found.tuples), {"Content-Type": "text/turtle"})

    return answer
