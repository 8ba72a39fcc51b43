"""The exported functions. Beside arrays they take a DataFrame of channels, or an MNE Raw."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from eeginfo.gaussian import complexity, interaction, order, synergy
from eeginfo.notebook.inputs import samples_of

Result = TypeVar("Result")


def _for_notebooks(function: Callable[..., Result]) -> Callable[..., Result]:
    @wraps(function)
    def exported(x: Any, *arguments: Any, **options: Any) -> Result:
        return function(samples_of(x), *arguments, **options)

    exported.__module__ = __name__  # where pickle looks for it, as a process pool does
    return exported


bic_order = _for_notebooks(order.bic_order)
integrated_synergy = _for_notebooks(synergy.integrated_synergy)
interaction_information = _for_notebooks(interaction.interaction_information)
neural_complexity = _for_notebooks(complexity.neural_complexity)
