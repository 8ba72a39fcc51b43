"""Plain text as HTML: settings as code, and measures by their labels."""

import re
from collections.abc import Mapping

from markupsafe import Markup, escape

from eeginfo.core.names import spoken
from eeginfo.publishing.report_elements import plain

SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(\\[A-Za-z]+|.))")
TAGS = {"_": "sub", "^": "sup"}
# The columns whose cells are the names of a config, not of a file or a person.
NAME_COLUMNS = {
    *("measure", "measure a", "measure b", "variant", "condition", "group", "first", "second"),
    *("within", "term", "score", "choice"),
}


class Wording:
    """`labels` has each measure's label by its name."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        self._labels = labels
        with_math = [label for label in [*labels.values(), "$C_N$"] if "$" in label]
        self._set = {str(escape(plain(label))): typeset(label) for label in with_math}
        spelt = "|".join(map(re.escape, sorted(self._set, key=len, reverse=True)))
        self._special = re.compile(rf"`([^`]*)`|(?<![\w/])({spelt})(?![\w/])")

    def text(self, words: str) -> Markup:
        words = re.sub(r"(?<=NA for: )[\w, -]+", lambda names: self._listed(names[0]), words)
        return Markup(self._special.sub(self._marked, str(escape(words))))

    def cell(self, words: str, column: str) -> Markup:
        if column not in NAME_COLUMNS:
            return self.text(words)
        if column.startswith("measure") and words in self._labels:
            return typeset(self._labels[words])
        return self.text(words if column.startswith("measure") else spoken(words))

    def _listed(self, names: str) -> str:
        return ", ".join(plain(self._labels.get(name, name)) for name in names.split(", "))

    def _marked(self, match: re.Match[str]) -> str:
        return self._set[match[2]] if match[2] else f"<code>{match[1]}</code>"


def typeset(label: str) -> Markup:
    """Math is set as in the figures: in italics, with its subscripts and superscripts."""
    parts = str(escape(label)).split("$")
    for index in range(1, len(parts) - 1, 2):
        math = SCRIPT.sub(lambda m: f"<{TAGS[m[1]]}>{m[2] or m[3]}</{TAGS[m[1]]}>", parts[index])
        parts[index] = f"<i>{plain(math)}</i>"
    return Markup("".join(parts))
