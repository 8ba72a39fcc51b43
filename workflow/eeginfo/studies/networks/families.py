"""How the networks study shares its significance level. The report reads this without SciPy."""

# The graph measures, the single edges and the components each get an equal share of the level.
FAMILIES = 3
# With under 59 permutations nothing could pass at that share, and with a few more hardly anything.
MIN_PERMUTATIONS = 999


def permutations_used(permutations: int) -> int:
    """Return how many permutations the verdicts draw, for the setting `permutations`."""
    return max(permutations, MIN_PERMUTATIONS)


def is_rebuilt(method: str) -> bool:
    """Tell whether a method's graphs are rebuilt in the rechecks. SMI's codebooks take too long."""
    return method != "smi"
