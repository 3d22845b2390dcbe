"""YAML with line numbers. Every scalar stays text until the schema says what it is, so `no` and `1e3` can be names."""

from pathlib import Path
from typing import Any

import yaml

from dllearn.task.draft import Draft, KeyPath, Place
from dllearn.task.schema import usual_key
from extractors.files.text import read_text
from reasoning.errors import InputError

#: In characters; and how many values its aliases may add.
MAX_LENGTH, MAX_ALIASED = 16 << 20, 100_000
MAX_NESTING = 20
#: The keys inside these are the user's own words.
_OWN_KEYS = ("prefixes", "rewrite", "headers", "columns", "links")


class _Loader(yaml.SafeLoader):
    """The scanner slows down with the square of the depth, so that is refused as it reads."""

    def fetch_more_tokens(self) -> None:
        if self.flow_level + len(self.indents) > 2 * MAX_NESTING:
            raise RecursionError
        super().fetch_more_tokens()


def read_task_file(path: Path) -> Draft:
    draft = Draft(places={(): Place(str(path), path.parent)})
    data = _read(read_text(path, MAX_LENGTH), str(path), path.parent, draft.places, name_keys=True)
    if not isinstance(data, dict):
        raise InputError(
            f"{path}: this is no task. A task has the keys `source` and `examples`; data goes in --source."
        )
    draft.data = data
    return draft


def read_value(text: str, name: str) -> Any:
    return _read(text, name, Path(), {}, name_keys=False)


def _read(text: str, name: str, folder: Path, places: dict[KeyPath, Place], name_keys: bool) -> Any:
    budget, seen = MAX_ALIASED, set[int]()

    def place(node: yaml.Node) -> Place:
        return Place(f"{name}:{node.start_mark.line + 1}", folder)

    def convert(node: yaml.Node, path: KeyPath) -> Any:
        nonlocal budget
        budget -= id(node) in seen
        seen.add(id(node))
        if budget < 0 or len(path) > MAX_NESTING:
            raise place(node).error(
                f"the task is nested more than {MAX_NESTING} deep, or its aliases add more than {MAX_ALIASED:,} values"
            )
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag == "tag:yaml.org,2002:null" else node.value
        if isinstance(node, yaml.SequenceNode):
            places.update({(*path, number): place(item) for number, item in enumerate(node.value)})
            return [convert(item, (*path, number)) for number, item in enumerate(node.value)]
        mapping: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise place(key).error("a key must be a plain word")
            word = key.value if (path and path[-1] in _OWN_KEYS) or not name_keys else usual_key(key.value)
            if word in mapping:
                raise place(key).error(f"the key {word!r} is given twice")
            places[(*path, word)] = place(key)
            mapping[word] = convert(value, (*path, word))
        return mapping

    try:
        root = yaml.compose(text, _Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        began = error.context_mark and mark and error.context_mark.line != mark.line
        since = f" ({error.context}, from line {error.context_mark.line + 1})" if began and error.context_mark else ""
        advice = ". Indent with spaces, not tabs." * ("'\\t'" in str(error.problem))
        raise InputError(
            f"{name}{f':{mark.line + 1}' if mark else ''}: broken YAML: {error.problem}{since}{advice}"
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{name}: broken YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{name}: the task is nested more than {MAX_NESTING} deep") from None
    return root and convert(root, ())
