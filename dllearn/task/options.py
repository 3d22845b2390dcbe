"""The learner's choices by name, apart from its code so that a task can be checked without loading it."""

from typing import Literal

Algorithm = Literal["auto", "celoe"]
Constructor = Literal["and", "or", "not", "some", "only", "min", "max", "value", "data", "inverse"]
Measure = Literal["accuracy", "balanced_accuracy", "f1"]
DEFAULT_CONSTRUCTORS: tuple[Constructor, ...] = ("and", "or", "not", "some", "only", "min", "max", "value", "data")
