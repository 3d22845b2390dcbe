"""The learner's choices by name, apart from its code so that a task can be checked without loading it."""

from typing import Literal, get_args

Algorithm = Literal["auto", "celoe"]
Constructor = Literal["and", "or", "not", "some", "only", "min", "max", "value", "data", "inverse"]
Measure = Literal["accuracy", "balanced_accuracy", "f1"]
DEFAULT_CONSTRUCTORS: tuple[Constructor, ...] = get_args(Constructor)
#: Unless a task lists `inverse` itself, only so many links from an example are followed backwards too.
BACKWARD_LINKS = 2
