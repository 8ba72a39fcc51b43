"""What a file's name says about its kind. Planning uses this, so no reader is imported."""

import re

EDF_SUFFIXES = {".edf", ".bdf", ".rec"}
TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".asc", ".eea"}
FOLDER_SUFFIXES = {".ds", ".mff", ".mefd"}
DOCUMENT = re.compile(r"read.?me|licen[cs]e|changes|changelog|notes?\b|sha\d+sums|md5sums", re.I)
