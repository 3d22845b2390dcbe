"""Progress, warnings and errors: everything that goes to standard error."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from typer import Exit

from dllearn.workspace.progress import Progress, silent
from reasoning.errors import DllearnError, InputError, Note

BAD_INPUT, SOURCE_FAILED, INTERRUPTED = 2, 3, 130


def say(kind: str, message: str) -> None:
    """Messages quote data and servers, which must not steer the terminal."""
    print(f"{kind}: {''.join(char if char.isprintable() else ' ' for char in message)}", file=sys.stderr)


def print_exactly(text: str) -> None:
    """For CSV and its like: in UTF-8 whatever the locale, and with its own line ends."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        say("note" if isinstance(message, Note) else "warning", message)


@contextmanager
def progress_line(quietly: bool = False) -> Iterator[Progress]:
    if quietly or not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    with console.status("") as status:
        yield lambda line: status.update(Text("".join(filter(str.isprintable, line))[: max(20, console.width - 4)]))


@contextmanager
def query_log(is_shown: bool) -> Iterator[None]:
    if not is_shown:
        yield
        return
    import logging

    from extractors.http.query_log import LOG

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            heading, *lines = record.getMessage().split("\n")
            say("query", heading)
            print(*(f"    {''.join(filter(str.isprintable, line))}" for line in lines), sep="\n", file=sys.stderr)

    level = LOG.level
    LOG.addHandler(handler := Handler())
    LOG.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)


@contextmanager
def exit_codes(debug: bool) -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except KeyboardInterrupt:
        say("stopped", "interrupted")
        raise Exit(INTERRUPTED) from None
    except BrokenPipeError:  # The reader has seen enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exit:
        raise
    except Exception as error:
        if debug:
            import traceback

            traceback.print_exc()
        if isinstance(error, DllearnError):
            say("error", str(error))
            raise Exit(BAD_INPUT if isinstance(error, InputError) else SOURCE_FAILED) from None
        if isinstance(error, MemoryError):
            say("error", "there is not enough memory for this input. A store, a module or a smaller depth takes less.")
            raise Exit(BAD_INPUT) from None
        say("error", f"dllearn failed unexpectedly ({type(error).__name__}: {error}). --debug shows where.")
        raise Exit(1) from None
