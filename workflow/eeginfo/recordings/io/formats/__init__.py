"""One module per family of files. Each opens a path as a Recording."""
