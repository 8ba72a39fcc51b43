"""Redundancy and synergy on electrode grids (Erramuzpe et al. 2015).

The package uses the paper's abbreviations:
    II: The interaction information of a triplet, in bits. Positive values are redundant.
    R, S: An electrode's redundancy and synergy, summed over its significant triplets.
    LSI: An electrode's local synchronisation index.

An array with one value for each triplet is in the order of `itertools.combinations`.
"""
