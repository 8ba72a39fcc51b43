"""Render the studies' sections as one self-contained HTML page."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
import pandas as pd

from eeginfo.core.lazy import LazyFunction
from eeginfo.core.notices import Notice, grouped
from eeginfo.core.records import read_records
from eeginfo.publishing.embedding import data_urls
from eeginfo.publishing.markup import HtmlFormatter
from eeginfo.publishing.report_elements import Picture, Section, make_table, p_text

TEMPLATES = Path(__file__).with_name("templates")
# The kinds of warning that are repeated at the top of the page.
URGENT_KINDS = ("much_rejected", "few_epochs", "few_trials", "identical")


def report_sections(
    results: Path, writers: Mapping[str, LazyFunction], outlines: Mapping[str, object]
) -> dict[str, Section]:
    """Build each study's section from its published tables and its outline (settings, labels)."""
    sections = {name: writer.load()(results, outlines[name]) for name, writer in writers.items()}
    for name, section in sections.items():
        section.warnings = read_records(Notice, [results / name / "warnings.json"])
    return sections


def summary_text(sections: Mapping[str, Section]) -> str:
    """Return the text of summary.txt, which the terminal shows when a run ends."""
    return "\n\n".join("\n".join(section.brief) for section in sections.values()) + "\n"


def _p_cell(p: float) -> str:
    return "" if math.isnan(p) else p_text(p).removeprefix("p ").removeprefix("= ")


def report_page(results: Path, sections: Mapping[str, Section], warnings: Sequence[Notice]) -> str:
    """Return the HTML of report.html. `warnings` are those from planning the run."""
    provenance = json.loads((results / "provenance.json").read_bytes())
    labels: dict[str, str] = {}
    figures: list[Picture] = []
    gallery_pictures: list[Picture] = []
    for section in sections.values():
        labels |= section.labels
        figures += filter(None, [section.lead, *section.pictures])
        for gallery in section.galleries:
            gallery_pictures += gallery.pictures
    formatter = HtmlFormatter(labels)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {
        "text": formatter.text,
        "warning": formatter.warning,
        "cell": formatter.cell,
        "grouped": grouped,
        "p": _p_cell,
    }
    return environment.get_template("report.html").render(
        sections=sections,
        warnings=warnings,
        urgent=URGENT_KINDS,
        addresses=data_urls(figures, gallery_pictures),
        provenance=provenance,
        config=json.dumps(provenance["config"], indent=1, ensure_ascii=False),
        inputs=make_table("Input files.", "provenance.json", pd.DataFrame(provenance["inputs"])),
    )
