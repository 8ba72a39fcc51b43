"""From files to checked, filtered segments. `prepare.py` calls the stages in their order:

reading, montage, events, cleaned, cutting, checking. A stage imports only those before it.
"""
