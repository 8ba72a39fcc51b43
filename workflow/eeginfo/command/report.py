"""Put the studies' sections on one page that needs no other file."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from eeginfo.contrast.report.section import contrast_section
from eeginfo.core.notices import Notice, grouped
from eeginfo.core.records import read_records
from eeginfo.networks.report import networks_section
from eeginfo.publishing.embedding import addresses
from eeginfo.publishing.markup import Wording
from eeginfo.publishing.parts import Section, make_table
from eeginfo.triplets.report import triplets_section

TEMPLATE = Path(__file__).with_name("report.html")
SECTIONS: dict[str, Callable[[Path, Any], Section]] = {
    "contrast": contrast_section,
    "triplets": triplets_section,
    "networks": networks_section,
}


def report_sections(results: Path, outlines: Mapping[str, object]) -> dict[str, Section]:
    """An outline is what a study's section needs beyond its tables."""
    sections = {name: SECTIONS[name](results, outline) for name, outline in outlines.items()}
    for name, section in sections.items():
        section.warnings = read_records(Notice, [results / name / "warnings.json"])
    return sections


def summary_text(sections: Mapping[str, Section]) -> str:
    return "\n\n".join("\n".join(section.brief) for section in sections.values()) + "\n"


def report_page(results: Path, sections: Mapping[str, Section], warnings: Sequence[Notice]) -> str:
    provenance = json.loads((results / "provenance.json").read_bytes())
    wording = Wording(
        {name: text for own in sections.values() for name, text in own.labels.items()}
    )
    figures = [picture for own in sections.values() for picture in own.pictures]
    galleries = [gallery for own in sections.values() for gallery in own.galleries]
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "text": wording.text,
        "cell": wording.cell,
        "grouped": grouped,
    }
    return environment.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        sections=sections,
        warnings=warnings,
        addresses=addresses(figures, [own for gallery in galleries for own in gallery.pictures]),
        provenance=provenance,
        config=json.dumps(provenance["config"], indent=1, ensure_ascii=False),
        inputs=make_table("Input files.", "provenance.json", pd.DataFrame(provenance["inputs"])),
    )
