"""Moved to `findings`."""

from eeginfo.studies.contrast.report.findings import association_findings

__all__ = ["association_findings"]
