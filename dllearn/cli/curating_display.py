"""The curator's results, for people."""

from typing import TYPE_CHECKING, Any

from dllearn.cli.display import print_table
from dllearn.results.english import counted
from reasoning.model.labels import printable, readable
from reasoning.syntax.prefixes import Prefixes

if TYPE_CHECKING:
    from dllearn import Difference, Explanation, Instances, Suggestions

_SHOWN = 10
_KNOWN = Prefixes()


def _short(term: str, prefixes: Prefixes = _KNOWN) -> str:
    return printable(term if term.startswith('"') else prefixes.shorten(term))


def _print_list(heading: str, lines: list[str], total: int) -> None:
    if total:
        print(f"\n{heading}")
        more = [f"and {total - len(lines):,} more"] if total > len(lines) else []
        print(*(f"  {line}" for line in lines + more), sep="\n")


def show_suggestions(found: "Suggestions") -> None:
    print(printable(found.message))
    if not found.solutions:
        return
    print()
    rows = []
    for rank, each in enumerate(found.solutions, 1):
        text = each.labelled + (f"  [{each._remarks}]" if each._remarks else "")
        rows.append([str(rank), each.axiom, *each._figures(1), text])
    print_table(["#", "axiom", "precision", "recall", "class expression"], rows)
    print(f"\n1: {printable(found.solutions[0].manchester)}")

    def named(name: str) -> str:
        return f"{readable(name, found.labels)} ({_short(name)})"

    is_cut = found.list_limit is not None
    failures = list(found.failures().items())[:_SHOWN]
    lines = [f"{named(name)} fails: {printable('; '.join(parts))}" for name, parts in failures]
    _print_list(
        f"{counted(len(found.misfits), 'misfit', is_capped=is_cut)}, members that do not fit it:",
        lines,
        len(found.misfits),
    )
    lines = list(map(named, found.candidates[:_SHOWN]))
    _print_list(
        f"{counted(len(found.candidates), 'candidate', is_capped=is_cut)}, others that fit it:",
        lines,
        len(found.candidates),
    )
    if max(len(found.misfits), len(found.candidates)) > _SHOWN:
        print(f"\n--output FILE.csv writes {'all that were found' if is_cut else 'the whole lists'}.")


def show_instances(found: "Instances") -> None:
    labels = [readable(name, found.labels) for name in found.instances]
    width = min(50, max(map(len, labels), default=0))
    lines = (f"{label:{width}}  {printable(name)}\n" for label, name in zip(labels, found.instances, strict=True))
    if found.columns and labels:
        titles = ["label", *(each["title"] for each in found.columns), "iri"]
        rows = [
            titles,
            *([label, *found._cells(name), name] for label, name in zip(labels, found.instances, strict=True)),
        ]
        widths = [min(50, max(map(len, each))) for each in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.ljust, map(printable, row), widths)).rstrip() + "\n" for row in rows)
    print("".join(lines), end="")
    some = f"{len(labels):,} of " if len(labels) < found.count or found.count_capped else ""
    total = counted(found.count, "instance", is_capped=found.count_capped)
    print(f"{chr(10) * bool(labels)}{some}{total} of: {found.english}")


def show_explanation(found: "Explanation") -> None:
    prefixes = Prefixes(found.prefixes)

    def show(reasons: list[dict[str, Any]], indent: str) -> None:
        for each in reasons[: 2 * _SHOWN]:
            print(f"{indent}{'yes' if each['supports'] else 'no '}  {each['text']}")
            for triple in each["facts"][:_SHOWN]:
                print(f"{indent}       {' '.join(_short(term, prefixes) for term in triple)} .")
            if rest := each["facts"][_SHOWN:]:
                print(f"{indent}       and {counted(len(rest), 'more triple')}; --json has them all")
            for axiom in each["axioms"]:
                print(f"{indent}       {axiom}")
            show(each["reasons"], indent + "     ")
        if rest := reasons[2 * _SHOWN :]:
            print(f"{indent}and {len(rest):,} more; --json has them all")

    print(f"{found.message}\n")
    show(found.reasons, "")


def show_difference(found: "Difference") -> None:
    for number, (heading, facts) in enumerate(found._sections()):
        print(f"{chr(10) * bool(number)}{heading}:{' nothing' * (not facts)}")
        for each in facts:
            notes = ["inherited"] * each["inherited"] + ([f"{each['count']:,} in the source"] if each["count"] else [])
            print(f"  {each['english']}" + (f"  ({'; '.join(notes)})" if notes else ""))
