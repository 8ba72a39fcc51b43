"""The problems and warnings that are collected while the config and the sheets are checked."""

from dataclasses import dataclass, field

from eeginfo.core.notices import Notice
from eeginfo.errors import Problem


@dataclass
class Findings:
    """Collects everything that is wrong with the input, so that the user sees it all at once.

    Attributes:
        problems: Faults that stop the run. A plain text is never grouped with another.
        warnings: Faults that let the run go on.
        invalid_keys: Config keys that were reset to their defaults. Checks that depend on them
            are skipped.
    """

    problems: list[Problem | str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    invalid_keys: set[str] = field(default_factory=set)

    def warn(self, kind: str, cause: str, fix: str = "", about: object = "") -> None:
        self.warnings.append(Notice(kind, cause, fix, (str(about),) if about else ()))
