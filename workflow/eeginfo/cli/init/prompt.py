"""Ask the user a question, where there is a terminal to answer on."""

import sys
from collections.abc import Iterator
from contextlib import suppress


def is_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def answers(prompt: str) -> Iterator[str]:
    """Yield what the user types, and ask again until they type nothing."""
    with suppress(EOFError):
        while answer := input(prompt).strip():
            yield answer
