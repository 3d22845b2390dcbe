"""Examples from a column of a table, or from any property: those with one value against those with another."""

from dllearn.graph.namesakes import is_telling
from dllearn.graph.protocol import Graph
from dllearn.task.loading import did_you_mean
from dllearn.workspace.expressions import parse_expression
from dllearn.workspace.terms import UnknownTermError
from dllearn.workspace.workspace import Workspace
from extractors.sources.filters import EVERYTHING
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import readable
from reasoning.model.ontology import Ontology
from reasoning.syntax.functional.writer import quote


def examples_by_column(
    column: str, value: str | None, workspace: Workspace, graph: Graph
) -> tuple[str, list[str], list[str]]:
    """The property, the positives and the negatives. An empty cell makes a negative only where nothing else does, as
    in a column of crosses, or where it is an empty list.
    """
    if not graph.can_be_asked:
        raise InputError("this source cannot list what has a value. Give examples.positive instead.")
    prop, shorten = workspace.terms.iri(column, is_property=True), workspace.prefixes.shorten
    used, _ = graph.usage({prop}, {prop})
    if prop not in used.object_properties | used.data_properties:
        raise InputError(f"{shorten(prop)} is no column or property with values")
    literals = [each for _, each in used.values.get(prop, ())]
    if value is None and {each.datatype for each in literals} != {v.BOOLEAN}:
        raise InputError(f"say which value of {column} the positives have: examples.value (--column {column}=VALUE)")
    filled: e.ClassExpression = e.ObjectSomeValuesFrom(e.ObjectProperty(prop), e.THING)
    if prop in used.data_properties:
        filled = e.DataSomeValuesFrom(e.DataProperty(prop), e.ANY_LITERAL)
    try:
        chosen = _having(prop, "true" if value is None else value, workspace, used)
    except UnknownTermError:
        chosen = e.NOTHING

    def sample(expression: e.ClassExpression) -> list[str]:
        return graph.sample(expression, graph.most_examples, workspace.task.learner.seed)

    if chosen == e.NOTHING or not (positives := sample(chosen)):
        things = graph.labels({each for _, each in used.links.get(prop, ())[:20_000]})
        texts = sorted({*(each.lexical for each in literals), *things.values()})
        advice = did_you_mean(value or "", texts[:20_000]) or f"It has {', '.join(map(repr, texts[:5]))}." * bool(texts)
        raise InputError(f"nothing has {value!r} for {column}. {advice}".strip())
    negatives, empty = sample(e.conjunction(filled, e.negation(chosen))), []
    first_row = graph.sources.raw.acquire(positives[:1], EVERYTHING.narrowed([v.TYPE])).tuples.get(positives[0], ())
    classes = sorted(str(each) for _, each in first_row if is_telling(each))
    if tables := [each for each in classes if graph.sources.is_of_table(each) or not negatives]:
        empty = sample(e.conjunction(e.disjunction(*map(e.Class, tables)), e.negation(filled)))
    is_list = prop in used.object_properties and bool(
        graph.count([e.ObjectMinCardinality(2, e.ObjectProperty(prop), e.THING)], 1)[0].number
    )
    if is_list or not negatives:
        negatives += empty
    elif empty:
        first = readable(empty[0], graph.labels(empty[:1]))
        workspace.warn(f"rows without a value for {column} are no examples: {first}" + " and more" * bool(empty[1:]))
    if not negatives:
        raise InputError(f"everything has {value!r} for {column}, so there is nothing to set it apart from")
    return prop, positives, negatives


def _having(prop: str, value: str, workspace: Workspace, used: Ontology) -> e.ClassExpression:
    """A text in any letter case, if only one is spelt so."""
    texts = {each.lexical: each for _, each in used.values.get(prop, ()) if each.datatype in (v.STRING, v.LANG_STRING)}
    alike = (
        [texts[value]]
        if value in texts
        else [each for text, each in texts.items() if text.casefold() == value.casefold()]
    )
    if len(alike) == 1:
        return e.DataHasValue(e.DataProperty(prop), alike[0])
    if prop in used.object_properties:
        values = {each for _, each in used.links.get(prop, ())}
        return e.ObjectHasValue(e.ObjectProperty(prop), workspace.terms.value(value, lambda: values))
    return parse_expression(f"<{prop}> value {quote(value)}", workspace.terms, Ontology(), used)
