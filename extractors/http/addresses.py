"""Where a link may lead. Fetched data is written by strangers, and must not point dllearn at the user's own network."""

import ipaddress
import socket
from collections.abc import Collection
from urllib.parse import urlsplit

from extractors.http.credentials import origin

_NAT64 = ipaddress.IPv6Network("64:ff9b::/96")


class RefusedError(Exception):
    """The link is not followed. The message says why."""


class UnknownHostError(RefusedError):
    """No address has that name."""


def resolve(host: str, port: int) -> list[str]:
    return [str(entry[4][0]) for entry in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


def is_public(address: str) -> bool:
    parsed: ipaddress.IPv4Address | ipaddress.IPv6Address = ipaddress.ip_address(address.partition("%")[0])
    if isinstance(parsed, ipaddress.IPv6Address):
        translated = ipaddress.IPv4Address(int(parsed) & 0xFFFFFFFF) if parsed in _NAT64 else None
        parsed = parsed.ipv4_mapped or parsed.sixtofour or translated or parsed
    return parsed.is_global and not (
        parsed.is_multicast or parsed.is_reserved or getattr(parsed, "is_site_local", False)
    )


def checked_address(url: str, allowed: Collection[str], proxied: bool) -> str | None:
    """The address to connect to, so that a second look-up cannot give another; None where any will do.

    `allowed` has hosts, each with or without a port.
    """
    try:
        scheme, host, port = origin(url)
        if scheme not in ("http", "https") or not host or urlsplit(url).username is not None:
            raise RefusedError("its link is no plain http or https URL")
        if host in allowed or f"{host}:{port}" in allowed:
            return None
        addresses = resolve(host, port)
    except ValueError:
        raise RefusedError("its link is no plain http or https URL") from None
    except OSError:
        if proxied:  # Behind a proxy, often only the proxy can look names up.
            return None
        raise UnknownHostError("its link is dead: the host is unknown") from None
    if not all(map(is_public, addresses)):
        raise RefusedError(
            f"its link leads to a private address; add {host} to the source's `allow_hosts` to follow it"
        )
    return None if proxied else min(addresses, key=lambda address: ":" in address)
