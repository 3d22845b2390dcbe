"""Running a parsed query on the tables, in this process or in parts on workers."""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

from dllearn.graph.kept_open import kept_open
from dllearn.jobs.spreading import Crew, spread
from dllearn.querying.answer import Answer, plain
from dllearn.task.loading import Loaded
from dllearn.workspace.progress import silent
from extractors.store import engine
from reasoning.errors import DllearnError
from reasoning.querying.algebra import Query, UnsupportedError
from reasoning.querying.evaluation import Evaluation, Step
from reasoning.querying.inference import Inference, Inferred, inferred
from reasoning.querying.modifiers import modified, needed
from reasoning.querying.rows import Rows, stacked
from reasoning.querying.tables import TooManyRowsError

Conflict = dict[str, Any]


class Part(NamedTuple):
    """Solutions as texts, which mean the same in any process."""

    columns: dict[str, list[str]]
    size: int
    steps: list[Step]
    conflicts: list[Conflict]


def conflicts_in(graph: Inferred) -> list[Conflict]:
    def shown(numbers: Iterable[int]) -> list[str]:
        return [plain(graph.tables.terms.text(each)) for each in numbers]

    return [
        {
            "subject": shown([heir])[0],
            "property": name[1:-1],
            "values": dict(sorted(zip(shown(said), map(sorted, map(shown, said.values())), strict=True))),
        }
        for name, by_heir in graph.conflicts.items()
        for heir, said in by_heir.items()
    ]


def on_tables(graph: Inferred, query: Query, budget: int) -> Answer:
    evaluation = _evaluation(graph, query, budget)
    return _answer(query, evaluation.select(query.select, query.is_ask), evaluation, evaluation.steps)


def in_parts(loaded: Loaded, graph: Inferred, query: Query, budget: int, crew: Crew, number: int) -> Answer:
    """Each worker takes a part of the rows that the first step leaves."""
    parts, work = [], partial(_share, loaded, query, graph.inference, budget, number)
    for _, part in sorted(spread(work, range(number), crew), key=lambda each: each[0]):
        if not isinstance(part, Part):
            raise part
        parts.append(part)
    evaluation = _evaluation(graph, query, budget)
    numbered = evaluation.terms.numbered
    rows = stacked(Rows({name: numbered(own) for name, own in each.columns.items()}, each.size) for each in parts)
    steps = [step._replace(text=f"{step.text}  (the first of {number} parts)") for step in parts[0].steps]
    answer = _answer(query, modified(query.select, rows, evaluation.computing), evaluation, steps)
    answer.conflicts = [each for part in parts for each in part.conflicts]
    return answer


def _share(
    loaded: Loaded, query: Query, inference: Inference, budget: int, parts: int, number: int
) -> Part | UnsupportedError | TooManyRowsError | DllearnError:
    (store,) = kept_open(loaded).task.source
    evaluation = _evaluation(graph := inferred(store.tables(silent), inference), query, budget)
    try:
        rows = evaluation.solutions(query.select, (number, parts), query.is_ask).only(needed(query.select))
    except (UnsupportedError, TooManyRowsError) as error:
        return error
    columns = {name: evaluation.terms.texts(column) for name, column in rows.columns.items()}
    return Part(columns, rows.size, evaluation.steps, conflicts_in(graph))


def _evaluation(graph: Inferred, query: Query, budget: int) -> Evaluation:
    return Evaluation(graph, partial(engine.over, query.prologue), budget)


def _answer(query: Query, rows: Rows, evaluation: Evaluation, steps: list[Step]) -> Answer:
    shown = query.select.shown
    if query.is_ask:
        answer = Answer([], [], bool(rows.size))
    else:
        answer = Answer._of_columns(shown, [evaluation.terms.texts(rows.column(name)) for name in shown], rows.size)
    answer.plan = [
        {"step": step.text, "expected": None if step.expected is None else round(step.expected), "rows": step.rows}
        for step in steps
    ]
    return answer
