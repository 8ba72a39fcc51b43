"""Running the workflow, and making small cohorts for it."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import signal

from eeginfo.inference.options import Resampling
from eeginfo.recordings.segment import ChannelRank, Segment
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.verdicts.judge import RECHECKS, Judge
from eeginfo.studies.contrast.verdicts.tables import verdicts_table

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
CHANNELS = ["Fz", "Cz", "Pz", "Oz"]
SFREQ = 128

needs_shared = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the real recordings in ../shared are absent"
)


def snakemake(folder, *options, config=None, cores=2, env=None, succeeds=True):
    """Run the workflow in a folder, and return its output and its errors as one text."""
    command = [sys.executable, "-m", "snakemake", f"--snakefile={ROOT / 'Snakefile'}"]
    if config is not None:
        (folder / "my.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        command.append("--configfile=my.yaml")
    return run([*command, f"--cores={cores}", *options], folder, env, succeeds)


def run(command, folder, env=None, succeeds=True):
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | (env or {}),
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout


def altered_snakemake(folder, renamed, version=None):
    """Copy Snakemake with these names changed, and return the variables that make a run use it."""
    copy = folder / "snakemake"
    shutil.copytree(Path(find_spec("snakemake").origin).parent, copy)
    for file in copy.rglob("*.py"):
        source = file.read_text()
        altered = re.sub(rf"\b({'|'.join(renamed)})\b", r"\1_anew", source)
        if version and file == copy / "__init__.py":
            altered += f"\n__version__ = {version!r}\n"
        if altered != source:
            file.write_text(altered)
    return {
        "PYTHONPATH": os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", "")]).strip(
            os.pathsep
        )
    }


def planned_rules(dry_run_output):
    """Return the rule of each job that Snakemake's output lists."""
    lines = dry_run_output.splitlines()
    return [
        line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule"))
    ]


def table(path):
    return pd.read_csv(
        path,
        sep="\t",
        dtype={"subject": str},
        keep_default_na=False,
        na_values=["NA"],
    )


def coloured_noise(seed, samples=1280, channels=4):
    rng = np.random.default_rng(seed)
    mixed = rng.standard_normal((samples, channels)) @ (np.eye(channels) + 0.4)
    return 10 * signal.lfilter([1], [1, -rng.uniform(0.4, 0.8)], mixed, axis=0)


def write_cohort(folder, subjects=("a", "b", "c", "d", "e")):
    """Write a sheet and two EDF files for each subject, and return a config for them."""
    rows = ["subject\tcondition\tpath"]
    for number, subject in enumerate(subjects):
        for offset, condition in enumerate(["eyes_open", "eyes_closed"]):
            name = f"{subject}_{condition}.edf"
            write_edf(folder / name, coloured_noise(2 * number + offset), SFREQ, CHANNELS)
            rows.append(f"{subject}\t{condition}\t{name}")
    (folder / "sheet.tsv").write_text("\n".join(rows) + "\n")
    contrast = {"recordings": "sheet.tsv", "channels": CHANNELS, "samples": 1000, "max_order": 20}
    contrast |= {"measures": ["lz1", "psi_p1"], "outliers": {"measures": ["lz1"]}, "resamples": 500}
    return {"contrast": contrast}


def layout_of(measures, variants=("v",), confidence=0.95):
    labels = {name: name.upper() for name in measures}
    units = dict.fromkeys(measures, "")
    conditions = ["eyes_open", "eyes_closed"]
    return Layout(
        conditions, list(variants), list(measures), labels, units, confidence, "qn", False
    )


def pairs_of(**differences):
    """Return a table of paired values in the variant v, from each measure's differences."""
    parts = [
        pd.DataFrame({"measure": measure, "first": values, "second": 0.0, "difference": values})
        for measure, values in differences.items()
    ]
    pairs = pd.concat(parts).rename_axis("subject").reset_index()
    return pairs.assign(subject=pairs.subject.astype(str), variant="v")


def study_of(**differences):
    """Return the long table of values, and the design, that correspond to `pairs_of`."""
    pairs = pairs_of(**differences)
    values = pairs.melt(["subject", "variant", "measure"], ["first", "second"], "condition")
    values["condition"] = values.condition.map({"first": "eyes_open", "second": "eyes_closed"})
    return values, values[["subject", "condition"]].drop_duplicates().assign(group="")


# The columns that name the comparison of `layout_of`.
OPEN_AND_CLOSED = {"kind": "paired", "first": "eyes_open", "second": "eyes_closed", "within": "all"}


def grouped(sizes, conditions=("x",), measures="a", seed=0, **layout):
    """Return standard normal values, their design and their layout. `sizes` is by group."""
    rows = [
        (f"{group}{number}", condition, group)
        for group, size in sizes.items()
        for number in range(size)
        for condition in conditions
    ]
    design = pd.DataFrame(rows, columns=["subject", "condition", "group"])
    values = design.merge(pd.DataFrame({"measure": list(measures)}), how="cross")
    values = values.assign(variant="v", value=np.random.default_rng(seed).normal(size=len(values)))
    groups = list(sizes) if len(sizes) > 1 else []
    layout = replace(layout_of(measures), conditions=list(conditions), groups=groups, **layout)
    return values, design, layout


def segment_of(x, sfreq=100, **fields):
    """Return a segment of subject s, condition c and variant v, with independent channels."""
    key = {"subject": "s", "condition": "c", "variant": "v"}
    return Segment(x=x, sfreq=sfreq, dependence=ChannelRank(x.shape[-1]), **key | fields)


def texts(notices):
    return [notice.note for notice in notices]


def lines(notices):
    return [notice.line() for notice in notices]


def judge_of(design, layout, primary=(), smallest_effect=None, kept=1.0, **columns):
    """Return a judge whose recordings differ only in the given columns of recordings.tsv.

    `kept` is the share of each recording's ten epochs that was not rejected.
    """
    alike = dict.fromkeys(["core_channels", "interpolated", "dropped"], "")
    alike |= {"channels": ", ".join(CHANNELS), "highpass": np.nan, "lowpass": np.nan}
    alike |= {"stored": "", "trials": np.nan}
    cells = design[["subject", "condition"]]
    epochs = cells.assign(share=kept).merge(pd.DataFrame({"place": range(10)}), how="cross")
    epochs["kept"] = epochs.place < 10 * epochs.share
    epochs["reason"] = np.where(epochs.kept, "", "muscle (Fz)")
    verdict_settings = VerdictSettings(list(primary), smallest_effect, highpass=1, pools=False)
    recordings = cells.assign(**alike | columns)
    return Judge(design, recordings, epochs, layout, verdict_settings, Resampling(1, 1000, 0.95))


def rechecks_of(values, **altered):
    """Return a table of rechecks that repeat `values`, except for those named in `altered`."""
    return pd.concat(altered.get(name, values).assign(analysis=name) for name in RECHECKS)


def verdicts_of(values, design, layout, **settings):
    altered = {name: settings.pop(name) for name in RECHECKS if name in settings}
    judge = judge_of(design, layout, **settings)
    return verdicts_table(values, rechecks_of(values, **altered), judge)
