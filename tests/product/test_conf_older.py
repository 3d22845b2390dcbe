"""DL-Learner's files in its older syntax. Those that name an endpoint of example.org are only translated."""

import pytest
import yaml

import dllearn
from tests.support.servers import hosted
from tests.support.shared import GREEKS

G = "http://example.org/greeks/"
FILE = 'import("greeks.ttl");\n'
ENDPOINT = 'import("http://example.org/sparql", "SPARQL");\n'
PUPILS = f'+"{G}Plato"\n+Xenophon\n+ "Aristippus"\n'
OTHERS = f'-"{G}Aristotle" -Socrates\n- Thucydides // a historian\n-Diogenes;\n'
CLASS = f'problem = classLearning;\nclassLearning.classToDescribe = "{G}Physician";\n'
USUAL = ["and", "or", "not", "some", "only", "min", "max", "data"]


@pytest.fixture
def conf(tmp_path):
    (tmp_path / "greeks.ttl").write_bytes(GREEKS.read_bytes())

    def write(text):
        (tmp_path / "old.conf").write_text(text)
        return tmp_path / "old.conf"

    return write


@pytest.fixture
def translated(conf):
    """The task, and the warnings from their line numbers on."""

    def translate(text):
        path, warnings = conf(text), []
        task = yaml.safe_load(dllearn.convert(path, warn=warnings.append))
        return task, [each.removeprefix(f"{path}:") for each in warnings]

    return translate


def test_a_file_runs_and_converts(conf, tmp_path):
    path = conf(
        "/** Pupils. **/\nalgorithm = refexamples;\nreasoner = fastInstanceChecker;\n"
        "refexamples.useHasValueConstructor=true;\nrefexamples.noisePercentage = 5;\n"
        f'ocel.startClass = "{G}Philosopher";\nrefexamples.ignoredRoles = {{"{G}field", birthPlace}};\n'
        'refexamples.heuristic = flexible;\nexport("copy.owl");\n' + FILE + f'+"{G}Plato"\n+Aristippus\n' + OTHERS
    )
    result = dllearn.learn(path)
    assert "teacher value ex:Socrates" in result.best.manchester and result.best.accuracy == 1
    assert result.warnings[:3] == [
        f"{path}:9: export(...) has no counterpart, and is ignored",
        f"{path}:2: algorithm = 'refexamples' has no counterpart; dllearn's own search is used",
        f"{path}:8: refexamples.heuristic has no counterpart, and is ignored",
    ]
    assert yaml.safe_load(dllearn.convert(path, tmp_path / "task.yaml")) == {
        "source": {"type": "file", "path": "greeks.ttl"},
        "examples": {
            "positive": [f"{G}Plato", "Aristippus"],
            "negative": [f"{G}Aristotle", "Socrates", "Thucydides", "Diogenes"],
        },
        "learner": {
            "noise": 0.05,
            "start_class": f"<{G}Philosopher>",
            "ignore": [f"{G}field", "birthPlace"],
            "constructors": ["and", "or", "not", "some", "only", "min", "max", "value", "data"],
        },
    }
    assert dllearn.learn(tmp_path / "task.yaml").solutions == result.solutions


@pytest.mark.parametrize(
    ("problem", "expected"),
    [("problem = posOnlyLP;\n" + PUPILS, "g:teacher value g:Socrates"), (CLASS, "g:field value g:Medicine")],
    ids=["positives", "class"],
)
def test_the_other_problems_on_each_source(conf, server, problem, expected):
    at = hosted(server, GREEKS)
    endpoint = f'import("{at["url"]}","SPARQL");\nsparql.defaultGraphURIs = {{"{at["graph"]}"}};\n'
    for source in (FILE, endpoint):
        path = conf(source + problem + "refexamples.useHasValueConstructor = true;")
        assert dllearn.learn(path, prefixes={"g": G}).best.manchester == expected


@pytest.mark.parametrize(
    ("text", "learner"),
    [
        ("", {}),
        ("ocel.maxExecutionTimeInSeconds = 4; ocel.guaranteeXgoodDescriptions = 3;", {"time_limit": 4, "results": "3"}),
        ("algorithm = celoe;", {"algorithm": "celoe", "constructors": [each for each in USUAL if each != "not"]}),
        ("celoe.useNegation = true; algorithm = celoe;", {"algorithm": "celoe"}),
        ("algorithm = el;", {"constructors": ["and", "some", "data"]}),
        ("algorithm = disjunctiveEL;", {"constructors": ["and", "or", "some", "data"]}),
        ("posNegDefinitionLP.accuracyMethod = fmeasure;", {"measure": "f1"}),
    ],
)
def test_the_older_names_and_defaults(translated, text, learner):
    assert translated(FILE + PUPILS + OTHERS + text)[0]["learner"] == {"constructors": USUAL, "noise": 0} | learner


