"""A dialogue on the terminal. It talks on standard error, so that standard output has the result alone."""

import sys
from itertools import count
from pathlib import Path

import dllearn
from dllearn.cli.command import Run
from dllearn.cli.terminal import say
from dllearn.results.files import check_ending
from dllearn.task.writing import TASK_ENDINGS
from reasoning.errors import DllearnError
from reasoning.model.labels import printable, readable

_HELP = "y: yes.  n: no.  s: skip.  u: undo.  +NAME or -NAME: add an example of your own.  q: finish."
_REPLIES = {"y": True, "yes": True, "n": False, "no": False, "s": None, "skip": None}


def _tell(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


def converse(run: Run, task: Path | None, save: Path | None) -> dllearn.Result:
    names = (Path(f"dialogue{f'-{number}' if number > 1 else ''}.yaml") for number in count(1))
    path = save or next(each for each in names if not each.exists())
    check_ending(path, TASK_ENDINGS)
    with run.call(dllearn.Dialogue, task) as dialogue:
        _tell(_HELP)
        try:
            while True:
                dialogue.write(path)
                if not _turn(dialogue):
                    return dialogue.result
        except KeyboardInterrupt:
            raise dllearn.Interrupted(dialogue.result) from None
        finally:
            if path.exists():
                _tell(f"\nThe examples are saved in {path}.\n")


def _turn(dialogue: dllearn.Dialogue) -> bool:
    """Says whether to go on."""
    from dllearn.results.result import shown_confidence

    best, question = dialogue.result.best, dialogue.question
    size = f" ({best.instance_count:,} in the source)" if best.instance_count else ""
    _tell(f"\nBest so far: {best.english}{size}, confidence {shown_confidence(best)}")
    if best.rests_on_missing_data:
        _tell("It rests on missing data.")
    if dialogue.instances:
        _tell(f"Such as: {', '.join(readable(name, dialogue.labels) for name in dialogue.instances[:5])}")
    if dialogue.settled:
        _tell("The leading answers agree; finish with q." if question else "Nothing is left to ask.")
    asked = question and f"{readable(question, dialogue.labels)} <{printable(question)}>"
    prompt = f"Do you mean {asked}? [y/n/s/u/q] " if asked else "[+NAME/-NAME/u/q] "
    while True:
        _tell(prompt, end="")
        line = sys.stdin.readline()
        reply = line.strip()
        try:
            if not line or reply.lower() in ("q", "quit"):
                return False
            if reply.lower() in _REPLIES and question:
                dialogue.answer(_REPLIES[reply.lower()])
            elif reply.lower() in ("u", "undo"):
                dialogue.undo()
            elif reply[1:].strip() and reply[0] in "+-":
                dialogue.answer(reply[0] == "+", reply[1:].strip())
            else:
                _tell(_HELP)
                continue
        except DllearnError as error:
            say("error", str(error))
        else:
            return True
