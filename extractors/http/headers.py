"""The headers that a task adds to its requests. Secrets in them come from the environment."""

import os
import re
from collections.abc import Mapping

from reasoning.errors import InputError

_VARIABLE = re.compile(r"\$\{([^{}]*)\}")
_SECRET = re.compile("auth|cookie|key|token|secret|passw|credential|session|signature", re.I)
#: Requests would not be understood, or their replies not read, with other values.
_FIXED = re.compile("host|connection|accept(-encoding)?|content-.*|transfer-encoding|te|upgrade|expect", re.I)


def filled_in(headers: Mapping[str, str]) -> tuple[dict[str, str], tuple[str, ...]]:
    """With the value of each ${DLLEARN_…}; and those values. No other variable is read, so that a task file cannot
    send out any other secret. No message repeats a value.
    """
    found, secrets = {}, []
    for name, text in headers.items():
        if not re.fullmatch(r"[\w!#$%&'*+.^`|~-]+", name, re.A):
            raise InputError(f"{name[:40]!r} cannot be the name of a header")
        if _FIXED.fullmatch(name):
            raise InputError(f"the header {name} cannot be set: dllearn needs its own value")
        variables = _VARIABLE.findall(text)
        if _SECRET.search(name) and not variables:
            raise InputError(
                f"the header {name} carries a secret, which must not stand in a task. "
                'Put it in an environment variable, and write "${DLLEARN_API_KEY}" in its place.'
            )
        for variable in variables:
            if not re.fullmatch(r"DLLEARN_\w+", variable, re.A):
                raise InputError(f"the header {name} may name only environment variables that begin with DLLEARN_")
            if not (value := os.environ.get(variable, "").strip()):
                raise InputError(f"the header {name} needs the environment variable {variable}")
            secrets.append(value)
        found[name] = _VARIABLE.sub(lambda each: os.environ[each[1]].strip(), text).strip()
        if not (found[name].isascii() and found[name].isprintable()):
            raise InputError(f"the header {name} holds a character that cannot stand in an HTTP header")
    return found, tuple(secrets)


def contact_of(given: str | None) -> str | None:
    """For the User-Agent: the source's own, or else the one that the environment has for all sources."""
    contact = given or os.environ.get("DLLEARN_CONTACT", "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise InputError("DLLEARN_CONTACT holds a character that cannot stand in an HTTP header")
    return contact or None
