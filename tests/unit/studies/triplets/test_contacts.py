"""Contacts from a sheet or from BIDS, on a grid and off it."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.report import Report
from eeginfo.studies.plan import make_plan
from eeginfo.studies.triplets.analysis import analyse_band
from eeginfo.studies.triplets.bad_contacts import kept_contacts
from eeginfo.studies.triplets.figures.layout import lay_out
from eeginfo.studies.triplets.grid import Electrode, Patient, split_name
from eeginfo.studies.triplets.grid_layout import grid_places
from eeginfo.studies.triplets.resection import NO_GRID, resection_table
from eeginfo.studies.triplets.settings import Analysis
from eeginfo.studies.triplets.tables import PatientTables
from implants import contacts, write_implant

GRID, STRIP = contacts("G", 3, 4, "grid"), contacts("S", 1, 4, "strip")
DEPTH = contacts("LH", 1, 5, "depth", "SEEG")
ANALYSIS = Analysis(["gaussian"], 4, "equal_width", "blocks", 39, 39, 0.05)


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(*tables, **options):
    table = pd.concat(tables, ignore_index=True)
    x = np.random.default_rng(0).normal(size=(200, len(table)))
    write_implant(Path("bids"), "01", table, x, **options)


def planned(**settings):
    """Return the patient's electrodes by name, and the kinds of the warnings."""
    plan = make_plan({"triplets": {"recordings": "bids", **settings}})
    (patient,) = plan.studies["triplets"].patients.values()
    return {each.channel: each for each in patient.electrodes}, {w.kind for w in plan.warnings}


def places(electrodes):
    return {name: (e.row, e.column) for name, e in electrodes.items() if e.row is not None}


