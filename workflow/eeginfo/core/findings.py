"""What checking the config and the sheets turned up."""

from dataclasses import dataclass, field

from eeginfo.core.notices import Notice


@dataclass
class Findings:
    """`invalid_keys` were reset to their defaults, so checks that build on them are skipped."""

    problems: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    invalid_keys: set[str] = field(default_factory=set)

    def warn(self, kind: str, cause: str, cure: str = "", about: object = "") -> None:
        self.warnings.append(Notice(kind, cause, cure, (str(about),) if about else ()))
