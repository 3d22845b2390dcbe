"""How a run says what it is doing."""

from collections.abc import Callable

#: Called with a short line of text whenever the stage, or the best answer so far, changes.
Progress = Callable[[str], None]


def silent(_line: str) -> None:
    pass


class Improved(str):
    """The line for a better answer. `describe()` gives the answer itself, as JSON."""

    describe: Callable[[], dict[str, object]]
