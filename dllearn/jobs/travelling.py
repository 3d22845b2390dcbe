"""A task on its way to another process."""

from dllearn.jobs.spreading import Crew
from dllearn.task.loading import Loaded
from dllearn.task.schema import Section
from reasoning.errors import InputError


def can_travel(loaded: Loaded) -> bool:
    """Objects and functions of the caller's own cannot be sent."""
    return all(isinstance(each, Section | dict) for each in (*loaded.task.source, *loaded.task.fragment.rules))


def crew_for(loaded: Loaded, crew: Crew) -> Crew:
    """What cannot travel stays in the caller's process."""
    if can_travel(loaded):
        return crew
    if crew.scheduler:
        raise InputError(
            "a source or a rule that is a Python object cannot be sent to a cluster. Name a file, a store or a URL."
        )
    return Crew(1)