@pytest.mark.parametrize(
    ("text", "ignore", "warning"),
    [
        ("celoe.ignoredConcepts = {a};", None, "2: celoe.ignoredConcepts is ignored, since `algorithm` does not"),
        ("refinement.ignoredConcepts = {a};", ["a"], "2: no `algorithm` is chosen, so the options of refinement"),
        ("refinement.ignoredRoles = {a};\nocel.ignoredRoles = {b};", ["b"], "2: refinement.ignoredRoles is ignored"),
        ("ocel.ignoredRoles = {a};\nrefexamples.ignoredRoles = {b};", ["b"], "2: ocel.ignoredRoles is ignored, since"),
        ("refexamples.allowedConcepts = {a};", None, "2: refexamples.allowedConcepts has no counterpart"),
        ("ocel.maxExecutionTimeInSeconds = 0;", None, "2: ocel.maxExecutionTimeInSeconds = 0 is ignored"),
        ("sparql.recursionDepth = 1;", None, "2: sparql.recursionDepth is ignored, since no endpoint is imported"),
        ("problem = posNegLPStrict;", None, "2: problem = 'posNegLPStrict' has no counterpart"),
        ("algorithm = gp;", None, "2: algorithm = 'gp' has no counterpart"),
    ],
)
def test_what_does_not_count_gets_a_warning(translated, text, ignore, warning):
    task, (given,) = translated(FILE + text + "\n" + PUPILS)
    assert given.startswith(warning)
    assert task["learner"].get("ignore") == ignore and "fragment" not in task


@pytest.mark.parametrize(
    ("text", "examples", "warning"),
    [
        ("problem = posOnlyDefinition;\n+a\n-b", {"positive": ["a"]}, "4: the negative examples are ignored"),
        ('lp.type = "posonlylp"\n+a\n-b', {"positive": ["a"]}, "4: the negative examples are ignored"),
        (CLASS + "+a", {"of_class": f"{G}Physician"}, "4: the positive examples are ignored"),
        (CLASS + "classLearning.type = superClass;", {"of_class": f"{G}Physician"}, "4: classLearning.type = 'superC"),
        (CLASS + "classLearning.accuracyMethod = jaccard;", {"of_class": f"{G}Physician"}, "4: classLearning.accuracy"),
        ("+a\nposNegLPStandard.positiveExamples = {b};", {"positive": ["b"]}, "2: the examples with + are ignored"),
        ('+pupil(a).\n-pupil("b").', {"positive": ["a"], "negative": ["b"]}, "2: pupil only names what is learned"),
    ],
)
def test_which_examples_count(translated, text, examples, warning):
    task, (given,) = translated(FILE + text)
    assert task["examples"] == examples and given.startswith(warning)


def test_a_class_problem_without_a_source(conf):
    path = conf(CLASS + "classLearning.type = equivalence;\nocel.useHasValueConstructor = true;")
    result = dllearn.learn(path, source=GREEKS)
    assert (result.best.manchester, result.warnings) == ("ex:field value ex:Medicine", [])


def test_the_options_of_an_endpoint(translated):
    assert translated(ENDPOINT + PUPILS)[0]["fragment"] == {"depth": 1, "property_information": False}
    task, warnings = translated(
        ENDPOINT + FILE + 'import("http://example.org/other", "SPARQL2");\nsparql2.recursionDepth = 3;\n'
        'sparql.defaultGraphURIs = {"urn:g"};\nsparql.predList = {"urn:p"};\nsparql.instances = {"urn:a"};\n'
        'sparql.replacePredicate = [("urn:tag", "urn:kind")];\nsparql.useCache = false;\n' + PUPILS
    )
    assert task["source"] == [
        {"type": "file", "path": "greeks.ttl"},
        {"type": "sparql", "url": "http://example.org/sparql", "graph": "urn:g"},
        {"type": "sparql", "url": "http://example.org/other", "graph": "urn:g"},
    ]
    rules = [{"predicate": "urn:tag", "as": "urn:kind"}]
    assert task["fragment"] == {"depth": "3", "exclude_predicates": ["urn:p*"], "rules": rules}
    assert (task["cache"], warnings) == (False, [])


