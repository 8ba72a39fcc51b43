"""Run the command as `python -m eeginfo.cli`."""

import sys

from eeginfo.cli.commands import main

__all__ = ["main"]

if __name__ == "__main__":
    sys.argv[0] = __file__  # None under the former path, which has no file; argparse needs it
    sys.exit(main())
