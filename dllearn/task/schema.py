"""The keys of a task. docs/tasks.md describes each."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
    field_validator,
    model_validator,
)

from dllearn.task.options import DEFAULT_CONSTRUCTORS, Algorithm, Constructor, Measure
from extractors.files.spreadsheets.options import Kind, Order, TableOptions


def listed(value: Any) -> Any:
    if value is None:
        return []
    return [value] if isinstance(value, str | Path) else sorted(value) if isinstance(value, set | frozenset) else value


def as_text(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else str(value) if isinstance(value, int | float) else value


def _noise(value: Any) -> Any:
    return None if value == "auto" else value


Terms = Annotated[list[str], BeforeValidator(listed)]
Conditions = Annotated[list[str], Field(max_length=200), BeforeValidator(listed)]
Language = Annotated[str, Field(pattern=r"^[A-Za-z]+(-[A-Za-z0-9]+)*$")]
Share = Annotated[float, Field(ge=0, lt=1)]
#: The keys whose values are fixed words.
_CHOICES = {
    "inference",
    "preset",
    "reduce",
    "reasoner",
    "algorithm",
    "noise",
    "measure",
    "constructors",
    "auth",
    "type",
    "dialect",
    "decimal",
    "dates",
}
Count = Annotated[int, Field(ge=1)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        if info.field_name not in _CHOICES:
            return value
        given = value if isinstance(value, list) else [value]
        words = [each.strip().lower() if isinstance(each, str) else each for each in given]
        return words if isinstance(value, list) else words[0]


class Remote(Section):
    auth: Literal["basic", "digest", "bearer"] | None = None
    account: Annotated[str, Field(pattern=r"^[A-Za-z0-9_]+$")] | None = None
    contact: Annotated[str, Field(pattern=r"^[ -~]+$")] | None = None
    proxy: str | None = None
    ca_bundle: Path | None = None
    retries: Annotated[int, Field(ge=0)] = 5
    headers: dict[str, str] = {}


class SparqlKeys(Remote):
    type: Literal["sparql"]
    url: str
    graph: str | None = None
    #: A name in extractors/dialects/.
    dialect: str | None = None
    timeout: Annotated[float, Field(gt=0)] = 130
    rate_limit: Annotated[float, Field(gt=0)] | None = None


class LinkedDataKeys(Remote):
    type: Literal["linked-data"]
    #: Where the credentials and the headers may go.
    url: str | None = None
    rewrite: dict[str, str] = {}
    allow_hosts: Terms = []
    connections: Annotated[int, Field(ge=1, le=32)] = 4
    delay: Annotated[float, Field(ge=0)] | None = None
    timeout: Annotated[float, Field(gt=0)] = 20
    retries: Annotated[int, Field(ge=0)] = 3


class PathKeys(Section):
    type: Literal["file", "store"]
    path: Path


def _in_lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


Mark = Annotated[str, StringConstraints(strip_whitespace=False, min_length=1)]


class FileKeys(PathKeys):
    """All but `type` and `path` are for a table."""

    id: str | None = None
    name: Terms = []
    columns: dict[str, Annotated[Kind, BeforeValidator(_in_lower_case)]] = {}
    links: dict[str, str] = {}
    sheet: Terms = []
    header: Annotated[int, Field(ge=0)] | None = None
    delimiter: Mark | None = None
    separator: Mark | None = None
    decimal: Literal["point", "comma", ".", ","] | None = None
    dates: Order | None = None
    missing: Annotated[list[str] | None, BeforeValidator(listed)] = None
    encoding: str | None = None
    namespace: str | None = None
    rows: str | None = None

    def table_options(self) -> TableOptions:
        return TableOptions(**self.model_dump(include=self.model_fields_set - {"type", "path"}))


SOURCE_KEYS: dict[str, type[Section]] = {
    "sparql": SparqlKeys,
    "linked-data": LinkedDataKeys,
    "file": FileKeys,
    "store": PathKeys,
}


class RuleKeys(Section):
    predicate: str | None = None
    as_: str | None = Field(None, alias="as")
    values_as_classes: str | None = None
    replace: str | None = None
    with_: str | None = Field(None, alias="with")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kinds = [self.as_, self.values_as_classes, self.replace]
        complete = self.with_ if self.replace else self.predicate and not self.with_
        if sum(kind is not None for kind in kinds) != 1 or not complete:
            raise ValueError("a rule is {predicate, as}, {predicate, values_as_classes} or {replace, with}")
        return self


class Examples(Section):
    #: Terms, and term files.
    positive: Any = None
    negative: Any = None
    #: Every instance of this class is a positive example, and the class is not used in the answer.
    of_class: str | None = None
    #: Every row with this value in this column is a positive example, and the column is not used in the answer.
    column: str | None = None
    value: Annotated[str | None, BeforeValidator(as_text)] = None


class FragmentKeys(Section):
    depth: Annotated[int, Field(ge=0, le=20)] | None = None
    preset: Literal["dbpedia", "wikidata", "none"] | None = None
    literals: bool = True
    incoming: bool = False
    include_predicates: Terms = []
    exclude_predicates: Terms = []
    exclude_objects: Terms = []
    close_after_recursion: bool = True
    superclasses: bool = True
    property_information: bool = True
    class_types_as_subclasses: bool = False
    #: RuleKeys, or functions.
    rules: Annotated[
        list[Any], BeforeValidator(lambda value: [value] if callable(value) or isinstance(value, dict) else value or [])
    ] = []
    max_triples: Count = 1_000_000
    max_fan_out: Count = 1000
    max_requests: Count = 10_000
    max_class_depth: Count | None = None
    reduce: Literal["none", "bot", "star", "segment"] = "none"
    reasoner: Literal["none", "el", "konclude", "rustdl"] = "none"


class LearnerKeys(Section):
    algorithm: Algorithm = "auto"
    time_limit: Annotated[float, Field(gt=0)] = 10
    #: None is `auto`.
    noise: Annotated[Share | None, BeforeValidator(_noise, json_schema_input_type=Share | Literal["auto"])] = None
    prove: bool = False
    measure: Measure = "accuracy"
    results: Annotated[int, Field(ge=1, le=100)] = 10
    constructors: Annotated[list[Constructor], BeforeValidator(listed)] = list(DEFAULT_CONSTRUCTORS)
    start_class: str | None = None
    ignore: Terms = []
    keep: Conditions = []
    drop: Conditions = []
    prefer: str | None = None
    max_nesting: Annotated[int, Field(ge=0)] | None = None
    seed: int = 0


class Task(Section):
    #: SparqlKeys, LinkedDataKeys or PathKeys; the mapping of a third party's source; or an object.
    source: list[Any]
    prefixes: dict[str, str] = {}
    inference: Literal["none", "hierarchy", "owl"] | None = None
    language: Language = "en"
    names: Terms = []
    examples: Examples = Field(default_factory=Examples)
    fragment: FragmentKeys = Field(default_factory=FragmentKeys)
    learner: LearnerKeys = Field(default_factory=LearnerKeys)
    max_seconds: Annotated[float, Field(gt=0)] | None = None
    lenient: bool = False
    cache: bool = True
    cache_days: Annotated[float, Field(gt=0, le=36_500)] = 7
    offline: bool = False

    @property
    def paths(self) -> list[Path]:
        """Of the sources that are files or stores."""
        return [each.path for each in self.source if isinstance(each, PathKeys)]


_MODELS: tuple[type[Section], ...] = (Task, Examples, FragmentKeys, LearnerKeys, RuleKeys, *SOURCE_KEYS.values())
_KEYS = {name.replace("_", ""): field.alias or name for model in _MODELS for name, field in model.model_fields.items()}


def usual_key(key: str) -> str:
    """Time-Limit and timeLimit are time_limit. What is no key of a task stays as it is."""
    return _KEYS.get(re.sub(r"[\s_-]", "", key.lower()), key)