def test_what_is_predefined_overrides(translated):
    task, warnings = translated(
        'import("any", "SPARQL");\nsparql.predefinedEndpoint = "DBPEDIA";\nsparql.predefinedFilter = "YAGO";\n'
        'sparql.objList = {"urn:o"};\n' + PUPILS
    )
    assert task["source"] == {"type": "sparql", "url": "https://dbpedia.org/sparql", "graph": "http://dbpedia.org"}
    assert "exclude_objects" not in task["fragment"]
    assert warnings == [
        "4: sparql.objList is ignored, since sparql.predefinedFilter overrides it",
        "3: sparql.predefinedFilter has no counterpart, and is ignored",
    ]
    task, warnings = translated(ENDPOINT + 'sparql.predefinedEndpoint = "MINE";\n' + PUPILS)
    assert task["source"]["url"] == "http://example.org/sparql"
    assert warnings == ["2: sparql.predefinedEndpoint = 'MINE' has no counterpart; the imported address is used"]


def test_both_syntaxes_in_one_file(translated):
    task, warnings = translated(
        f'prefixes = [("g", "{G}")]\n{FILE}celoe.type = "celoe"\nceloe.noisePercentage = 10\n'
        'lp.type = "posNegStandard"\nlp.reasoner = r\n+g:Plato\n-"g:Thales"'
    )
    assert task["examples"] == {"positive": ["g:Plato"], "negative": ["g:Thales"]}
    assert task["learner"] == {"algorithm": "celoe", "noise": 0.1, "constructors": USUAL}
    assert (task["prefixes"], warnings) == ({"g": G}, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('import("pupils.kb");', "2: pupils.kb is in DL-Learner's KB syntax, .* Save it as OWL"),
        ('import("pupils.txt", "KB");', "2: pupils.txt is in DL-Learner's KB syntax"),
        ('import("pupils.txt", "CSV");', "2: unknown format 'CSV'"),
        ('import("http://example.org/a.owl");', "2: a file is not fetched from the web"),
        ('import("none", "SPARQL");\nsparql.predefinedEndpoint = "MINE";', "2: 'none' is not the address of an"),
        ("import();", "2: expected a call such as"),
        ('runPreprocessingModule("a.B");', "2: runPreprocessingModule runs Java code"),
        ("teacher(plato, socrates).", "2: this is an axiom .* Put the axioms in an OWL file"),
        ('"urn:Poet"("urn:a").', "2: this is an axiom"),
        ("BOTTOM = (poet AND city).", "2: this is an axiom"),
        ("pupil = (person AND >= 1 teacher.TOP).\npoet(a).", "2: this is an axiom"),
        ("bard = poet.", "2: this is an axiom"),
        ("poet SUBCLASSOF person.", "2: this is an axiom"),
        ("(poet OR sage)(a).", "2: this is an axiom"),
        ("+<urn:a>", "2: '<' does not belong here"),
        ("+Plato-Thales", "2: expected a plain name"),
        ("+http://example.org/greeks/Plato", "2: expected a plain name"),
        ("+\n-Plato", "2: expected a plain name"),
        ('+""', "2: expected a plain name"),
        ('+"Plato\n+"Thales"\n-"Zeno"', "2: a quote is not closed"),
        ("+teacher(a, b).", "2: an example is one individual"),
        ("+poet(a).\n-sage(b).", "3: the examples are of several classes: poet, sage"),
        ("hidePrefix =\n+Plato", "2: hidePrefix has no value"),
        ("hidePrefix = ; +Plato", "2: expected a value, found ;"),
        ("problem = roles;", "2: unknown problem 'roles'"),
        ("problem = classLearning;", "2: classLearning.classToDescribe is missing"),
        ("ocel.useNegation = 3;", "2: expected true or false"),
        ('algorithm = el;\nalg.type = "celoe"', "2: the algorithm is given here in the older syntax, and on line 3"),
        ('+a\nlp.type = "posonlylp"\nlp.positiveExamples = {"b"}', "2: an example is given here .* on line 4"),
        ("+Plato\n\n+Nobody", "4: nothing is called 'Nobody'"),
    ],
)
def test_a_mistake_is_named_with_its_line(conf, text, message):
    with pytest.raises(dllearn.InputError, match=f"old.conf:{message}"):
        dllearn.learn(conf(FILE + text))
