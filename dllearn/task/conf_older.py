"""DL-Learner's older .conf files: `import("a.owl");`, `algorithm = celoe;` and `+"iri"`.

The options are those of the newer files, but the components have fixed names, and some defaults differ.
"""

import re
from pathlib import Path

from dllearn.task.conf_newer import Options, Translation, by_key, kind_of
from dllearn.task.conf_syntax import Setting, Statements
from dllearn.task.draft import Draft

#: Components were renamed over the years. In lower case, as are the tables below.
_SYNONYMS = {
    "ocel": "refexamples",
    "sparql2": "sparql",
    "posnegdefinition": "posneglpstandard",
    "posnegdefinitionlp": "posneglpstandard",
    "posnegdefinitionlpstrict": "posneglpstrict",
    "posneginclusion": "posneginclusionlp",
    "posonlydefinition": "posonlylp",
    "posonlydefinitionlp": "posonlylp",
}
#: By algorithm: its type in the newer syntax, if it has one.
_ALGORITHMS = {
    "celoe": "celoe",
    "refexamples": "ocel",
    "el": "eltl",
    "disjunctiveel": "deltl",
    "refinement": "",
    "gp": "",
    "bruteforce": "",
    "random": "",
}
_PROBLEMS = ("posneglpstandard", "posonlylp", "classlearning")
#: These have positive and negative examples too, but score them otherwise.
_NEAR_PROBLEMS = ("posneglpstrict", "posneginclusionlp", "fuzzyposneglpstandard")
_MEASURES = {"fmeasure": "f1", "predacc": "accuracy", "pred_acc": "accuracy"}
_FILE_FORMATS = ("", "rdf/xml", "nt", "owlfile")
#: DL-Learner does not read the options on the right if the one on the left is given.
_OVERRIDES = {
    "predefinedFilter": ("predList", "objList", "useLits"),
    "predefinedManipulator": ("replacePredicate", "replaceObject"),
}


def is_older(statements: Statements) -> bool:
    if statements.calls or statements.examples:
        return True
    keys = {each.key.lower() for each in statements.settings}
    return bool(keys & {"algorithm", "problem"}) and not _typed(statements.settings)


def _typed(settings: list[Setting]) -> dict[str, Setting]:
    """The components that are declared as in the newer syntax: by name, their `type`."""
    found = {_owner(each): each for each in settings if each.key.lower().endswith(".type")}
    # `classLearning.type` is also an option, which says what kind of axiom to learn.
    return {name: each for name, each in found.items() if name != "classlearning" or kind_of(each)}


def _owner(setting: Setting) -> str:
    return setting.key.lower().rpartition(".")[0]


def _usual(component: object) -> str:
    name = str(component).strip().lower()
    return _SYNONYMS.get(name, name)


