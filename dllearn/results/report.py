"""From the learner's expressions to solutions: checked on the source, and written out in every syntax."""

import time

from dllearn.graph.labels import labels_of, printable
from dllearn.graph.query_notes import query_note, rests_on_replacing
from dllearn.graph.sparql import AtLeast
from dllearn.learning.ranking.description_length import measured
from dllearn.learning.search import Search
from dllearn.problem.problem import Posed
from dllearn.results.english import Phrasing
from dllearn.results.result import Result, Solution
from reasoning.model import expressions as e
from reasoning.model.structure import length, names_in
from reasoning.model.terms import local_name
from reasoning.syntax.dl.writer import dl
from reasoning.syntax.functional.writer import functional
from reasoning.world.world import World


class Report:
    def __init__(self, posed: Posed, search: Search, answers: list[e.ClassExpression]) -> None:
        self.posed, self.search, self.answers = posed, search, answers
        self.workspace, self.world, self.source = posed.workspace, search.problem.world, posed.whole_source
        self.examples = posed.positives + posed.negatives
        self.covered = [self._covered(self.world, each) for each in answers]
        #: For each answer: the examples on which the source disagrees with the fragment; None until it has been asked.
        self.disputed: list[set[str] | None] = [None] * len(answers)
        self.labels: dict[str, str] = {}

    def _covered(self, world: World, answer: e.ClassExpression) -> set[str]:
        return {name for name, fits in zip(self.examples, world.covers(answer, self.examples), strict=True) if fits}

    def check(self) -> None:
        self.workspace.progress("Checking the answers on the source")
        # A query applies the hierarchies only, so it can vouch only for an answer that needs no more.
        askable = [
            at
            for at, answer in enumerate(self.answers)
            if self.source.whole
            or (not self._rests_on_owl(answer, self.covered[at]) and not rests_on_replacing(answer, self.source))
        ]
        for at, covered in zip(
            askable,
            self.source.covered([self.answers[at] for at in askable], self.examples) if askable else [],
            strict=True,
        ):
            self.disputed[at] = None if covered is None else covered ^ self.covered[at]

    def fetch_labels(self) -> None:
        names = {name for answer in self.answers for name in names_in(answer)}
        wrong = sorted(self.covered[0] ^ set(self.posed.positives))
        shown = wrong[:20] + (self.posed.negatives if self.posed.drawn else [])
        self.labels = labels_of(names | set(shown), self.posed.knowledge.graph, self.workspace)

    def _rests_on_owl(self, answer: e.ClassExpression, covered: set[str]) -> bool:
        return (
            self.workspace.inference == "owl" and self._covered(self.posed.knowledge.hierarchy_world, answer) != covered
        )

    def solutions(self) -> list[Solution]:
        self.source.schema.dialect(self.answers)
        return [self._solution(at) for at in range(len(self.answers))]

    def _solution(self, at: int) -> Solution:
        answer, covered, disputed = self.answers[at], self.covered[at], self.disputed[at]
        positives, negatives = self.posed.positives, self.posed.negatives
        missed, wrong = sorted(set(positives) - covered), sorted(covered & set(negatives))
        right = len(positives) - len(missed)
        fit = right, len(wrong), len(positives), len(negatives)
        phrasing, whole = Phrasing(self.workspace, self.labels), self.source.whole
        count = self.source.counts([answer])[0] if whole else self.search.counts.get(answer)
        return Solution(
            manchester=phrasing.manchester(answer),
            labelled=phrasing.labelled(answer),
            functional=functional(answer),
            dl=dl(answer, lambda name: printable(local_name(name))),
            english=phrasing.english(answer),
            sparql=self.source.sparql(answer),
            sparql_note=query_note(answer, self.source),
            length=length(answer),
            accuracy=measured("accuracy", *fit),
            precision=right / len(covered) if covered else 0.0,
            recall=right / len(positives),
            f1=measured("f1", *fit),
            missed=missed,
            wrongly_covered=wrong,
            verified=None if disputed is None else not disputed,
            proven_shortest=not (missed or wrong or disputed or self.posed.knowledge.is_cut)
            and self.search.is_shortest(answer),
            instance_count=None if isinstance(count, AtLeast) else count,
        )

    def result(self, tested: int, search_seconds: float) -> Result:
        posed, workspace, search = self.posed, self.workspace, self.search
        solutions = self.solutions()
        noise, best = workspace.task.learner.noise, solutions[0]
        if noise is not None and 1 - best.accuracy > noise + 1e-9 and search.stopped != "interrupted":
            workspace.warn(f"no answer was found that fits within the noise of {noise:g}; these come closest")
        total = time.perf_counter() - workspace.started
        seconds = {"load": workspace.load_seconds, "extract": posed.extract_seconds, "search": search_seconds}
        seconds |= {"check": max(0.0, total - sum(seconds.values())), "total": total}
        return Result(
            solutions=solutions,
            inference=workspace.inference,
            examples={"positive": posed.positives, "negative": posed.negatives, "drawn": posed.drawn},
            labels=self.labels,
            fragment=posed.knowledge.summary(),
            search={"tested": tested, "stopped": search.stopped},
            seconds={key: round(value, 3) for key, value in seconds.items()},
            warnings=workspace.warnings + posed.knowledge.warnings(),
        )
