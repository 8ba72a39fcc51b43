"""Fit one cleaning to all of a subject's files, apply it to each, and report what it did.

`steps/` has one file for each step, and the list that gives their order. `step.py` says what a
step consists of. `fitting`, `applying`, `tables` and `report` loop over that list.
`channel_criteria`, `eye_filter` and `spectral_lines` hold the numerics of three of the steps.
"""
