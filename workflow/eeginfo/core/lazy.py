"""Refer to a function without importing it."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class LazyFunction:
    """A reference to a library function, imported only by the job that calls it.

    As a rule's param it is digested with its module's code, so an edit there reruns the rule.
    """

    module: str
    name: str

    def load(self) -> Callable[..., Any]:
        return pkgutil.resolve_name(f"{self.module}:{self.name}")