class OlderTranslation(Translation):
    """Components that a half-converted file declares with a `type` are translated as in a newer file."""

    def __init__(self, path: Path, statements: Statements) -> None:
        self.statements, self.typed = statements, _typed(statements.settings)
        newer = [each for each in statements.settings if self.is_newer(each)]
        super().__init__(path, by_key(newer, path))
        #: The older settings that are not translated yet, by key in lower case and with the usual component name.
        self.older: dict[str, Setting] = {}

    def is_newer(self, setting: Setting) -> bool:
        return _owner(setting) in self.typed or setting.key.lower() == "prefixes"

    def run(self) -> Draft:
        for setting in self.statements.settings:
            if not self.is_newer(setting):
                self.add(setting)
        self.calls()
        self.choose_problem()
        self.choose_algorithm()
        self.older.pop("reasoner", None)
        for setting in self.older.values():
            self.warn(setting, f"{setting.key} has no counterpart, and is ignored")
        return super().run()

    def add(self, setting: Setting) -> None:
        """Of two values, DL-Learner takes the last."""
        owner, dot, option = setting.key.lower().rpartition(".")
        key = _usual(owner) + dot + option
        if (first := self.older.get(key)) and first.value != setting.value:
            self.warn(first, f"{first.key} is ignored, since line {setting.line} sets it again")
        self.older[key] = setting

    def drop(self, key: str, reason: str) -> None:
        if setting := self.older.pop(key.lower(), None):
            self.warn(setting, f"{setting.key} is ignored, since {reason}")

    def drop_component(self, name: str, reason: str) -> None:
        for key in [key for key in self.older if key.startswith(f"{name}.")]:
            self.drop(key, reason)

    def declared(self, *kinds: str) -> Setting | None:
        return next((each for each in self.typed.values() if kind_of(each) in kinds), None)

    def refuse_both(self, what: str, older: Setting | None, newer: Setting | None) -> None:
        if older and newer:
            raise self.place(older).error(
                f"{what} is given here in the older syntax, and on line {newer.line} in the newer. Remove one of them."
            )

    def calls(self) -> None:
        endpoints: list[Setting] = []
        for call in {(each.key.lower(), *each.value): each for each in self.statements.calls}.values():
            if call.key.lower() == "runpreprocessingmodule":
                raise self.place(call).error(
                    f"{call.key} runs Java code on the data, which dllearn cannot do. "
                    'Replace it with import("FILE"); or import("URL", "SPARQL");'
                )
            if call.key.lower() != "import":
                self.warn(call, f"{call.key}(...) has no counterpart, and is ignored")
            elif self.is_endpoint(call):
                endpoints.append(call._replace(value=call.value[0]))
            else:
                self.file(Options({"import.url": call._replace(value=call.value[0])}, "import"), call)
        if endpoints:
            self.endpoints(endpoints)
        else:
            self.drop_component("sparql", "no endpoint is imported")

    def is_endpoint(self, call: Setting) -> bool:
        """Raises InputError for an import that is neither an endpoint nor an OWL file."""
        name, written = call.value[0], ", ".join(call.value[1:])
        form = _usual(written)
        if form == "kb" or (not form and name.lower().endswith(".kb")):
            raise self.place(call).error(
                f"{name} is in DL-Learner's KB syntax, which dllearn does not read. "
                'Save it as OWL, as DL-Learner does with export("FILE.owl"); and import that file.'
            )
        if form not in ("sparql", *_FILE_FORMATS):
            raise self.place(call).error(
                f'unknown format {written!r}. Write import("FILE"); for a file, or import("URL", "SPARQL");'
            )
        return form == "sparql"

    def endpoints(self, imports: list[Setting]) -> None:
        options, has_files = Options(self.older, "sparql"), bool(self.draft.data["source"] or self.declared("file"))
        for option, overridden in _OVERRIDES.items():
            if (setting := self.older.get(f"sparql.{option}".lower())) and setting.value != "0":
                for name in overridden:
                    self.drop(f"sparql.{name}", f"{setting.key} overrides it")
        self.put("fragment", "depth", imports[0], 1)
        if not has_files:  # DL-Learner reads all that a file says of its properties.
            self.put("fragment", "property_information", imports[0], False)
        # Either of these stands in for the address in the import, which may then be any text.
        url, named = options.take("url"), options.take("predefinedEndpoint")
        if named and str(named.value).upper() in ("DBPEDIA", "1"):
            self.drop("sparql.defaultGraphURIs", f"{named.key} overrides it")
            self.older["sparql.predefinedendpoint"] = named._replace(value="DBPEDIA")
            self.endpoint(options, named)
            return
        if named and named.value != "0":
            self.warn(named, f"{named.key} = {named.value!r} has no counterpart; the imported address is used")
        graphs = options.take("defaultGraphURIs")
        for each in [url] if url else imports:
            if not re.match("https?://", str(each.value), re.IGNORECASE):
                raise self.place(each).error(
                    f'{each.value!r} is not the address of an endpoint, and of the predefined ones only "DBPEDIA" is '
                    'known. Write import("URL", "SPARQL"); with the address.'
                )
            self.older |= {"sparql.url": each} | ({"sparql.defaultgraphuris": graphs} if graphs else {})
            self.endpoint(options, each)

    def choose_problem(self) -> None:
        given, examples = self.older.pop("problem", None), self.statements.examples
        name = _usual(given.value) if given else "posneglpstandard"
        if newer := self.declared("examples", "class"):
            name = (
                "classlearning" if kind_of(newer) == "class" else "posonlylp" if "only" in _usual(newer.value) else name
            )
            self.refuse_both("the problem", given, newer)
            keys = (f"{_owner(newer)}.{each}" for each in ("positiveexamples", "negativeexamples", "classtodescribe"))
            for key in keys:
                self.refuse_both("an example", examples[0] if examples else None, self.left.get(key))
        if given and name in _NEAR_PROBLEMS:
            self.warn(given, f"{given.key} = {given.value!r} has no counterpart; the examples are scored as usual")
        elif given and name not in _PROBLEMS:
            raise self.place(given).error(
                f"unknown problem {given.value!r}. The problems are posNegLPStandard, posOnlyLP and classLearning."
            )
        options = Options(self.older, name)
        if given and name == "classlearning":
            self.class_problem(options, given)
        if name == "posonlylp":
            self.drop("posOnlyLP.negativeExamples", "the problem has only positive examples")
        self.examples(name)
        self.problem(options, given or Setting(name, 1))
        if method := options.take("accuracyMethod"):
            if measure := _MEASURES.get(_usual(method.value)):
                self.put("learner", "measure", method, measure)
            else:
                self.warn(method, f"{method.key} = {method.value!r} has no counterpart, and is ignored")
        for other in (*_PROBLEMS, *_NEAR_PROBLEMS):
            if other != name:
                self.drop_component(other, "`problem` does not choose it")

    def class_problem(self, options: Options, given: Setting) -> None:
        if "classlearning.classtodescribe" not in self.older:
            raise self.place(given).error("classLearning.classToDescribe is missing")
        if (axiom := options.take("type")) and _usual(axiom.value) != "equivalence":
            self.warn(axiom, f"{axiom.key} = {axiom.value!r} has no counterpart; an equivalent class is learned")

    def examples(self, problem: str) -> None:
        """Those that are written with + and -."""
        targets = list({each.key[1:]: each for each in reversed(self.statements.examples) if each.key[1:]}.values())
        if targets[1:]:
            raise self.place(max(targets, key=lambda each: each.line)).error(
                f"the examples are of several classes: {', '.join(sorted(each.key[1:] for each in targets))}. "
                "Give each class a file of its own."
            )
        for each in targets:
            self.warn(each, f"{each.key[1:]} only names what is learned. An answer may still use such a class.")
        for sign, side in (("+", "positive"), ("-", "negative")):
            if not (listed := [each for each in self.statements.examples if each.key[0] == sign]):
                continue
            if problem == "classlearning" or (problem, sign) == ("posonlylp", "-"):
                self.warn(listed[0], f"the {side} examples are ignored, since this `problem` takes none")
            elif option := self.older.get(f"{problem}.{side}examples"):
                self.warn(listed[0], f"the examples with {sign} are ignored, since {option.key} overrides them")
            else:
                self.put("examples", side, listed[0], [each.value for each in listed])
                self.draft.places |= {("examples", side, at): self.place(each) for at, each in enumerate(listed)}

    def choose_algorithm(self) -> None:
        given, newer = self.older.pop("algorithm", None), self.declared("algorithm")
        self.refuse_both("the algorithm", given, newer)
        name = _usual(given.value) if given else None if newer else self.default_algorithm()
        if given:
            self.algorithm(given, _ALGORITHMS.get(str(name), ""))
        if name == "celoe":
            self.constructors.discard("not")
        if name:
            self.older_search(name)
        for other in _ALGORITHMS:
            if other != name:
                self.drop_component(other, "`algorithm` does not choose it")

    def default_algorithm(self) -> str:
        """It is refexamples, but the earliest files count on refinement."""
        first = {key.partition(".")[0]: each for key, each in reversed(self.older.items())}
        if "refexamples" in first or "refinement" not in first:
            return "refexamples"
        self.warn(first["refinement"], "no `algorithm` is chosen, so the options of refinement are used")
        return "refinement"

    def older_search(self, name: str) -> None:
        if (limit := self.older.get(f"{name}.maxexecutiontimeinseconds")) and not self.number(limit):
            self.warn(limit, f"{limit.key} = 0 is ignored: a search always has a time limit")
        if (start := self.older.get(f"{name}.startclass")) and re.fullmatch(r"\w+://[^\s<>]*", str(start.value)):
            # Here it is one class, whose IRI may hold brackets and commas. In a task it is an expression.
            self.older[f"{name}.startclass"] = start._replace(value=f"<{start.value}>")
        self.search(Options(self.older, name))
