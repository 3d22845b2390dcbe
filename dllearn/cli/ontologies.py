"""The commands that cut and classify ontologies."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.command import Run, command
from dllearn.cli.terminal import BAD_INPUT, say
from reasoning.errors import InputError

if TYPE_CHECKING:
    from dllearn import Classification, Module, Partition

app = Typer()
Terms = Annotated[o.Texts, o.flag("TERM", "An IRI, a CURIE, a name or a label. May be repeated.", "--term", "-t")]
TermFiles = Annotated[o.Paths, o.flag("FILE", "Terms, one a line.", "--term-file", "-T")]
_FORMATS = ".owl, .ttl, .ofn, .owx, .omn and others"


def _method(meaning: str) -> Any:
    return o.flag("METHOD", meaning, "--method", "-m")


def _summary(output: Path | None) -> Any:
    return lambda found: print(found.summary() + (f"\nWrote {output}" if output else ""))


@command(app, o.ONTOLOGY)
def module(
    run: Run,
    terms: Terms = None,
    files: Annotated[
        o.Paths, o.flag("FILE", "Terms, one a line. Or a folder of .sig files, for a module each.", "--term-file", "-T")
    ] = None,
    method: Annotated[str, _method("bot, top or star.")] = "bot",
    individuals: Annotated[str, o.flag("HOW", "include, minimal, definitions or exclude.")] = "include",
    why: Annotated[str | None, o.flag("AXIOM-OR-TERM", "Show the chain that pulled this in.")] = None,
    output: Annotated[
        Path | None, o.output(f"Write the module: {_FORMATS}. For .sig files, a folder or a name to add theirs to.")
    ] = None,
) -> None:
    """Extract a locality module for some terms.

    \b
    dllearn module --input go.obo --term GO:0008150 --output process.owl
    dllearn module --input pizza.owl --term Margherita --method STAR --why Food
    """
    given = [*(terms or ()), *(each for each in files or () if not each.is_dir())]
    keys = {"method": method, "individuals": individuals, "why": why}
    if folders := [each for each in files or () if each.is_dir()]:
        _many_modules(run, folders, given, keys, output)
        return

    def show(found: "Module") -> None:
        _summary(output)(found)
        if why is not None:
            print(_chain(why, found))

    run.show(run.call(dllearn.module, terms=given, output=output, **keys), show)


def _many_modules(
    run: Run, folders: list[Path], common: list[str | Path], keys: dict[str, Any], output: Path | None
) -> None:
    from dllearn.ontologies.ontology import check_ontology_path
    from dllearn.results.files import sibling

    if not (files := sorted(each for folder in folders for each in folder.iterdir() if each.suffix.lower() == ".sig")):
        raise InputError(f"{folders[0]} has no .sig files")
    if len({each.stem for each in files}) < len(files):
        raise InputError("two .sig files have the same name")
    is_folder = output is not None and (output.is_dir() or not output.suffix)
    check_ontology_path(None if is_folder else output)
    ontology = run.call(dllearn.load_ontology)
    modules, errors = dict[str, "Module"](), dict[str, str]()
    for file in files:
        try:
            modules[file.stem] = dllearn.module(ontology, [*common, file], **keys)
        except InputError as error:
            errors[file.stem] = str(error)
    if not modules:
        raise InputError(errors[files[0].stem])
    warnings = list(dict.fromkeys(warning for each in modules.values() for warning in each.warnings))
    if output and is_folder:
        try:
            output.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{output}: cannot be made: {error.strerror}") from None
    for name, each in modules.items() if output else ():
        assert output is not None
        warnings += each.write(output / f"{name}.owl" if is_folder else sibling(output, name))
    load = next(iter(modules.values())).seconds["load"]
    seconds = {"load": load, "compute": round(sum(each.seconds["compute"] for each in modules.values()), 4)}
    by_name = {name: each.to_dict() for name, each in modules.items()}
    facts = {"modules": by_name, "input_logical_axioms": ontology.logical_axioms, "errors": errors}
    lines = (f"{name}: {each.summary()}{_chain(keys['why'], each)}" for name, each in modules.items())
    run.report({**facts, "seconds": seconds, "warnings": warnings}, "\n".join(lines))
    for name, message in errors.items():
        say("error", f"{name}: {message}")
    if errors:
        raise Exit(BAD_INPUT)


def _chain(why: str | None, found: "Module") -> str:
    if why is None:
        return ""
    if not found.why:
        return f"\n{why} is {'not in the module' if found.why is None else 'one of the terms'}."
    return "\n".join([f"\n{why} is in it through these:", *(f"  {step['text']}" for step in found.why)])


@command(app, o.ONTOLOGY)
def atoms(
    run: Run,
    method: Annotated[str, _method("bot or top.")] = "bot",
    output: Annotated[Path | None, o.output("Write the graph: .json, or .dot for Graphviz.")] = None,
    level: Annotated[
        str, o.flag("LEVEL", "The graph: plain, partly-condensed, or condensed to the atoms.", "--level")
    ] = "condensed",
    signatures: Annotated[int, o.flag("N", "List up to so many minimal non-locality signatures of each node.")] = 0,
) -> None:
    """Decompose an ontology into atoms.

    An atom's axioms are always in the same modules.

    \b
    dllearn atoms --input pizza.owl --output atoms.dot
    """
    if not output and (signatures or level != "condensed"):
        raise InputError("--level and --signatures shape the graph that --output writes")
    found = run.call(dllearn.atoms, method=method, level=level, signatures=signatures, output=output)
    run.show(found, _summary(output))


@command(app, o.ONTOLOGY)
def segment(
    run: Run,
    terms: Terms = None,
    files: TermFiles = None,
    properties: Annotated[
        o.Texts, o.flag("TERM", "Keep only this branch of properties. May be repeated.", "--property")
    ] = None,
    excluded: Annotated[o.Texts, o.flag("TERM", "Drop this branch of properties.", "--exclude-property")] = None,
    depth: Annotated[int | None, o.flag("N", "Follow at most so many links.")] = None,
    reciprocal: Annotated[
        o.Texts, o.flag("PROPERTY[=INVERSE]", "Follow this property's links both ways, and write them this way.")
    ] = None,
    output: Annotated[Path | None, o.output(f"Write the segment: {_FORMATS}.")] = None,
) -> None:
    """Cut out all that some classes lead to.

    It follows the hierarchy and the links.

    \b
    dllearn segment --input galen.owl --term Heart --depth 2 --output heart.owl
    """
    branches = {"properties": properties or (), "exclude_properties": excluded or (), "reciprocal": reciprocal or ()}
    found = run.call(dllearn.segment, terms=[*(terms or ()), *(files or ())], depth=depth, output=output, **branches)
    run.show(found, _summary(output))


@command(app, o.ONTOLOGY)
def partition(
    run: Run,
    method: Annotated[str, _method("separator or ncut.")] = "separator",
    max_size: Annotated[
        int | None, o.flag("N", "The most logical axioms of a part.  [default: a tenth of all]")
    ] = None,
    output: Annotated[
        Path | None, o.output("Write the parts, as FILE-1.owl and so on; or their graph (.json, .dot).")
    ] = None,
) -> None:
    """Split an ontology into parts that share few symbols."""

    def show(found: "Partition") -> None:
        from dllearn.cli.display import print_table
        from reasoning.model.labels import printable
        from reasoning.model.terms import local_name

        def shared(link: dict[str, Any], own: int) -> str:
            names = link["symbols"]
            shown = printable(", ".join(map(local_name, names))) if len(names) <= 3 else len(names)
            return f"{sum(link['parts']) - own} ({shown})"

        rows = []
        for part in found.parts[:50]:
            links = ", ".join(shared(link, part["id"]) for link in found.links if part["id"] in link["parts"])
            rows.append([*(f"{part[key]:,}" for key in ("id", "logical_axioms", "symbols")), links])
        print_table(["part", "axioms", "symbols", "shares symbols with"], rows)
        print(f"\n{found.summary()}")

    run.show(run.call(dllearn.partition, method=method, max_size=max_size, output=output), show)


@command(app, o.ONTOLOGY)
def classify(
    run: Run,
    reasoner: Annotated[str, o.flag("NAME", "el (built in), konclude or rustdl.")] = "el",
    probes: Annotated[o.Texts, o.flag("EXPRESSION", "List the classes under this. May be repeated.", "--probe")] = None,
    output: Annotated[Path | None, o.output(f"Write the inferred hierarchy: {_FORMATS}.")] = None,
) -> None:
    """Infer an ontology's class hierarchy.

    \b
    dllearn classify --input pizza.owl --probe "hasTopping some CheeseTopping"
    """

    def show(found: "Classification") -> None:
        from reasoning.model.labels import printable

        _summary(output)(found)
        ontology = found._ontology
        lists = [("Unsatisfiable", found.unsatisfiable)] if found.unsatisfiable and found.consistent else []
        for heading, names in lists + [(f"Under {text}", names) for text, names in found.probes.items()]:
            lines = (printable(f"{ontology._prefixes.shorten(name)} {ontology._label(name) or ''}") for name in names)
            print(f"\n{heading}: {len(names):,}", *(f"  {line}" for line in lines), sep="\n")

    run.show(run.call(dllearn.classify, reasoner=reasoner, probes=probes or (), output=output), show)
