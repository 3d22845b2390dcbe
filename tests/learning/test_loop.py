import pytest

import dllearn
from tests.support.shared import GREEKS

PUPILS = {"source": GREEKS, "positive": ["Plato", "Xenophon"], "negative": ["Aristotle", "Thucydides"]}


def test_an_interruption_keeps_the_answers_that_are_finished(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("dllearn.learning.simplify.finishing.narrowings", interrupt)
    with pytest.raises(dllearn.Interrupted) as raised:
        dllearn.learn(**PUPILS)
    assert {"ex:teacher value ex:Socrates", "ex:Philosopher"} <= {s.manchester for s in raised.value.result.solutions}


def test_a_fragment_that_has_not_grown_is_not_read_again():
    lines, keys = [], {"fragment": {"depth": 2}, "learner": {"start_class": "Thinker"}, "inference": "hierarchy"}
    with dllearn.Dialogue(**PUPILS, **keys, progress=lines.append) as dialogue:
        lines.clear()
        dialogue.answer(None)
        dialogue.undo()
    assert "Searching" in lines and "Reading the triples as OWL" not in lines