def row_by_row(name, rows, columns):
    return {f"{name}{n + 1}": (n // columns + 1, n % columns + 1) for n in range(rows * columns)}


@pytest.mark.parametrize("unstated", [[], ["dimension"], ["group", "type", "dimension"], ["z"]])
def test_bids_gives_the_contacts_and_the_grid(unstated):
    write(*(table.drop(columns=unstated) for table in (STRIP, GRID, DEPTH)))
    electrodes, warnings = planned()
    assert list(electrodes) == [*GRID["name"], *DEPTH["name"], *STRIP["name"]]
    assert places(electrodes) == row_by_row("G", 3, 4)
    assert (electrodes["G6"].position_x, electrodes["G6"].position_y) == (10, 10)
    assert not warnings


@pytest.mark.parametrize("shape", [(8, 8), (4, 5), (5, 4), (2, 8), (8, 2), (2, 3), (6, 8)])
@pytest.mark.parametrize("is_stated", [True, False])
@pytest.mark.parametrize("back_and_forth", [True, False])
def test_a_curved_and_roughly_located_grid_is_laid_out(shape, is_stated, back_and_forth):
    rows, columns = np.divmod(np.arange(np.prod(shape)), shape[1])
    if back_and_forth:
        columns = np.where(rows % 2, shape[1] - 1 - columns, columns)
    angles = columns / 7  # 10 mm on a radius of 70 mm
    xyz = np.column_stack([70 * np.sin(angles), 10 * rows, 70 * np.cos(angles)])
    xyz += np.random.default_rng(1).normal(0, 1, xyz.shape)
    found = grid_places(range(1, len(xyz) + 1), xyz, tuple(sorted(shape)) if is_stated else None)
    assert found == list(zip(rows + 1, columns + 1, strict=True))


@pytest.mark.parametrize("count", [4, 6, 8, 12])
def test_a_strip_or_scattered_contacts_are_no_grid(count):
    rng, numbers = np.random.default_rng(count), range(1, count + 1)
    angles = np.arange(count) / 4
    bent = 40 * np.column_stack([np.sin(angles), np.cos(angles)]) + rng.normal(0, 1, (count, 2))
    assert grid_places(numbers, bent, None) is None
    assert grid_places(numbers, rng.uniform(0, 100, (count, 3)), None) is None


def test_numbers_may_go_on_from_another_electrode_and_have_gaps():
    xyz = GRID[["x", "y", "z"]].to_numpy()
    expected = list(row_by_row("G", 3, 4).values())
    assert grid_places(range(65, 77), xyz, (3, 4)) == expected
    assert grid_places(range(2, 13), xyz[1:], None) == expected[1:]


def test_without_coordinates_only_a_square_grid_is_laid_out():
    write(contacts("G", 3, 3, "grid").assign(x=np.nan, y=np.nan, z=np.nan))
    electrodes, warnings = planned()
    assert (places(electrodes), warnings) == (row_by_row("G", 3, 3), {"grid_assumed"})
    write(GRID.assign(x=np.nan, y=np.nan, z=np.nan))
    electrodes, warnings = planned()
    assert (places(electrodes), warnings) == ({}, {"grid_unknown"})


def test_a_few_coordinates_count_as_none():
    strip = contacts("S", 1, 8, "strip").drop(columns=["type", "dimension"])
    strip.loc[[3, 5, 6, 7], ["x", "y", "z"]] = np.nan  # the other four also fit two rows
    square = contacts("G", 3, 3, "grid")
    square.loc[2:, ["x", "y", "z"]] = np.nan
    write(strip)
    assert not places(planned()[0])
    write(square)
    electrodes, warnings = planned()
    assert (places(electrodes), warnings) == (row_by_row("G", 3, 3), {"grid_assumed"})


def test_only_the_largest_grid_is_laid_out():
    write(contacts("A", 2, 3, "grid"), GRID)
    electrodes, warnings = planned()
    assert (places(electrodes), warnings) == (row_by_row("G", 3, 4), {"several_grids"})


def test_a_contact_that_is_marked_bad_in_one_file_leaves_all_unless_it_is_kept():
    write(GRID, run=1)
    write(GRID, run=2, bad=["G1"])
    electrodes, warnings = planned()
    assert places(electrodes) | {"G1": (1, 1)} == row_by_row("G", 3, 4)
    assert "G1" not in electrodes
    assert warnings == {"contact_marked_bad"}
    Path("decisions.tsv").write_text("subject\tchannel\taction\treason\n01\tG1\tkeep\tfine\n")
    assert "G1" in planned(decisions="decisions.tsv")[0]


def test_bids_follows_rename_and_exclude_channels():
    write(GRID)
    electrodes, _ = planned(rename={"G5": "motor"}, exclude_channels=["G2"])
    assert places(electrodes)["motor"] == (2, 1)
    assert "G2" not in electrodes


def test_a_sheet_without_places_takes_them_from_bids_and_one_with_places_does_not():
    write(GRID, STRIP)
    Path("e.tsv").write_text("subject\tchannel\tresected\n01\tG1\t1\n01\tG6\t0\n01\tS1\t0\n")
    electrodes, _ = planned(electrodes="e.tsv")
    assert places(electrodes) == {"G1": (1, 1), "G6": (2, 2)}
    assert [each.resected for each in electrodes.values()] == [True, False, False]
    rows = "01\tS1\t\t\n01\tG1\t7\t7\n01\tG6\tn/a\tn/a\n"
    Path("e.tsv").write_text(f"subject\tchannel\trow\tcolumn\n{rows}")
    assert places(planned(electrodes="e.tsv")[0]) == {"G1": (7, 7)}


def test_bids_labels_the_resection_unless_a_label_is_unclear():
    write(STRIP.assign(resected=["yes", "no", None, "1"]))
    assert [each.resected for each in planned()[0].values()] == [True, False, False, True]
    write(STRIP.assign(resected=["yes", "no", "partly", "1"]))
    electrodes, warnings = planned()
    assert {each.resected for each in electrodes.values()} == {None}
    assert warnings == {"resected_unclear"}


def test_a_row_without_a_name_is_ignored_and_a_bad_coordinate_is_the_only_fault_named():
    write(GRID)
    (table,) = Path("bids").rglob("*_electrodes.tsv")
    header, *rows = table.read_text().splitlines()
    table.write_text("\n".join([header, "\tmm\tmm\tmm\t\t\t", *rows]))
    assert places(planned()[0]) == row_by_row("G", 3, 4)
    write(GRID.assign(x="#REF!"))
    with pytest.raises(InputError, match="a coordinate of G1") as error:
        planned()
    assert "must name a sheet" not in str(error.value)


def test_half_a_place_is_refused():
    write(GRID)
    Path("e.tsv").write_text("subject\tchannel\trow\n01\tG1\t1\n01\tG2\t\n01\tG3\t\n")
    with pytest.raises(InputError, match="Leave both empty"):
        planned(electrodes="e.tsv")


def test_a_sheet_is_asked_for_if_bids_lists_no_contacts():
    write(GRID.assign(signal="EEG"))
    with pytest.raises(InputError, match="must name a sheet"):
        planned()


def tables_of(electrodes, x):
    patient = Patient("p", "", electrodes)
    arrays = analyse_band([x], patient.grid, ANALYSIS, 1, ["p", "b"])
    tables = PatientTables(patient, {"b": arrays}, ANALYSIS, [])
    (per_contact,), (ii,) = tables.electrodes(), tables.ii()
    return per_contact, ii, resection_table(patient, per_contact, 1).iloc[0]


@pytest.fixture
def implant():
    """A 3 x 3 grid and a strip of three, with one source under five contacts of both."""
    rng = np.random.default_rng(2)
    x = rng.normal(size=(4000, 12))
    x[:, [0, 1, 3, 9, 10]] += 3 * rng.normal(size=(4000, 1))
    grid = [Electrode(f"G{n}", n // 3, n % 3, n in (0, 1, 3)) for n in range(9)]
    return grid, [Electrode(f"S{n}", None, None, False) for n in range(3)], x


def test_a_strip_joins_the_triplets_and_leaves_the_grids_analyses_alone(implant):
    grid, strip, x = implant
    alone, _, expected = tables_of(grid, x[:, :9])
    both, ii, resection = tables_of(grid + strip, x)
    for column in ("lsi", "lsi_by_position", "redundancy_by_position", "redundancy_on_grid"):
        assert both[column][:9].tolist() == pytest.approx(alone[column].tolist())
        assert both[column][9:].isna().all()
    tests = ["auc_r", "auc_r_adjusted", "p_r", "auc_lsi", "p_lsi"]
    assert resection[tests].tolist() == pytest.approx(expected[tests].tolist())
    in_source = len(list(combinations(range(4), 2)))
    assert both["redundant_triplets"][9:].tolist() == [in_source, in_source, 0]
    with_s0 = ii[(ii[["x", "y", "z"]] == "S0").any(axis=1)]
    assert both["mean_ii"][9] == pytest.approx(with_s0["ii"].mean())


def test_without_a_grid_the_resection_has_sums_and_no_test(implant):
    grid, _, x = implant
    unplaced = [Electrode(each.channel, None, None, each.resected) for each in grid]
    per_contact, _, resection = tables_of(unplaced, x[:, :9])
    assert per_contact["redundancy"].tolist() == tables_of(grid, x[:, :9])[0]["redundancy"].tolist()
    assert resection["r_in"] > 0
    assert np.isnan(resection["p_r"])
    assert NO_GRID in resection["note"]


def test_a_contact_that_one_file_loses_leaves_the_patient():
    def report(*dropped, windows=1):
        return Report("p", "", "", windows=windows, dropped=list(dropped))

    names = ["A1", "A2", "A3", "A4", "A5"]
    reports = [report("EEG A2-Ref"), report("A5"), report("A1", windows=0)]
    assert kept_contacts(names, reports) == [0, 2, 3]
    with pytest.raises(InputError, match="fewer than 3 contacts"):
        kept_contacts(names, [*reports, report("A1")])


@pytest.mark.parametrize(
    ("channel", "expected"),
    [("EEG LH3-Ref", ("LH", 3)), ("A'12", ("A'", 12)), ("G1_07", ("G1", 7)), ("B2-B3", ("B", 2))],
)
def test_a_name_is_split_into_electrode_and_number(channel, expected):
    assert split_name(channel) == expected


@pytest.mark.parametrize(
    "channels",
    [
        ["A1", "A3", "B1", "B2"],
        ["Fz", "Cz", "O1", "C3"],
        list(map(str, range(1, 65))),
        ["A0", "A00"],
    ],
)
def test_each_contact_off_the_grid_is_drawn_in_a_cell_of_its_own(channels):
    table = pd.DataFrame({"channel": ["G1", *channels], "row": np.nan, "column": np.nan})
    table.loc[0, ["row", "column"]] = 5
    layout = lay_out(table)
    assert len(set(zip(layout.rows, layout.columns, strict=True))) == len(table)
    assert set(layout.names) == set(layout.rows[1:])
