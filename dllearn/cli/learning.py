"""The commands that start from examples."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.command import Run, command
from dllearn.cli.terminal import BAD_INPUT, INTERRUPTED, SOURCE_FAILED, say
from reasoning.errors import InputError

app = Typer()


@command(app, o.SOURCE, o.EXAMPLES)
def learn(
    run: Run,
    task: o.TaskFile = None,
    output: Annotated[Path | None, o.output("Also save the result (.json), or the best answer's query (.rq).")] = None,
    trace: Annotated[Path | None, o.flag("FILE", "Write the search tree.")] = None,
    interactive: Annotated[
        bool, Option("--interactive", help="Improve the answer by asking you about further examples.")
    ] = False,
    save: Annotated[
        Path | None, o.flag("FILE", "Where --interactive saves its task.  [default: dialogue.yaml]")
    ] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Learn class expressions from examples.

    \b
    dllearn learn task.yaml
    dllearn learn folder-of-tasks
    dllearn learn --source greeks.ttl --pos Plato --pos Xenophon --neg Aristotle
    dllearn learn --source greeks.ttl --pos Plato --interactive
    dllearn learn --source staff.csv --column role=Manager
    """
    from dllearn.cli.display import show_result
    from dllearn.results.files import check_ending
    from dllearn.results.result import FORMATS

    if task and task.is_dir():
        if output or trace or interactive:
            raise InputError("a folder of tasks takes no --output, --trace or --interactive; --json prints all results")
        _learn_all(run, task, workers, scheduler)
        return
    if workers or scheduler:
        raise InputError("--workers and --scheduler are for a folder of tasks")
    if output:
        check_ending(output, FORMATS)
    if (save and not interactive) or (trace and interactive):
        raise InputError("--save goes with --interactive, and --trace does not")
    try:
        if interactive:
            from dllearn.cli.asking import converse

            result = converse(run, task, save)
        else:
            result = run.call(dllearn.learn, task, trace=trace)
        interrupted = False
    except dllearn.Interrupted as interrupt:
        result, interrupted = interrupt.result, True
    run.show(result, show_result)
    if output:
        result.write(output)
    if interrupted:
        raise Exit(INTERRUPTED)


def _learn_all(run: Run, folder: Path, workers: int | None, scheduler: str | None) -> None:
    found = run.call(dllearn.learn_all, folder, workers=workers, scheduler=scheduler)
    results = {name: each for name, each in found.items() if isinstance(each, dllearn.Result)}
    errors = {name: str(each) for name, each in found.items() if name not in results}
    warnings = [f"{name}: {warning}" for name, each in results.items() for warning in each.warnings]
    lines = [f"{name}: {each.best.labelled} (accuracy {each.best.accuracy:.1%})" for name, each in results.items()]
    tasks = {name: each.to_dict() for name, each in results.items()}
    run.report({"tasks": tasks, "errors": errors, "warnings": warnings}, "\n".join(lines))
    for name, message in errors.items():
        say("error", f"{name}: {message}")
    if errors:
        raise Exit(BAD_INPUT if any(isinstance(each, InputError) for each in found.values()) else SOURCE_FAILED)


@command(app, o.SOURCE, o.EXAMPLES)
def extract(
    run: Run,
    task: o.TaskFile = None,
    *,
    output: Annotated[Path, o.output("Where to write it: .ttl, .owl, .nt, .jsonld or .ofn.")],
    keep_datatypes: Annotated[
        bool, Option("--keep-datatypes", help="Keep literals that OWL 2 DL lacks, such as those of xsd:date.")
    ] = False,
) -> None:
    """Write the fragment around the examples as OWL 2 DL.

    A file is taken whole unless a depth is given, as with --set fragment.depth=1.
    """
    fragment = run.call(dllearn.extract, task, output=output, keep_datatypes=keep_datatypes)
    fetched = f"{fragment.triples:,} triples and {fragment.requests} requests"
    run.report(fragment.to_dict(), f"Wrote {output}: {fragment.individuals:,} individuals, from {fetched}")


@command(app, o.SOURCE, o.EXAMPLES)
def evaluate(
    run: Run,
    task: o.TaskFile = None,
    folds: Annotated[int | None, o.flag("K", "The number of folds.  [default: 5]")] = None,
    repeats: Annotated[int, o.flag("N", "How often to do it all, shuffled anew each time.")] = 1,
    shuffle: Annotated[bool, Option("--shuffle", help="Shuffle for a single run too, by learner.seed.")] = False,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Measure by cross-validation how well the answers generalise."""
    from dllearn.cli.display import show_evaluation

    keys = {"folds": folds, "repeats": repeats, "shuffle": shuffle or None, "workers": workers, "scheduler": scheduler}
    run.show(run.call(dllearn.evaluate, task, **keys), show_evaluation)


@command(app, o.IMPORTS, o.TABLE, {"lenient": o.Lenient})
def convert(
    run: Run,
    file: Annotated[Path, Argument(metavar="FILE", help="A DL-Learner .conf file, an ontology, a table or a store.")],
    output: Annotated[Path | None, o.output("Where to write it. A task is printed without this.")] = None,
) -> None:
    """Convert a DL-Learner file, an ontology or a table.

    A .conf file becomes a YAML task, an ontology is written in another syntax, and a table as triples.

    \b
    dllearn convert father.conf --output father.yaml
    dllearn convert go.obo --output go.owl
    dllearn convert staff.csv --output staff.ttl
    """
    if output and file.suffix.lower() != ".conf" and output.suffix.lower() not in (".yaml", ".yml"):
        from dllearn.ontologies.loading import load
        from dllearn.ontologies.ontology import check_ontology_path

        check_ontology_path(output)
        ontology = run.call(load, file, None, False)
        notes = ontology.warnings + ontology.write(output)
        run.report({"logical_axioms": ontology.logical_axioms, "warnings": notes}, f"Wrote {output}")
        return
    if file.suffix.lower() != ".conf" and not output:
        raise InputError(
            f"{file} is no .conf file. For an ontology or a table, name the new syntax by the ending of --output."
        )
    warnings: list[str] = []
    text = dllearn.convert(file, output, warn=warnings.append)
    run.report({"yaml": text, "warnings": warnings}, f"Wrote {output}" if output else text.rstrip("\n"))
