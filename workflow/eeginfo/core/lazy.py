"""Refer to a function without importing it."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class LazyFunction:
    """A function of the library, which only the job that calls it imports.

    Among a rule's params it stands for its module's code, so an edit there reruns the rule.
    """

    module: str
    name: str

    def load(self) -> Callable[..., Any]:
        return pkgutil.resolve_name(f"{self.module}:{self.name}")
