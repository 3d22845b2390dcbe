"""Errors as problem JSON (RFC 9457)."""

import json
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from starlette.responses import Response

from dllearn.jobs.worker import WorkerError
from dllearn.task.schema import Task
from reasoning.errors import DllearnError, InputError

MEDIA_TYPE = "application/problem+json"
SCHEMA = {
    "type": "object",
    "required": ["type", "title", "status", "detail"],
    "properties": {name: {"type": "string"} for name in ("type", "title", "detail")} | {"status": {"type": "integer"}},
}


class ProblemError(Exception):
    def __init__(self, status: int, detail: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers = status, detail, headers

    def to_json(self) -> str:
        title = HTTPStatus(self.status).phrase
        return json.dumps({"type": "about:blank", "title": title, "status": self.status, "detail": self.detail})

    def response(self) -> Response:
        return Response(self.to_json(), self.status, self.headers, MEDIA_TYPE)


def of_error(error: DllearnError) -> ProblemError:
    return ProblemError(
        422 if isinstance(error, InputError) else 500 if isinstance(error, WorkerError) else 502, str(error)
    )


def of_invalid(errors: Sequence[Mapping[str, Any]]) -> ProblemError:
    """A misspelt key also makes the right one missing; the misspelling is the cause."""
    error = min(errors, key=lambda each: each["type"] != "extra_forbidden")
    name = ".".join(map(str, error["loc"][1:]))[:200]
    if error["type"] == "json_invalid":
        return ProblemError(400, f"the body is no JSON: {error['ctx']['error']} at character {name}")
    if error["type"] == "extra_forbidden":
        is_fixed = name in Task.model_fields and name != "examples"
        return ProblemError(
            422, f"{name} is fixed by the operator of this service" if is_fixed else f"unknown key {name!r}"
        )
    problem = "is missing" if error["type"] == "missing" else f"is wrong: {error['msg'].removeprefix('Value error, ')}"
    return ProblemError(422, f"{name or 'the body'} {problem}")
