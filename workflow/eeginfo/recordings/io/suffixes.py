"""File suffixes by format. Planning imports this module, so it must not import a reader."""

import re

EDF_SUFFIXES = {".edf", ".bdf", ".rec"}
TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".asc", ".eea"}
# CTF, EGI and MEF3 recordings are folders.
FOLDER_SUFFIXES = {".ds", ".mff", ".mefd"}
# Names of text files that accompany a data set and are not recordings.
DOCUMENT = re.compile(r"read.?me|licen[cs]e|changes|changelog|notes?\b|sha\d+sums|md5sums", re.I)
