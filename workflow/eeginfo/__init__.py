"""Complexity and integrated information in EEG."""
