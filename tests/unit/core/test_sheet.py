"""Names survive the way from a sheet to a table, a folder and LaTeX."""

import openpyxl
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from eeginfo.core.files import folder_name
from eeginfo.core.sheet import read_sheet
from eeginfo.publishing import latex
from eeginfo.publishing.tsv import read_table, write_table

NAMES = st.one_of(
    st.sampled_from(
        [
            "001",
            "01",
            "NA",
            "1_2",
            "1e3",
            "=1+1",
            "'=x",
            "-1",
            "../up",
            "a,b;c",
            'say "x"',
            "{x}",
            "figures",
        ]
    ),
    st.text("abcé µ{}$%&_<>/\\.", min_size=1, max_size=8).map(str.strip).filter(bool),
)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    names=st.lists(NAMES, min_size=1, max_size=5, unique=True),
    separator=st.sampled_from(["\t", ",", ";", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.booleans(),
)
def test_names_stay_distinct_text_from_sheet_to_table(
    tmp_path_factory, names, separator, encoding, title
):
    folder = tmp_path_factory.mktemp("sheet")
    rows = [[" Subject ", "PATH"], *([name, "x"] for name in names), []]
    if title:
        rows = [["My study"], [], *rows]
    path = folder / ("s.xlsx" if separator == "xlsx" else "s.txt")
    if separator == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell in book.active["A"]:
            cell.data_type = "s"
        book.save(path)
    else:
        quoted = (
            separator.join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows
        )
        path.write_text("\n".join(quoted), encoding=encoding)
    assert [row.cells["subject"] for row in read_sheet(path, ["subject", "path"]).rows] == names

    write_table(folder / "t.tsv", pd.DataFrame({"subject": names}))
    assert read_table(folder / "t.tsv").subject.tolist() == names
    assert not any(
        line.lstrip('"')[0] in "=+-@" for line in (folder / "t.tsv").read_text().splitlines()
    )
    folders = {(folder / folder_name(name)).resolve() for name in names}
    assert len(folders) == len(names)
    assert all(path.parent == folder and not set(path.name) & set("{}") for path in folders)


def test_a_workbook_shows_leading_zeros_and_latex_gets_text(tmp_path):
    book = openpyxl.Workbook()
    for row in [["subject", "path"], [1, "x"], [1.0, "y"]]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "s.xlsx")
    assert [row.cells["subject"] for row in read_sheet(tmp_path / "s.xlsx", ["subject"]).rows] == [
        "001",
        "1",
    ]
    assert latex.text(r"5% a_b & \x") == r"5\% a\_b \& {\textbackslash}x"
