"""Make a study's review without Snakemake, and read its pages back."""

import base64
import json
import zlib
from pathlib import Path

import numpy as np

from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.cleaning.record import Cleanings
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.segment import SegmentList
from eeginfo.report.review.files import page_file
from eeginfo.report.review.index import make_review, write_index
from eeginfo.report.review.outline import outline_of
from eeginfo.report.review.pages import write_pages
from eeginfo.studies.plan import make_plan


def unpack(packed):
    """Return a `Packed` matrix, by the steps that its docstring gives."""
    planes = np.frombuffer(zlib.decompress(base64.b64decode(packed["data"])), np.uint8)
    zigzag = planes.reshape(4, -1).T.astype(np.int64) @ 256 ** np.arange(4)
    differences = np.where(zigzag % 2, -(zigzag + 1) // 2, zigzag // 2)
    whole = differences.cumsum().astype(np.int32).reshape(packed["rows"], packed["columns"])
    return np.where(whole == -(2**31), np.nan, whole * packed["step"])


def read_page(file):
    text = Path(file).read_text(encoding="ascii")
    return json.loads(json.loads(text[text.index('"') : text.rindex('"') + 1]))


class Reviewed:
    """The review of a config, in the working folder, with the segments that the run would cut."""

    def __init__(self, config):
        plan = make_plan(config)
        self.results, self.reports, entries = plan.results, {}, []
        writer = SegmentList()
        outlines = {name: outline_of(study) for name, study in plan.studies.items()}
        for name, study in plan.studies.items():
            sources, preparation = outlines[name].sources, study.preparation
            fitted = fit_cleanings(sources, preparation.for_cleaning())
            cleanings = Cleanings(cleaning for cleaning, _ in fitted)
            reports = list(prepare_sources(sources, preparation, cleanings, writer))
            entries += write_pages(self.results, name, sources, preparation, reports, cleanings)
            self.reports[name] = reports
        self.segments = writer.kept
        write_index(self.results, outlines, self.reports, entries)
        self.review = make_review(self.results, outlines, self.reports, entries)

    def entry(self, path):
        (entry,) = (entry for entry in self.review.entries if entry.path.endswith(path))
        return entry

    def page(self, path):
        return read_page(page_file(self.results, self.entry(path).code))
