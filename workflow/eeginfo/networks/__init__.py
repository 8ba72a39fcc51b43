"""Group differences in connectivity graphs and spectra (Dimitriadis et al.)."""
