"""What a client may send. No field of these can name a source or a file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from dllearn.task.schema import FragmentKeys, Language, LearnerKeys, RuleKeys, Section, as_text, listed

MAX_TERMS = 10_000
Text = Annotated[str, Field(min_length=1, max_length=100_000)]
Typed = Annotated[str, Field(max_length=500)]
#: A single text is one term, and never the name of a term file.
Terms = Annotated[list[Text], Field(max_length=MAX_TERMS), BeforeValidator(listed)]


class Examples(Section):
    positive: Terms = []
    negative: Terms = []
    of_class: Text | None = None
    column: Text | None = None
    value: Annotated[Text | None, BeforeValidator(as_text)] = None


class Fragment(FragmentKeys):
    rules: Annotated[list[RuleKeys], Field(max_length=100)] = []
    reasoner: Literal["none", "el"] = "none"


class Settings(Section):
    """The keys of a task, except its source and what belongs to the machine."""

    model_config = ConfigDict(defer_build=False)

    prefixes: dict[str, str] = {}
    inference: Literal["none", "hierarchy", "owl"] | None = None
    language: Language = "en"
    names: Annotated[Terms, Field(max_length=20)] = []
    fragment: Fragment = Field(default_factory=Fragment)
    learner: LearnerKeys = Field(default_factory=LearnerKeys)

    def split(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Of what was given: the keys of a task, and the other arguments."""
        given = self.model_dump(exclude_unset=True, exclude_none=True, by_alias=True)
        if "noise" in self.learner.model_fields_set:
            given["learner"]["noise"] = self.learner.noise
        return {key: given.pop(key) for key in (*Settings.model_fields, "examples") if key in given}, given


class Learn(Settings):
    examples: Examples


class Question(Settings):
    examples: Examples = Field(default_factory=Examples, description="Needed unless learner.keep or prefer is given")
    skip_unknown: bool = Field(False, description="Leave out the examples, given as IRIs, that the source lacks")
    asked: Terms = Field([], description="The IRIs of those examples that were answers to questions")
    skipped: Terms = Field([], description="IRIs that are not to be asked about")


class Suggest(Settings):
    term: Text = Field(description="A class, or a Wikipedia category")


class Expression(Settings):
    expression: Text = Field(description="In Manchester syntax")


class Retrieve(Expression):
    limit: Annotated[int, Field(ge=0)] | None = None
    columns: Annotated[Terms, Field(max_length=20)] = Field([], description="Properties, each perhaps after `inverse`")


class Table(Retrieve):
    sort: Annotated[int, Field(ge=0)] | None = Field(None, description="0 for the label, or a column's number")
    descending: bool = False
    filter: Typed = Field("", description="Words that a row has to hold")
    offset: Annotated[int, Field(ge=0)] = 0


class Edits(Expression):
    condition: Text | None = Field(None, description="One of its conditions. Without it, the edits add one.")
    text: Typed = Field("", description="Words to search the offers by")
    least: Typed = ""
    most: Typed = ""
    positive: Terms = []
    negative: Terms = []


class Describe(Settings):
    term: Text
    expressions: Annotated[list[Text], Field(max_length=10, description="To hold the thing against")] = []


class Resolve(Settings):
    texts: Annotated[Terms, Field(max_length=1000)]


class Explain(Expression):
    term: Text


class Define(Expression):
    term: Text | None = Field(None, description="The class that is defined")


class Diff(Settings):
    first: Text
    second: Text


class Query(Settings):
    sparql: Text
    transitive: Terms = []
    transfer: dict[str, Terms] = {}
    inherit: Terms = []


class Part(Settings):
    terms: Terms
    examples: Examples | None = Field(None, description="Cut the fragment around these, and not the whole file")


class Module(Part):
    method: Literal["bot", "top", "star"] = "bot"
    individuals: Literal["include", "minimal", "definitions", "exclude", "no-assertions"] = "include"
    why: Text | None = None


class Segment(Part):
    properties: Terms = []
    exclude_properties: Terms = []
    depth: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    reciprocal: Terms = []
