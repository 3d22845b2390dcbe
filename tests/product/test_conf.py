"""DL-Learner's files."""

import pytest
import yaml

import dllearn
from tests.support.servers import hosted
from tests.support.shared import GREEKS

HEAD = 'prefixes = [ ("g", "http://example.org/greeks/") ] /* a\ncomment */\n'
FILE = 'ks.type = "OWL File"\nks.fileName = "greeks.ttl" // beside it\n'
PUPILS = 'lp.positiveExamples = { "g:Plato", "g:Xenophon"\n,"g:Aristippus" };\n'
PROBLEM = (
    'lp.type = "posNegStandard"\n'
    + PUPILS
    + 'lp.negativeExamples = {"g:Aristotle", "g:Socrates", "g:Thucydides", "g:Diogenes"}\n'
)
VALUES = 'op.type = "rho"\nop.useHasValueConstructor = true\nop.useNegation = false\n'


@pytest.fixture
def conf(tmp_path):
    (tmp_path / "greeks.ttl").write_bytes(GREEKS.read_bytes())

    def write(text):
        (tmp_path / "task.conf").write_text(HEAD + text)
        return tmp_path / "task.conf"

    return write


def test_a_file_runs_and_converts(conf, tmp_path):
    path = conf(
        FILE
        + PROBLEM
        + VALUES
        + 'alg.type = "celoe"\nalg.noisePercentage = 5\nalg.maxExecutionTimeInSeconds = 3\nalg.maxDepth = 7\n'
    )
    result = dllearn.learn(path)
    assert result.best.manchester == "g:teacher value g:Socrates"
    assert result.warnings == [f"{path}:15: alg.maxDepth has no counterpart, and is ignored"]
    (tmp_path / "out").mkdir()
    text = dllearn.convert(path, tmp_path / "out/task.yaml")
    assert "# task.conf:15: alg.maxDepth" in text
    assert yaml.safe_load(text)["learner"] == {
        "algorithm": "celoe",
        "time_limit": 3,
        "noise": 0.05,
        "constructors": ["and", "or", "some", "only", "min", "max", "value", "data"],
    }
    assert dllearn.learn(tmp_path / "out/task.yaml").solutions == result.solutions


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ('lp.type = "posonlylp"\n' + PUPILS, "g:teacher value g:Socrates"),
        ('lp.type = "clp"\nlp.classToDescribe = "g:Physician"\n', "g:field value g:Medicine"),
    ],
    ids=["positives", "class"],
)
def test_the_other_problems_on_each_source(conf, server, problem, expected):
    at = hosted(server, GREEKS)
    endpoint = f's.type = "SPARQL endpoint fragment"\ns.url = "{at["url"]}"\n'
    endpoint += f's.defaultGraphURIs = {{"{at["graph"]}"}}\ns.recursionDepth = 1\n'
    for source in (FILE, endpoint):
        assert dllearn.learn(conf(source + problem + VALUES)).best.manchester == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('ks.type = "KB File"\n', 'task.conf:3: a "KB File"'),
        (FILE + 'lp.positiveExamples = { "a"\nlp.x = 1', r"task.conf:5: the \{ is not closed"),
        (FILE + 'lp.type "x"', "task.conf:5: expected `name.option = value`"),
        (FILE + "/* open", "task.conf:5: a comment is not closed"),
        (FILE + 'op.type = "rho"\nop.useNegation = 3', "task.conf:6: expected true or false"),
        (FILE + 'lp.type = "posonlylp"\nlp.positiveExamples = {"g:Nobody"}', "task.conf:6: no triples about g:Nobody"),
    ],
)
def test_a_mistake_is_named_with_its_line(conf, text, message):
    with pytest.raises(dllearn.InputError, match=message):
        dllearn.learn(conf(text))


def test_dl_learner_s_own_samples(data):
    """All of them name local files."""
    accuracies = {}
    for path in sorted((data / "dl-learner").rglob("*.conf")):
        if path.name == "father_posonly.conf":
            with pytest.raises(dllearn.InputError, match="KB File"):
                dllearn.learn(path)
        else:
            accuracies[path.name] = dllearn.learn(path, learner={"time_limit": 3}).best.accuracy
    hard = {name for name, accuracy in accuracies.items() if accuracy < 1}
    assert hard <= {"Aunt.conf", "Uncle.conf", "swore.conf", "customer_requirement.conf"}
    assert min(accuracies.values()) > 0.75 and len(accuracies) > 14
    assert len(dllearn.evaluate(data / "dl-learner/cross-validation/father.conf").folds) == 3
