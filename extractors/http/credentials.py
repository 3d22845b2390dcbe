"""Credentials. They come from the environment, and never reach a message, a result or the cache."""

import hashlib
import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal
from urllib.parse import urlsplit

from reasoning.errors import InputError

Scheme = Literal["basic", "digest", "bearer"]
Origin = tuple[str, str, int]


@dataclass(frozen=True)
class Credentials:
    scheme: Scheme
    user: str = field(repr=False)
    secret: str = field(repr=False)

    @staticmethod
    def from_environment(scheme: Scheme, account: str | None = None) -> "Credentials":
        """Only variables that begin with DLLEARN_ are read, so that a task file cannot send out any other secret."""
        stem = f"DLLEARN_{account.upper()}_" if account else "DLLEARN_"
        names = [stem + "TOKEN"] if scheme == "bearer" else [stem + "USERNAME", stem + "PASSWORD"]
        if missing := [name for name in names if not os.environ.get(name)]:
            raise InputError(f"{scheme} authentication needs the environment variable {' and '.join(missing)}")
        if scheme != "bearer":
            return Credentials(scheme, os.environ[names[0]], os.environ[names[1]])
        token = os.environ[names[0]].strip()
        if not (token.isascii() and token.isprintable()):
            raise InputError(f"{names[0]} holds a character that cannot stand in an HTTP header")
        return Credentials(scheme, "", token)

    @cached_property
    def identity(self) -> str:
        """Keeps users' cache entries apart. The hash is a slow one, so that a cache key does not betray a password."""
        return slow_hash(f"{self.user}\n{self.secret}")


def slow_hash(secret: str) -> str:
    return hashlib.pbkdf2_hmac("sha256", secret.encode(errors="replace"), b"dllearn", 100_000).hex()


def origin(url: str) -> Origin:
    """Raises ValueError for a malformed URL."""
    parts = urlsplit(url)
    return parts.scheme, (parts.hostname or "").lower(), parts.port or (443 if parts.scheme == "https" else 80)


def may_send(given_for: str, url: str) -> bool:
    """Credentials go to the origin that they were given for, or to the same host's https; nowhere else."""
    first, now = origin(given_for), origin(url)
    return first == now or (first == ("http", first[1], 80) and now == ("https", first[1], 443))


def check_url(url: str) -> None:
    try:
        scheme, host, _ = origin(url)
    except ValueError:
        scheme = host = ""
    if "@" in url.partition("//")[2].partition("/")[0]:
        raise InputError(
            "the URL holds a user name or password. Take it out, set DLLEARN_USERNAME and DLLEARN_PASSWORD, "
            "and give the source `auth: basic`"
        )
    if scheme not in ("http", "https") or not host:
        raise InputError(f"{url!r} is not an http or https URL")
