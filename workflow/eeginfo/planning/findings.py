"""What checking the config and the sheets turned up."""

from dataclasses import dataclass, field


@dataclass
class Findings:
    """`invalid_keys` were reset to their defaults, so checks that build on them are skipped."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    invalid_keys: set[str] = field(default_factory=set)
