"""All that programs may rely on is listed in surface.txt. A line may be added to it, but never changed or removed."""

import inspect
import json
import re
from pathlib import Path

import typer
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from dllearn.task import schema
from tests.support.service import service
from tests.support.shared import GREEKS, ROOT

LISTED = Path(__file__).with_name("surface.txt")
DEMO, SOURCE, INPUT = ROOT / "configs/demo.yaml", ["--source", GREEKS], ["--input", GREEKS]
RUNS = [
    ["demo"],
    ["init"],
    ["learn", DEMO],
    ["extract", DEMO, "--output", "out.ttl"],
    ["evaluate", DEMO, "--folds", 2, "--workers", 1],
    ["convert", GREEKS, "--output", "out.ofn"],
    ["suggest", "Astronomer", *SOURCE],
    ["enrich", *SOURCE, "--branch", "Astronomer", "--output", "out.owl", "--workers", 1],
    ["retrieve", "Astronomer", *SOURCE],
    ["explain", "teacher only Nothing and Thinker", "Thales", *SOURCE],
    ["diff", "Plato", "Thales", *SOURCE],
    ["module", *INPUT, "--term", "Astronomer", "--why", "Thinker"],
    ["atoms", *INPUT],
    ["segment", *INPUT, "--term", "Astronomer"],
    ["partition", *INPUT],
    ["classify", *INPUT],
    ["query", "ASK { ?x a ex:Thinker }", *SOURCE],
    ["store", "load", "db", GREEKS],
    ["store", "update", "db", "INSERT DATA {}"],
    ["store", "info", "db"],
    ["cache", "info"],
]
BODIES = {
    "edits": {"expression": "Astronomer"},
    "table": {"expression": "Astronomer", "columns": ["teacher"]},
    "properties": {"expression": "Astronomer"},
    "describe": {"term": "Plato", "expressions": ["teacher value Thales"]},
    "resolve": {"texts": ["Plato"]},
    "review": {"term": "Astronomer"},
}
#: Their keys are data.
MAPPINGS = {"labels", "prefixes", "probes", "rows", "texts", "values"}


def parameters(function):
    """In their order, which counts for those that may be given by position."""
    listed = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    positional = [each.name for each in listed if each.kind == each.POSITIONAL_OR_KEYWORD]
    return [
        *(f"{at}:{name}" for at, name in enumerate(positional)),
        *(each.name for each in listed if each.kind == each.KEYWORD_ONLY),
    ]


def python():
    for name in dllearn.__all__:
        if inspect.isfunction(thing := getattr(dllearn, name)):
            yield f"function {name}", parameters(thing)
            continue
        own = [each for each in thing.__mro__ if each.__module__ not in ("builtins", "contextlib", "abc", "typing")]
        members = {key for each in own for key in (*vars(each), *vars(each).get("__annotations__", ()))}
        yield f"class {name}", sorted(key for key in members if key[0] != "_")
    yield "function Dialogue", parameters(dllearn.Dialogue.__init__)


def flags(command, path="dllearn"):
    yield f"command {path}", [each for parameter in command.params for each in parameter.opts if each[0] == "-"]
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def fields(value, path):
    if isinstance(value, list):
        yield from fields(value[0], path) if value else ()
    elif isinstance(value, dict):
        yield f"json {path}", list(value)
        for key in sorted(
            value.keys() - MAPPINGS - {"reasons", "classes"}
            | ({"reasons"} & value.keys() if "." not in path else set())
        ):
            yield from fields(value[key], f"{path}.{key}")


def routes():
    with service(*SOURCE, "--workers", 1) as running:
        described = running.client.get("openapi.json").json()
        replies = {path: running.client.get(f"api/{path}").json() for path in ("health", "info", "lookup")}
        replies["question"] = running.post("question", {"examples": {"positive": ["Plato"]}}).json()
        for route, body in BODIES.items():
            replies[route] = running.post(route, body).json()
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            body = re.search(r"schemas/(\w+)", json.dumps(operation.get("requestBody")))
            keys = described["components"]["schemas"][body[1]]["properties"] if body else ()
            yield (
                f"route {method.upper()} {path}",
                [*(f"?{each['name']}" for each in operation.get("parameters", ())), *keys],
            )
    for path, reply in replies.items():
        if path in ("question", "table", "review"):  # Most of their fields are those of a command.
            yield f"json /api/{path}", list(reply)
            for key in sorted(reply.keys() & {"conditions", "columns", "review"}):
                yield from fields(reply[key], f"/api/{path}.{key}")
        else:
            yield from fields(reply, f"/api/{path}")


def surface():
    yield from python()
    yield from flags(typer.main.get_command(app))
    for model in (schema.Task, schema.Examples, schema.FragmentKeys, schema.RuleKeys, schema.LearnerKeys):
        yield f"keys {model.__name__}", [field.alias or name for name, field in model.model_fields.items()]
    for kind, model in schema.SOURCE_KEYS.items():
        yield f"keys {kind}", list(model.model_fields)
    for arguments in RUNS:
        done = CliRunner().invoke(app, [*map(str, arguments), "--json"])
        yield from fields(
            json.loads(done.stdout), " ".join(arguments[: 2 if arguments[0] in ("store", "cache") else 1])
        )
    yield from routes()


def test_the_surface_is_as_listed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = dict(surface())
    (now := tmp_path / "surface.txt").write_text(
        "".join(f"{name} | {' '.join(words)}".rstrip() + "\n" for name, words in found.items())
    )
    listed = {
        name.strip(): words.split() for name, words in (line.split("|") for line in LISTED.read_text().splitlines())
    }

    def pairs(table):
        return {(name, word) for name, words in table.items() for word in ("", *words)}

    assert pairs(listed) - pairs(found) == set(), "programs rely on these"
    assert pairs(found) - pairs(listed) == set(), f"if these are to be kept for good, take over {now}"
