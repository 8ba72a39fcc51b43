"""Run the studies of public data, and write their tables and pictures into docs/."""

import argparse
import re
import warnings
from pathlib import Path

import mne

from eeginfo.errors import MeasureWarning
from tools.public_data.pictures import PICTURES, draw
from tools.public_data.studies import DOCS, Studies
from tools.public_data.tables import TABLES


def write_table(name: str, studies: Studies) -> None:
    """Recompute a table, and replace the one below its marker comment in the manual."""
    header, *rows = (f"| {' | '.join(map(str, row))} |\n" for row in TABLES[name](studies))
    table = "".join([header, "|---" * (header.count("|") - 1) + "|\n", *rows])
    marker = f"<!-- table: {name} -->\n"
    (page,) = (path for path in DOCS.glob("*.md") if marker in path.read_text(encoding="utf-8"))
    before, after = page.read_text(encoding="utf-8").split(marker)
    after = re.sub(r"\A\n(\|.*\n)+", "", after)
    page.write_text(f"{before}{marker}\n{table}{after}", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="make public-data", description=__doc__)
    parser.add_argument("names", nargs="*", help="some of the tables and pictures; by default all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the data sets")
    parser.add_argument("--work", type=Path, default=Path("results/public-data"), help="the runs")
    arguments = parser.parse_args()
    known = list(dict.fromkeys([*TABLES, *PICTURES]))
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no {', '.join(unknown)}; choose from {', '.join(known)}")
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} does not exist; name the folder of data sets with --data")
    mne.set_log_level("ERROR")
    warnings.simplefilter("ignore", MeasureWarning)
    studies = Studies(arguments.data.resolve(), arguments.work.resolve())
    for name in arguments.names or known:
        if name in TABLES:
            write_table(name, studies)
        if name in PICTURES:
            draw(name, studies)


if __name__ == "__main__":
    main()
