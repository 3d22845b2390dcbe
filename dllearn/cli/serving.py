"""The command that runs the service."""

import re
import sys
import threading
from typing import Annotated

from typer import Option, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.command import Run, command
from dllearn.cli.terminal import say

app = Typer()


@command(app, o.SOURCE)
def serve(
    run: Run,
    host: Annotated[str, o.flag("ADDRESS", "Where to listen. Any but loopback needs a token.")] = "127.0.0.1",
    port: Annotated[int, o.flag("N", "0 takes any free one.")] = 8000,
    token: Annotated[
        str | None, o.flag("TEXT", "What clients have to send. DLLEARN_SERVICE_TOKEN hides it from `ps`.")
    ] = None,
    server_names: Annotated[
        o.Texts, o.flag("NAME", "A host name that clients reach the service by.", "--server-name")
    ] = None,
    allow_origins: Annotated[
        o.Texts, o.flag("ORIGIN", "Another site whose pages may call it.", "--allow-origin")
    ] = None,
    workers: Annotated[int | None, o.flag("N", "How many processes to use.  [default: 2 to 4]")] = None,
    queue: Annotated[int, o.flag("N", "How many jobs may wait.")] = 16,
    timeout: Annotated[float, o.flag("SECONDS", "When a job is stopped.")] = 120,
    max_rows: Annotated[int, o.flag("N", "The most instances or rows in a reply.")] = 100_000,
    memory: Annotated[int, o.flag("MB", "What each worker may use beyond its source.")] = 2048,
    opens: Annotated[bool, Option("--open", help="Open the Navigator in a browser.")] = False,
    task: o.TaskOption = None,
) -> None:
    """Serve the HTTP API and the Navigator.

    The Navigator is a page for building a query by pointing at examples.

    \b
    dllearn serve --source greeks.ttl --open
    """

    def announce(url: str, warnings: list[str]) -> None:
        run.report({"url": url, "warnings": warnings}, f"The Navigator is at {url}  (Ctrl-C stops it)")
        sys.stdout.flush()
        if opens:  # A browser in the terminal would hold the service up until it is closed.
            threading.Thread(target=_open, args=[url], daemon=True).start()

    limits = {"workers": workers, "queue": queue, "timeout": timeout, "max_rows": max_rows, "memory": memory}
    access = {"token": token, "server_names": server_names or (), "allow_origins": allow_origins or ()}
    run.is_quiet = True
    run.call(dllearn.serve, task, host=host, port=port, on_start=announce, **access, **limits)


def _open(url: str) -> None:
    import webbrowser

    if not webbrowser.open(own := re.sub(r"//(0\.0\.0\.0|\[::\]):", "//localhost:", url)):
        say("warning", f"no browser could be started. Open {own} yourself.")
