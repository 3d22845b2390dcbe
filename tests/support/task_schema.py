"""The JSON Schema of a task, from its models and its docs. `python -m tests.support.task_schema` rewrites the file."""

import json
import re

from pydantic.json_schema import models_json_schema

from dllearn.task import schema as keys
from tests.support.shared import ROOT

PATH = ROOT / "dllearn/starter/task.schema.json"
TEXT = {"type": "string"}
TERMS = {"anyOf": [TEXT, {"type": "array", "items": {"type": ["string", "number", "boolean"]}}, {"type": "null"}]}


def meanings():
    """By key: the last cell of its row in the manual."""
    found = {}
    for page in ("tasks.md", "sources.md", "tables.md"):
        for line in (ROOT / "docs" / page).read_text(encoding="utf-8").splitlines():
            cells = re.split(r"(?<!\\)\|", line.strip("|"))
            for key in re.findall(r"`(\w+)`", cells[0]) if line.startswith("| `") and cells[-1].strip() else ():
                found.setdefault(key, re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", cells[-1].strip()))
    return found


def task_schema():
    sources = [keys.SparqlKeys, keys.LinkedDataKeys, keys.PathKeys, keys.FileKeys]
    models = models_json_schema([(each, "validation") for each in (keys.Task, keys.RuleKeys, *sources)])[1]["$defs"]
    told = meanings()
    for model in models.values():
        del model["title"]
        model["required"] = [each for each in model.get("required", ()) if each not in ("type", "source")]
        for key, field in model["properties"].items():
            field.pop("title", None)
            if field.get("items") == TEXT or key in ("positive", "negative"):
                field = model["properties"][key] = dict(TERMS)
            field |= {"description": told[key]} if key in told else {}
    added = {"type": "object", "required": ["type"], "properties": {"type": {"not": {"enum": list(keys.SOURCE_KEYS)}}}}
    one = {"anyOf": [TEXT, *({"$ref": f"#/$defs/{each.__name__}"} for each in sources), added]}
    task = models.pop("Task")
    task["properties"]["source"] = {"anyOf": [one, {"type": "array", "items": one}], "description": told["source"]}
    models["FragmentKeys"]["properties"]["rules"]["items"] = {"$ref": "#/$defs/RuleKeys"}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A dllearn task",
        **task,
        "$defs": models,
    }


if __name__ == "__main__":
    PATH.write_text(json.dumps(task_schema(), indent=1) + "\n", encoding="utf-8")
