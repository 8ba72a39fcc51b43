"""The questions that predictor_effects.tsv answers. The Snakefile reads this without pandas."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from eeginfo.core.names import natural_order, spaced
from eeginfo.stats.verdicts import BETWEEN, WITHIN
from eeginfo.studies.contrast.layout import Layout

LEVELS = (WITHIN, BETWEEN)
# A category has a term for every two levels. Those of its four commonest levels are drawn.
MAX_TERMS_DRAWN = 6


@dataclass(frozen=True)
class Term:
    """A predictor that is a number, or the `pair` of a category's levels that are compared."""

    predictor: str
    pair: tuple[str, str] | None = None

    @property
    def key(self) -> dict[str, str]:
        """The cells that select its rows of predictor_effects.tsv."""
        return {"predictor": self.predictor, "term": " - ".join(self.pair or ())}

    @property
    def title(self) -> str:
        levels = ", {} against {}".format(*self.pair) if self.pair else ""
        return spaced(self.predictor + levels)


def terms_of(predictor: str, layout: Layout) -> Iterator[Term]:
    """Yield a predictor's terms, beginning with those of its commonest levels."""
    levels = layout.levels.get(predictor, [])
    if not levels:
        yield Term(predictor)
    for index, level in enumerate(levels):
        for other in levels[:index]:
            earlier, later = sorted([level, other], key=natural_order)
            yield Term(predictor, (later, earlier))


def figure_names(layout: Layout) -> dict[tuple[Term, str], str]:
    """Return the name of each figure, by its term and variant."""
    terms = [
        term
        for predictor in layout.predictors
        for term in islice(terms_of(predictor, layout), MAX_TERMS_DRAWN)
    ]
    return {
        (term, variant): f"figure_predictors_{number}_{variant}"
        for number, term in enumerate(terms, 1)
        for variant in layout.variants
    }
