"""The optional parts of an installation."""

from importlib.util import find_spec

from reasoning.errors import InputError


def need_extra(extra: str, module: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise InputError(f'{purpose} needs the `{extra}` extra. Run: pip install "dllearn[{extra}]"')
