"""DL-Learner's newer .conf files, where each component has a `type`. docs/migrating.md has the table of options."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from dllearn.task.conf_syntax import Setting
from dllearn.task.draft import Draft, Place
from dllearn.task.options import DEFAULT_CONSTRUCTORS, Constructor

#: By kind of component: its types, in lower case and without spaces or package.
_KINDS = {
    "file": "owlfile",
    "kb": "kbfile",
    "sparql": "sparqlendpointfragment sparqlfrag sparqlknowledgesource sparqlendpoint sparql sparqlendpointks "
    "efficientsparqlfragmentextractor sparqls sparqlsimpleextractor",
    "reasoner": "closedworldreasoner cwr fastinstancechecker fic owlapireasoner oar sparqlreasoner spr",
    "examples": "posnegstandard posneglpstandard posonlylp positiveonlylearningproblem",
    "class": "clp classlearningproblem",
    "algorithm": "celoe pceloe ocel owlclassexpressionlearner eltl deltl disjunctiveeltl",
    "operator": "rho rhorefinementoperator rhodrdown",
    "f1": "fmeasure approx.fmeasure",
    "accuracy": "pred_acc predictiveaccuracy approx.prec_acc",
    "cli": "cli",
}
_SWITCHES: dict[str, list[Constructor]] = {
    "useAllConstructor": ["only"],
    "useExistsConstructor": ["some"],
    "useNegation": ["not"],
    "useDisjunction": ["or"],
    "useCardinalityRestrictions": ["min", "max"],
    "useHasValueConstructor": ["value"],
    "useInverse": ["inverse"],
}
_DATA_SWITCHES = ("useBooleanDatatypes", "useNumericDatatypes", "useDoubleDatatypes", "useTimeDatatypes")
_TEXT_SWITCHES = ("useStringDatatypes", "useDataHasValueConstructor")
_IGNORED = ("ignoredConcepts", "ignoredRoles", "ignoredObjectProperties", "ignoredDataProperties")
_FRAGMENT = {
    "recursionDepth": "depth",
    "useLits": "literals",
    "getAllSuperClasses": "superclasses",
    "closeAfterRecursion": "close_after_recursion",
    "getPropertyInformation": "property_information",
    "predList": "exclude_predicates",
    "objList": "exclude_objects",
}
_LEARNER = {"maxNrOfResults": "results", "guaranteeXgoodDescriptions": "results", "startClass": "start_class"}
#: These only plug components together, and a task has one of each.
_WIRING = {"sources", "reasoner", "reasonerComponent", "operator", "heuristic", "learningProblem", "accuracyMethod"}


class Translation:
    def __init__(self, path: Path, settings: dict[str, Setting]) -> None:
        #: The settings that are not translated yet, by key in lower case.
        self.path, self.left = path, settings
        self.draft = Draft({"source": []}, {(): Place(str(path), path.parent)})
        # DL-Learner leaves `value` and `inverse` out unless asked, and wants an exact fit unless given some noise.
        self.constructors = set(DEFAULT_CONSTRUCTORS) - {"value", "inverse"}

    def place(self, setting: Setting) -> Place:
        return Place(f"{self.path}:{setting.line}", self.path.parent)

    def put(self, section: str, key: str, setting: Setting, value: Any = None) -> None:
        self.draft.data.setdefault(section, {})[key] = setting.value if value is None else value
        self.draft.places[section, key] = self.place(setting)

    def run(self) -> Draft:
        if prefixes := self.left.pop("prefixes", None):
            for prefix, namespace in self.pairs(prefixes):
                self.put("prefixes", prefix, prefixes, namespace)
        for key in [key for key in self.left if key.endswith(".type")]:
            given = self.left.pop(key)
            self.component(given.key.rpartition(".")[0], given)
        learner = self.draft.data.setdefault("learner", {})
        learner["constructors"] = [each for each in DEFAULT_CONSTRUCTORS if each in self.constructors]
        if "negative" in self.draft.data.get("examples", {}):
            learner.setdefault("noise", 0)
        for key, setting in self.left.items():
            if key.rpartition(".")[2] not in map(str.lower, _WIRING):
                self.warn(setting, f"{setting.key} has no counterpart, and is ignored")
        return self.draft

    def warn(self, setting: Setting, problem: str) -> None:
        self.draft.warnings.append(f"{self.place(setting).label}: {problem}")

    def pairs(self, setting: Setting) -> list[list[str]]:
        if not all(isinstance(each, list) and [type(part) for part in each] == [str, str] for each in setting.value):
            raise self.place(setting).error('expected pairs, as in [ ("ex", "http://example.org/") ]')
        return list(setting.value)

    def flag(self, setting: Setting) -> bool:
        if str(setting.value).lower() not in ("true", "false"):
            raise self.place(setting).error(f"expected true or false, found {setting.value}")
        return str(setting.value).lower() == "true"

    def number(self, setting: Setting) -> float:
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]*)?", str(setting.value)):
            raise self.place(setting).error(f"expected a number, found {setting.value}")
        return float(setting.value)

    def component(self, name: str, given: Setting) -> None:
        kind, options = kind_of(given), Options(self.left, name)
        if kind == "kb":
            raise self.place(given).error(
                'a "KB File" is in a syntax of DL-Learner\'s own, which dllearn does not read. '
                'Save the knowledge base as OWL, and use the type "OWL File".'
            )
        if kind in ("file", "sparql"):
            (self.file if kind == "file" else self.endpoint)(options, given)
        elif kind in ("examples", "class"):
            self.problem(options, given)
        elif kind == "algorithm":
            self.algorithm(given, _spelt(given))
            self.search(options)
        elif kind == "operator":
            self.operator(options)
        elif kind in ("f1", "accuracy"):
            self.put("learner", "measure", given, kind)
        elif kind == "cli":
            wanted, folds = options.take("performCrossValidation"), options.take("nrOfFolds")
            if wanted and self.flag(wanted):
                self.draft.folds = int(self.number(folds)) if folds else 10
        elif kind is None:
            self.warn(given, f"{name}.type = {given.value!r} has no counterpart, and is ignored")

    def add_source(self, keys: dict[str, str], setting: Setting) -> None:
        self.draft.places["source", len(self.draft.data["source"])] = self.place(setting)
        self.draft.data["source"].append(keys)

    def file(self, options: "Options", given: Setting) -> None:
        setting, base = options.take("fileName") or options.take("url"), options.take("baseDir")
        if setting is None:
            raise self.place(given).error(f"{options.name}.fileName is missing")
        name = str(setting.value)
        if re.match("https?://", name):
            raise self.place(setting).error("a file is not fetched from the web. Download it, and give its path.")
        from urllib.request import url2pathname  # It is slow to load.

        name = url2pathname(urlsplit(name).path) if name.startswith("file:") else name
        if base and not (self.path.parent / name).exists():
            name = (Path(str(base.value)) / name).as_posix()
        self.add_source({"type": "file", "path": name}, setting)

    def endpoint(self, options: "Options", given: Setting) -> None:
        url, named = options.take("url") or options.take("endpointURL"), options.take("predefinedEndpoint")
        keys = {"type": "sparql"}
        if named and str(named.value).upper() == "DBPEDIA":
            keys |= {"url": "https://dbpedia.org/sparql", "graph": "http://dbpedia.org"}
        elif url:
            keys["url"] = url.value
        else:
            raise self.place(given).error(f"{options.name}.url is missing")
        if (graphs := options.take("defaultGraphURIs") or options.take("defaultGraphURI")) and graphs.value:
            if len(listed := _listed(graphs)) > 1:
                raise self.place(graphs).error("a source has one default graph. Give each graph a source of its own.")
            keys["graph"] = listed[0]
        self.add_source(keys, url or given)
        options.take("instances")  # The fragment is always the one around the examples.
        for option, key in _FRAGMENT.items():
            if setting := options.take(option):
                # DL-Learner matches these lists as beginnings.
                beginnings = [f"{each}*" for each in _listed(setting)] if option.endswith("List") else None
                self.put("fragment", key, setting, beginnings)
        for option, keys_of_rule in (("replacePredicate", ("predicate", "as")), ("replaceObject", ("replace", "with"))):
            if setting := options.take(option):
                rules = self.draft.data.get("fragment", {}).get("rules", [])
                added = [dict(zip(keys_of_rule, pair, strict=True)) for pair in self.pairs(setting)]
                self.put("fragment", "rules", setting, rules + added)
        if (setting := options.take("useCache")) and not self.flag(setting):
            self.draft.data["cache"] = False

    def problem(self, options: "Options", given: Setting) -> None:
        for option, key in (("positiveExamples", "positive"), ("negativeExamples", "negative")):
            if setting := options.take(option):
                self.put("examples", key, setting, _listed(setting))
        if setting := options.take("classToDescribe"):
            self.put("examples", "of_class", setting)
            self.draft.data.setdefault("learner", {}).setdefault("measure", "f1")

    def algorithm(self, given: Setting, spelt: str) -> None:
        if spelt in ("celoe", "pceloe"):
            self.put("learner", "algorithm", given, "celoe")
        else:
            self.warn(given, f"{given.key} = {given.value!r} has no counterpart; dllearn's own search is used")
        if spelt.endswith("eltl"):
            self.constructors &= {"and", "some", "data"} | ({"or"} if spelt.startswith("d") else set())

    def search(self, options: "Options") -> None:
        if (setting := options.take("maxExecutionTimeInSeconds")) and self.number(setting):
            self.put("learner", "time_limit", setting, self.number(setting))
        if setting := options.take("noisePercentage"):
            self.put("learner", "noise", setting, self.number(setting) / 100)
        for option, key in _LEARNER.items():
            if setting := options.take(option):
                self.put("learner", key, setting)
        for option in _IGNORED:
            if setting := options.take(option):
                ignored = self.draft.data.get("learner", {}).get("ignore", [])
                self.put("learner", "ignore", setting, ignored + _listed(setting))
        for option in ("writeSearchTree", "searchTreeFile", "replaceSearchTree"):
            if setting := options.take(option):
                self.warn(setting, f"{setting.key} is ignored; --trace FILE writes the search tree")
        self.operator(options)

    def operator(self, options: "Options") -> None:
        for option, constructors in _SWITCHES.items():
            if setting := options.take(option):
                (self.constructors.update if self.flag(setting) else self.constructors.difference_update)(constructors)
        # One switch here stands for several there, so only "all on" and "all off" carry over.
        given = {option: setting for option in (*_DATA_SWITCHES, *_TEXT_SWITCHES) if (setting := options.take(option))}
        off = {option for option, setting in given.items() if not self.flag(setting)}
        if off == set(given) and "useBooleanDatatypes" in off and off & {"useNumericDatatypes", "useDoubleDatatypes"}:
            self.constructors.discard("data")
        else:
            for option in sorted(off):
                self.warn(
                    given[option], f"{given[option].key} has no counterpart: `data` covers all datatypes together"
                )


class Options:
    def __init__(self, left: dict[str, Setting], name: str) -> None:
        self._left, self.name = left, name

    def take(self, option: str) -> Setting | None:
        return self._left.pop(f"{self.name}.{option}".lower(), None)


def by_key(settings: list[Setting], path: Path) -> dict[str, Setting]:
    """In lower case."""
    found: dict[str, Setting] = {}
    for given in settings:
        if (first := found.setdefault(given.key.lower(), given)).value != given.value:
            raise Place(f"{path}:{given.line}").error(f"{given.key} is given twice, here and on line {first.line}")
    return found


def kind_of(given: Setting) -> str | None:
    """Of the component whose `type` this is."""
    return next((kind for kind, types in _KINDS.items() if _spelt(given) in types.split()), None)


def _spelt(given: Setting) -> str:
    return re.sub(r"^org\.dllearner\.(\w+\.)*|\s", "", str(given.value).lower())


def _listed(setting: Setting) -> list[Any]:
    return setting.value if isinstance(setting.value, list) else [setting.value]
