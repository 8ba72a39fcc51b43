"""The report's tables, summary and Methods sentences on a study's manual decisions."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.publishing.report_elements import Section, counted, make_table
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.decisions import DROP, KEEP
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.quality.decided import PARTNER, lost_recordings

FILE = ["subject", "condition", "path"]
COSTS_CAPTION = "What the manual decisions did. Channels count once in each recording."
ROWS_CAPTION = "Each manual decision, with each recording that it concerns."


def add_decisions(section: Section, results: Path, study: str, sides: pd.DataFrame) -> None:
    """Add what decided.tsv holds to the section. Without decisions, nothing is added.

    `sides` lists what is compared, by its group and, if there are several, its condition.
    """
    decided = read_table(results / study / "decided.tsv")
    if decided.empty:
        return
    recordings = read_table(results / study / "recordings.tsv")
    text = " ".join(decisions_sentences(decided, recordings))
    section.methods += f" {text}"
    section.findings.append(text)
    section.brief += ["", text]
    source = f"{study}/decided.tsv"
    section.tables.append(make_table(COSTS_CAPTION, source, costs_table(decided, sides)))
    section.quality.append(make_table(ROWS_CAPTION, source, decided))


def costs_table(decided: pd.DataFrame, sides: pd.DataFrame) -> pd.DataFrame:
    """Count what was dropped and kept on each side, leaving out the columns of zeros."""
    rows = []
    for names in sides.drop_duplicates().to_dict("records"):
        side = where(decided, **names)
        lost = pd.concat([lost_recordings(side), where(side, kind=PARTNER)])
        dropped, kept = where(side, action=DROP), where(side, action=KEEP)
        row = {
            "side": ", ".join(spaced(name) for name in names.values() if name) or "all",
            "subjects_lost": _count_lost_subjects(side),
            "recordings_lost": len(lost),
            "subjects_kept": where(kept, kind="subject")["subject"].nunique(),
            "recordings_kept": len(where(kept, kind="recording")),
        }
        for kind in ("channel", "span", "component"):
            row[f"{kind}s_dropped"] = len(where(dropped, kind=kind))
            row[f"{kind}s_kept"] = len(where(kept, kind=kind))
        row |= {"epochs_dropped": dropped["epochs"].sum(), "epochs_spared": kept["overruled"].sum()}
        rows.append(row)
    table = pd.DataFrame(rows)
    return table.loc[:, table.ne(0).any()]


def decisions_sentences(decided: pd.DataFrame, recordings: pd.DataFrame) -> Iterator[str]:
    """Count the decisions, given decided.tsv and recordings.tsv.

    They claim nothing about how the researcher decided, which the program cannot know.
    """
    noun = "trial" if recordings["span_start"].notna().any() else "epoch"
    by_action = {
        "Manual decisions {}.": [
            *_dropped_recordings(decided),
            *_dropped_channels(where(decided, kind="channel", action=DROP), recordings),
            *_dropped_spans(where(decided, kind="span", action=DROP), noun),
            *_components("removed", where(decided, kind="component", action=DROP)),
        ],
        "Whatever the automatic criteria found, manual decisions {}.": list(_kept(decided, noun)),
    }
    for sentence, clauses in by_action.items():
        if clauses:
            *others, last = clauses
            yield sentence.format(f"{'; '.join(others)}; and {last}" if others else last)


def _dropped_recordings(decided: pd.DataFrame) -> Iterator[str]:
    lost, partners = lost_recordings(decided), where(decided, kind=PARTNER)
    if lost.empty:
        return
    text = f"excluded {counted(len(lost), 'recording')}"
    if len(partners):
        pronoun = "it" if len(lost) == 1 else "them"
        text += f", and with {pronoun} {len(partners):,} of the other condition"
    if n_subjects := _count_lost_subjects(decided):
        text += f", which left out {counted(n_subjects, 'subject')}"
    yield text


def _count_lost_subjects(decided: pd.DataFrame) -> int:
    return where(decided, subject_lost=True)["subject"].nunique()


def _dropped_channels(rows: pd.DataFrame, recordings: pd.DataFrame) -> Iterator[str]:
    files = rows.merge(recordings.drop_duplicates(FILE), on=FILE)
    n_analysed = sum(
        channel_key(name) in map(channel_key, f"{interpolated}, {dropped}".split(", "))
        for name, interpolated, dropped in files[["about", "interpolated", "dropped"]].to_numpy()
    )
    share = "" if n_analysed == len(rows) else f" ({n_analysed:,} among the analysed channels)"
    for clause in _in_recordings("marked as bad", "channel", rows):
        yield clause + share


def _dropped_spans(rows: pd.DataFrame, noun: str) -> Iterator[str]:
    if len(rows):
        epochs = rows["epochs"].sum()
        rejected = f", which rejected {counted(epochs, noun)}" if epochs else ""
        yield f"left out {_spans(rows)}{rejected}"


def _kept(decided: pd.DataFrame, noun: str) -> Iterator[str]:
    kept = where(decided, action=KEEP)
    whole = {
        "subject": where(kept, kind="subject")["subject"].nunique(),
        "recording": len(where(kept, kind="recording")),
    }
    if any(whole.values()):
        yield f"retained {join_and(counted(n, kind) for kind, n in whole.items() if n)}"
    yield from _in_recordings("marked as good", "channel", where(kept, kind="channel"))
    spans = where(kept, kind="span")
    if len(spans):
        text = f"retained {_spans(spans)}"
        if overruled := spans["overruled"].sum():
            text += f", which spared {counted(overruled, noun)} that those criteria rejected"
        yield text
    yield from _components("retained", where(kept, kind="component"))


def _spans(rows: pd.DataFrame) -> str:
    """Count spans once for each file, though it may serve several conditions."""
    spans = rows.drop_duplicates(["subject", "path", "about"])
    return f"{counted(len(spans), 'span')} of {counted(spans['path'].nunique(), 'file')}"


def _components(verb: str, rows: pd.DataFrame) -> Iterator[str]:
    """Count components, and say how if one ICA may serve several of the recordings."""
    repeats = rows.duplicated(["subject", "about"]).any()
    for clause in _in_recordings(verb, "ICA component", rows):
        yield clause + (", counting a component once in each" if repeats else "")


def _in_recordings(verb: str, noun: str, rows: pd.DataFrame) -> Iterator[str]:
    if len(rows):
        files = len(rows.drop_duplicates(FILE))
        total = "a total of " if files > 1 else ""
        yield f"{verb} {total}{counted(len(rows), noun)} in {counted(files, 'recording')}"
