"""The routes."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from importlib.resources import files
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp

from dllearn.jobs.worker import under_locks
from dllearn.service import jobs, problems, requests
from dllearn.service.guard import Guard
from dllearn.service.pool import Pool
from dllearn.service.problems import ProblemError
from dllearn.service.replies import EVENTS, WARNINGS, JobResponse
from dllearn.service.settings import UNREADABLE, Door, Setup
from extractors.http.pace import Locks

_OWL = ("ttl", "owl", "ofn", "owx", "omn")
#: Each route's function, which only a worker imports; its body; its formats with the default first; and what it does.
_ROUTES: list[tuple[str, type[requests.Settings], tuple[str, ...], str]] = [
    ("jobs.learn", requests.Learn, ("json",), "Learn class expressions from examples"),
    ("finding.question", requests.Question, ("json",), "The likeliest answers so far, and the next question to ask"),
    (
        "jobs.suggest",
        requests.Suggest,
        ("json", "csv", *_OWL),
        "Suggest definitions, misfits and candidates for a class",
    ),
    ("jobs.review", requests.Suggest, ("json",), "As suggest, with what accepting each suggestion would change"),
    (
        "finding.edits",
        requests.Edits,
        ("json",),
        "What a condition can be changed into, or what can be added, with counts",
    ),
    ("finding.properties", requests.Expression, ("json",), "The properties that an expression's instances have"),
    ("finding.describe", requests.Describe, ("json",), "A thing's description and facts, in both directions"),
    ("finding.resolve", requests.Resolve, ("json",), "The IRIs of a list of names"),
    ("table.table", requests.Table, ("json", "csv"), "A page of an expression's instances, sorted and filtered"),
    ("jobs.retrieve", requests.Retrieve, ("json", "csv"), "List the instances of an expression"),
    ("jobs.explain", requests.Explain, ("json",), "Why a term fits an expression, or does not"),
    ("jobs.diff", requests.Diff, ("json",), "What tells two things apart, and what they share"),
    ("jobs.define", requests.Define, _OWL, "An expression as an ontology that defines a class by it"),
    ("jobs.query", requests.Query, ("json", "csv", "tsv", "srj", "ttl"), "Run SPARQL with inference"),
    ("jobs.module", requests.Module, ("json", *_OWL), "Extract a locality module"),
    ("jobs.segment", requests.Segment, ("json", *_OWL), "Extract a segment"),
]
_PAGE_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_PROBLEMS: dict[int | str, dict[str, Any]] = {
    status: {"description": meaning, "content": {problems.MEDIA_TYPE: {"schema": problems.SCHEMA}}}
    for status, meaning in (("4XX", "Bad input, no access, or a full queue"), ("5XX", "The source or the job failed"))
}


class Service:
    def __init__(self, setup: Setup, about: dict[str, Any], searches: Pool, lookups: Pool, locks: Locks) -> None:
        self.setup, self.about, self.searches, self.lookups, self.locks = setup, about, searches, lookups, locks
        self.version = version("dllearn")
        #: The source's stamps when a job last failed to read it.
        self._broken: list[object] | None = None

    def app(self, door: Door) -> ASGIApp:
        app = FastAPI(
            title="dllearn",
            version=self.version,
            docs_url=None,
            redoc_url=None,
            responses=_PROBLEMS,
            redirect_slashes=False,
        )
        app.router.generate_unique_id_function = lambda route: route.name
        for kind in (ProblemError, RequestValidationError, HTTPException, Exception):
            app.add_exception_handler(kind, _as_problem)
        app.get("/api/health")(self.health)
        app.get("/api/info")(self.info)
        app.get("/api/lookup")(self.lookup)
        app.delete("/api/jobs/{id}", status_code=204)(self.cancel)
        for function, body, forms, summary in _ROUTES:
            content: dict[str, Any] = {jobs.MEDIA_TYPES[form]: {} for form in forms} | {EVENTS: {}}
            path = function.partition(".")[2]
            route = app.post(f"/api/{path}", name=path, summary=summary, responses={200: {"content": content}})
            route(self._handler(function, body, forms))
        for file in (
            *(files("dllearn.service") / "navigator").iterdir(),
            *(files("dllearn.results") / "page").iterdir(),
        ):
            if media_type := _PAGE_TYPES.get(file.name.rpartition(".")[2]):
                app.add_route(
                    "/" + file.name.removesuffix("index.html"), partial(_file, file.read_bytes(), media_type), ["GET"]
                )
        if door.token:
            schema = app.openapi()
            schema["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
            schema["security"] = [{"token": []}]
        guarded = Guard(app, door)
        if not door.origins:
            return guarded
        methods, exposed = ("GET", "POST", "DELETE"), ["Retry-After", WARNINGS]
        return CORSMiddleware(guarded, door.origins, methods, ("Authorization",), expose_headers=exposed)

    async def health(self) -> dict[str, Any]:
        """`ready` is false while workers are still loading the source, and jobs then wait. It is also false, with the
        status "unavailable", while a source file or store is gone or cannot be read.
        """
        workers, stamps = self.searches.state(), self.setup.stamps()
        is_there = None not in stamps and stamps != self._broken
        is_ready = is_there and workers["ready"] == workers["size"] and self.lookups.state()["ready"] > 0
        status = "ok" if is_there else "unavailable"
        return {"status": status, "version": self.version, "ready": is_ready, "workers": workers}

    async def info(self) -> dict[str, Any]:
        """The sources and the limits."""
        own = {"timeout": self.setup.timeout, "max_rows": self.setup.max_rows, "max_terms": requests.MAX_TERMS}
        return {**self.about, "limits": {**self.setup.ceilings(), **own}}

    async def lookup(
        self,
        q: Annotated[str, Query(max_length=500)] = "",
        kind: Literal["individual", "class"] = "individual",
        limit: Annotated[int, Query(ge=1, le=50)] = 10,
    ) -> Response:
        """Find things by the beginnings of the words in their names. Without `q`, the best known of a local source."""
        return self._submit(self.lookups, "jobs.lookup", {}, {"q": q, "kind": kind, "limit": limit}, "json", False)

    async def cancel(self, id: str) -> None:
        """Cancel a job, whose id is in the first event of its stream."""
        if not self.searches.cancel(id):
            raise ProblemError(404, "no job of that id is waiting or running")

    def _handler(self, function: str, body: type, forms: tuple[str, ...]) -> Callable[..., Any]:
        async def handle(request: Request, given: requests.Settings, format: str = forms[0]) -> Response:
            streams = format == "json" and EVENTS in request.headers.get("accept", "")
            return self._submit(self.searches, function, *given.split(), format, streams)

        handle.__annotations__ |= {"given": body, "format": Literal[forms]}
        return handle

    def _submit(
        self,
        pool: Pool,
        function: str,
        keys: dict[str, Any],
        arguments: dict[str, Any],
        form: str,
        streams: bool,
    ) -> Response:
        call = partial(under_locks, self.locks, jobs.run, function, self.setup, keys, arguments, form)
        stamps, job = self.setup.stamps(), pool.submit(call)

        def note(over: Any) -> None:
            if isinstance(end := over.result(), ProblemError) and end.detail.startswith(UNREADABLE):
                self._broken = stamps
            elif isinstance(end, jobs.Reply):
                self._broken = None

        job.over.add_done_callback(note)
        return JobResponse(pool, job, streams)


async def _file(content: bytes, media_type: str, _: Request) -> Response:
    return Response(content, media_type=media_type)


async def _as_problem(_: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        return problems.of_invalid(error.errors()).response()
    if isinstance(error, HTTPException):
        advice = ". /openapi.json lists the routes." if error.status_code in (404, 405) else ""
        return ProblemError(error.status_code, error.detail + advice, error.headers).response()
    return (error if isinstance(error, ProblemError) else ProblemError(500, "dllearn failed unexpectedly")).response()
