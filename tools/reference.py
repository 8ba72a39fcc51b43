"""Write the reference pages: the settings from the schema, the measures from their docstrings."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import yaml

from eeginfo.cli import measures
from eeginfo.core import bundle
from eeginfo.planning.config import default_config
from eeginfo.studies.registry import STUDIES

NOTE = "<!-- `make reference` writes the rest. -->\n\n"
HEADINGS = {"": "The whole run", "*": "Every study", "physionet": "PhysioNet"}


def settings_markdown(in_full: bool = False) -> str:
    """`in_full` adds each key's default and the values that it may take."""
    settings = dict(_titled(yaml.safe_load(bundle.SCHEMA.read_text(encoding="utf-8"))))
    sections: dict[str, dict[str, str]] = defaultdict(dict)
    for key, schema in sorted(settings.items(), key=lambda setting: "." in setting[0]):
        section, _, rest = key.partition(".") if "." in key else ("", "", key)
        alike = [f"{study}.{rest}" for study in STUDIES]
        is_shared = key in alike and all(settings.get(own) == schema for own in alike)
        text = schema["title"]
        if in_full:
            allowed = f"<br>*Takes {schema['description']}*" if "description" in schema else ""
            text += f"{allowed} | {_defaults(alike if is_shared else [key])}"
        sections["*" if is_shared else section][f"*.{rest}" if is_shared else key] = text
    header = "| Key | Meaning |" + (" Default |\n|---|---|---|" if in_full else "\n|---|---|")
    return "\n".join(
        f"## {HEADINGS.get(section, section.capitalize())}\n\n{header}\n"
        + "".join(f"| `{key}` | {text} |\n" for key, text in rows.items())
        for section, rows in sections.items()
    )


def _titled(schema: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    for key, child in schema.get("properties", {}).items():
        if "title" in child:
            yield prefix + key, child
        else:
            yield from _titled(child, f"{prefix}{key}.")


def _defaults(keys: list[str]) -> str:
    shown = []
    for key in keys:
        value: Any = default_config()
        for part in key.split("."):
            value = (value or {}).get(part)
        text = yaml.safe_dump(value, default_flow_style=True, width=10**6, sort_keys=False)
        shown.append(f"`{text.splitlines()[0]}`")
    if len(set(shown)) == 1:
        return shown[0]
    return ", ".join(f"{own} ({study})" for own, study in zip(shown, STUDIES, strict=True))


def with_rest(page: str, rest: str) -> str:
    opening, _ = page.split(NOTE)
    return opening + NOTE + rest


def main() -> None:
    pages = {"config/README.md": settings_markdown(), "docs/measures.md": measures.markdown()}
    for name, rest in pages.items():
        page = bundle.ROOT / name
        page.write_text(with_rest(page.read_text(encoding="utf-8"), rest), encoding="utf-8")


if __name__ == "__main__":
    main()
