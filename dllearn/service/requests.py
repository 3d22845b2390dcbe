"""What a client may send. No field of these can name a source or a file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from dllearn.task.schema import FragmentKeys, Language, LearnerKeys, RuleKeys, Section, as_text, listed

MAX_TERMS = 10_000
Text = Annotated[str, Field(min_length=1, max_length=100_000)]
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


class Question(Learn):
    asked: Terms = Field([], description="The IRIs of those examples that were answers to questions")
    skipped: Terms = Field([], description="IRIs that are not to be asked about")


class Suggest(Settings):
    term: Text = Field(description="A class, or a Wikipedia category")


class Expression(Settings):
    expression: Text = Field(description="In Manchester syntax")


class Retrieve(Expression):
    limit: Annotated[int, Field(ge=0)] | None = None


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
