"""The dictionaries of the derivative's columns, with BIDS' keys."""

from typing import Any

from eeginfo.studies.networks import METHOD_NAMES

Columns = dict[str, dict[str, Any]]


def _column(description: str, unit: str = "", **levels: str) -> dict[str, Any]:
    entry: dict[str, Any] = {"Description": description}
    if unit:
        entry["Units"] = unit
    if levels:
        entry["Levels"] = levels
    return entry


DECIDED_BY = _column(
    "Who found it bad.", manual="The researcher, in a sheet of decisions", automatic="The program"
)
COMMON: Columns = {
    "participant_id": _column("The subject's BIDS label."),
    "subject": _column("The subject's name in the study."),
    "study": _column("The analysis: contrast, networks or triplets."),
    "condition": _column("The condition's name in the study."),
    "variant": _column("The version of the data. Each has its own epochs; see descriptions.tsv."),
    "channel": _column("The channel's name."),
    "band": _column("The frequency band's name."),
    "note": _column("Why there is no value, or a warning about it."),
}
PARTICIPANTS = COMMON | {
    "group": _column("The subject's group."),
    "excluded": _column("Whether the outlier screen left the subject out of the statistics."),
}
DESCRIPTIONS = COMMON | {
    "desc_id": _column("The entity `desc` of a file's name."),
    "description": _column("What the epochs with this entity are."),
}
RECORDINGS = COMMON | {
    "source": _column("The end of the path of the file that the epochs were cut from."),
    "filename": _column("The file of epochs, relative to this table."),
    "epochs": _column("The number of epochs in that file."),
    "status": _column(
        "What became of the recording.",
        analysed="Its epochs were measured",
        excluded="Its epochs were measured, but the outlier screen left the subject out",
        dropped="It was not analysed, and has no file",
        unused="It gave no epoch, and has no file. The subject's other files were analysed",
    ),
    "reason": _column("Why it has no file."),
    "decided_by": DECIDED_BY,
}
CHANNELS: Columns = {
    "name": _column("The channel's name in the FIF file, which can hold only ASCII."),
    "type": _column("The channel's type."),
    "units": _column("The unit of its samples."),
    "status": _column("The quality of the recorded signal.", good="Usable", bad="Not usable"),
    "status_description": _column("What was done about a bad channel, and why it is bad."),
    "handling": _column(
        "What the FIF file holds of the channel.",
        kept="Its cleaned signal",
        interpolated="An interpolation from the good channels",
        dropped="Nothing",
    ),
    "decided_by": DECIDED_BY,
    "core": _column("Whether measures of several channels use it."),
    "label": _column("The channel's name in the study and in the tables of values."),
}

_MEASURED = COMMON | {
    "measure": _column("The measure."),
    "value": _column("The measure's value, in the unit that `measure` gives for it."),
}
_PATH = "A path's length is the sum of 1 / weight over its edges."
_SIGNIFICANT = "interaction information, summed over the electrode's significant"
VALUES: dict[str, Columns] = {
    "measures": _MEASURED
    | {
        "exact": _column("False for a bound, or for an estimate by sampling."),
        "standard_error": _column("The standard error of an estimate by sampling."),
        "epochs": _column("The number of epochs that went into the value."),
    },
    "channel_values": _MEASURED,
    "epoch_values": _MEASURED
    | {"epoch": _column("Counts the kept epochs from 1, through the files of recordings.tsv.")},
    "recording_values": _MEASURED
    | {
        "source": RECORDINGS["source"],
        "recording": _column("Tells apart a subject's rows of the sheet, also within one file."),
        "start": _column("The start of the recording's first clean epoch in that file.", "s"),
        "epochs": _column("The number of epochs that went into the value."),
    },
    "metrics": COMMON
    | {
        "method": _column("The measure of connectivity.", **METHOD_NAMES),
        "filter": _column(
            "Which edges the graph keeps.",
            full="All",
            omst="Those of orthogonal minimum spanning trees",
            mst="Those of the minimum spanning tree",
        ),
        "diameter": _column(f"The longest of all shortest paths. {_PATH}"),
        "eccentricity": _column("The mean over channels of their longest shortest path."),
        "radius": _column("The smallest eccentricity of any channel."),
        "efficiency": _column("Global efficiency: the mean of 1 / shortest path over all pairs."),
        "trees": _column("The number of spanning trees that the filter kept."),
    },
    "power": COMMON
    | {"relative_power": _column("Welch power in the band, over that in all bands.", "share")},
    "electrodes": COMMON
    | {
        "estimator": _column("The estimator of information."),
        "redundancy": _column(f"The {_SIGNIFICANT} positive triplets.", "bit"),
        "synergy": _column(f"The absolute {_SIGNIFICANT} negative triplets.", "bit"),
        "entropy": _column("The entropy of the electrode's signal.", "bit"),
        "lsi": _column("The mean absolute correlation with the neighbouring electrodes."),
        "degree": _column("The weighted degree in the graph of mutual information."),
        "betweenness": _column("The betweenness in that graph, with 1 / weight as length."),
        "clustering": _column("The weighted clustering coefficient in that graph."),
        "row": _column("The electrode's row on the grid."),
        "column": _column("The electrode's column on the grid."),
    },
}
