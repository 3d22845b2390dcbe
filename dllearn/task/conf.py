"""DL-Learner's .conf files as tasks."""

from pathlib import Path

from dllearn.task.conf_newer import Translation
from dllearn.task.conf_syntax import parse_conf
from dllearn.task.draft import Draft


def draft_from_conf(path: Path) -> Draft:
    return Translation(path, parse_conf(path)).run()
