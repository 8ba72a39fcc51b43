"""The exported functions, as the manual calls them."""

import pickle
from pathlib import Path

import mne
import pandas as pd

import eeginfo

FOLDER = Path("results/notebook")
FOLDER.mkdir(parents=True, exist_ok=True)
mne.set_log_level("ERROR")


def save(name, table):
    pd.DataFrame(table).to_csv(FOLDER / f"{name}.tsv", sep="\t", index=False, na_rep="NA")


def saved_once(name, write):
    """On top of a release's results, this is the file that the release saved."""
    if not (FOLDER / name).exists():
        write(FOLDER / name)
    return FOLDER / name


raw = mne.io.read_raw("data/s04_open.edf")
settings = {"channels": "all", "cleaning": "auto", "passband": [1, 40], "seconds": 2}
epochs = eeginfo.prepare(raw, epochs="all", core_channels=["F3", "F4", "P3", "P4"], **settings)
save("drop_log", {"reason": [", ".join(reasons) for reasons in epochs.drop_log]})
epochs = mne.read_epochs(saved_once("open_epo.fif", lambda path: epochs.save(path, fmt="double")))
measures = ["lz1", "c_n", "permutation_entropy", "aperiodic_exponent", "my_dwpli"]
for by in ("measure", "channel", "epoch"):
    save(f"by_{by}", eeginfo.compute(epochs, measures, by=by, measure_dirs=["my_measures"]))
save("pooled", eeginfo.compute(epochs, "psi_p1", combine="pooled", n_jobs=2))

spans = {"span": [-0.3, 0.6], "baseline": [-0.3, 0], "response": [0.1, 0.5]}
oddball = mne.io.read_raw("data/s01_oddball.edf")
trials = eeginfo.prepare(oddball, channels="all", annotation="rare", trials=spans)
save("evoked", eeginfo.compute(trials, ["evoked_amplitude", "pci_st"]))

transformer = eeginfo.MeasureTransformer(["lz1", "dfa"]).fit(epochs)
stored = saved_once("transformer.pickle", lambda path: path.write_bytes(pickle.dumps(transformer)))
transformer = pickle.loads(stored.read_bytes())
save("features", transformer.set_output(transform="pandas").transform(epochs))

x = raw.get_data(units="uV").T
single = {
    "lempel_ziv": eeginfo.lempel_ziv(x[:, 0] > 0),
    "neural_complexity": eeginfo.neural_complexity(x),
    "bic_order": eeginfo.bic_order(x, max_order=10),
    "integrated_synergy": eeginfo.integrated_synergy(x, order=1),
    "interaction_information": eeginfo.interaction_information(x).sum(),
}
save("single", {"function": list(single), "value": list(map(float, single.values()))})
save("checks", map(vars, eeginfo.check_measure("my_measures/my_dwpli.py")))

results = eeginfo.load("results")
save("loaded", results.verdicts)
save("figures", {"name": results.figures})
results.figure("values")
