"""Fit one cleaning to the files of a subject, session or recording, apply it, and report on it.

`steps/` has one file for each step, and the list that gives their order. `step.py` says what a
step consists of. `fitting`, `applying`, `tables` and `report` loop over that list.
`channel_criteria`, `eye_filter` and `spectral_lines` hold the numerics of three of the steps.
`repair` and `outcomes` treat bad channels, with or without cleaning.
"""
