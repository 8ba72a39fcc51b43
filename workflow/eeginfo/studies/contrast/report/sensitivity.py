"""Moved to `checks`."""

from eeginfo.studies.contrast.report.checks import sensitivity_sentence as steadiness

__all__ = ["steadiness"]
