"""Turn files into checked, filtered segments.

`prepare.py` runs the stages in this order: io, montage, events, cleaning, epoching, quality.
A stage imports only the stages before it.
"""
