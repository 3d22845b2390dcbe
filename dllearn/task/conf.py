"""DL-Learner's .conf files as tasks, in the newer syntax or the older one."""

from pathlib import Path

from dllearn.task.conf_newer import Translation, by_key
from dllearn.task.conf_older import OlderTranslation, is_older
from dllearn.task.conf_syntax import parse_conf
from dllearn.task.draft import Draft


def draft_from_conf(path: Path) -> Draft:
    statements = parse_conf(path)
    if is_older(statements):
        return OlderTranslation(path, statements).run()
    return Translation(path, by_key(statements.settings, path)).run()
