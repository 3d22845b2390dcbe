"""The errors that users see. Each message says what is wrong, where, and what to do."""


class DllearnError(Exception):
    """Base of every error that dllearn raises on purpose."""


class InputError(DllearnError, ValueError):
    """A task, a term, an expression or a file is wrong. The command line exits with 2."""


class SourceError(DllearnError):
    """A source could not be reached, or gave no complete answer. The command line exits with 3."""


class Note(str):
    """Among the warnings: a line that says how something was read, and is no cause for concern."""
