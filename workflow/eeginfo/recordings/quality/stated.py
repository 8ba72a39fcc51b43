"""Deprecated: import `acquisition_warnings` from `notices`."""

from eeginfo.recordings.quality.notices import acquisition_warnings as differences

__all__ = ["differences"]
