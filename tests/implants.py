"""Write small intracranial data sets in BIDS."""

import json

import numpy as np
import pandas as pd

from eeginfo.recordings.writing import write_edf

SFREQ = 200


def contacts(name, rows, columns, kind, signal="ECOG", origin=(0, 0, 40)):
    """Return the BIDS rows of an electrode that is numbered row by row, with 10 mm between."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    return pd.DataFrame(
        {
            "name": [f"{name}{number + 1}" for number in range(rows * columns)],
            "x": origin[0] + 10.0 * column,
            "y": origin[1] + 10.0 * row,
            "z": float(origin[2]),
            "group": name,
            "type": kind,
            "dimension": f"[{min(rows, columns)}x{max(rows, columns)}]",
            "signal": signal,
        }
    )


def write_implant(root, subject, table, x, task="rest", run=1, bad=()):
    """Write one recording of samples x contacts, with its sidecars. An ECG channel is added."""
    folder = root / f"sub-{subject}" / "ieeg"
    folder.mkdir(parents=True, exist_ok=True)
    (root / "dataset_description.json").write_text(json.dumps({"Name": "implants"}))
    stem = f"sub-{subject}_task-{task}_run-{run}"
    names = [*table["name"], "ECG"]
    heart = 100 * np.sin(np.arange(len(x)) / 30)
    write_edf(folder / f"{stem}_ieeg.edf", np.column_stack([x, heart]), SFREQ, names)
    channels = pd.DataFrame({"name": names, "type": [*table["signal"], "ECG"], "units": "uV"})
    channels["status"] = ["bad" if name in bad else "good" for name in names]
    channels.to_csv(folder / f"{stem}_channels.tsv", sep="\t", index=False)
    table.drop(columns="signal").to_csv(
        folder / f"sub-{subject}_space-ACPC_electrodes.tsv", sep="\t", index=False, na_rep="n/a"
    )
