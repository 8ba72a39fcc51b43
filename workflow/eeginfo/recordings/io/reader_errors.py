"""Translate the exceptions and warnings of third-party readers into problems and notices."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import mne

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem

CAUSE_LENGTH = 300
# Parts of MNE's warnings about header fields that affect no result, or that get their own notice.
HARMLESS_WARNINGS = (
    "naming conventions",
    "measurement date",
    "patient information",
    "highpass",
    "lowpass",
    "number of records",
    "datapoints",
    "software filter",
    "boundary",
    "annotation(s)",
    "as misc",
    "not setting positions",
    "multiple events",
    "head radius",
    "meas date",
    "pymatreader",
)


class NoSignal(InputError):
    """The file holds only annotations."""


class NoRate(InputError):
    """Neither the file nor the sheet gives a sampling rate."""


@contextmanager
def translate_reader_errors(notes: list[Notice]) -> Iterator[None]:
    """Append a reader's RuntimeWarnings to `notes`, and re-raise its errors as InputError."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            yield
        except InputError:
            raise
        except PermissionError as error:
            raise InputError(
                Problem(
                    "no_permission",
                    f"cannot be read ({error.strerror}).",
                    f"Get the right to read {error.filename}.",
                )
            ) from error
        except ImportError as error:
            raise InputError(
                Problem(
                    f"package_missing: {error.name}",
                    f"its reader needs a package ({error}).",
                    "Install it.",
                )
            ) from error
        except Exception as error:  # each reader fails in its own way
            cause = " ".join(str(error).split())[:CAUSE_LENGTH] or type(error).__name__
            raise InputError(
                Problem(
                    "unreadable",
                    f"cannot be read as a recording ({cause}). It is damaged, or of a kind that "
                    "the reader does not know.",
                    "Export it again as EDF, BDF, BrainVision, EEGLAB or FIF.",
                )
            ) from error
    notes += [
        Notice.from_foreign_text("reader", f"the reader reports: {warning.message}")
        for warning in caught
        if warning.category is RuntimeWarning
        and not any(text in str(warning.message).lower() for text in HARMLESS_WARNINGS)
    ]
