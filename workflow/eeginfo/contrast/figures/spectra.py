"""Power spectra of each variant, which show what its filters removed."""

import math

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.recordings.source import Variant

DECADES_SHOWN = 9


def spectra_figure(
    spectra: pd.DataFrame, variants: dict[str, Variant], conditions: list[str], simulated: bool
) -> Figure:
    columns = min(len(variants), 2)
    rows = math.ceil(len(variants) / columns)
    width = style.PAGE if columns == 2 else style.COLUMN
    figure = style.new_figure(width, 0.6 + 2.3 * rows, simulated)
    spectra = spectra[spectra["frequency"] > 0]
    # The last bin of a one-sided spectrum holds half the power of its neighbours.
    spectra = spectra[spectra["frequency"] < spectra["frequency"].max()]
    top = 3 * spectra["upper_quartile"].max()
    bottom = max(spectra["lower_quartile"].min() / 2, top / 10**DECADES_SHOWN)

    for panel, variant in enumerate(variants, start=1):
        axes = figure.add_subplot(rows, columns, panel, xscale="log", yscale="log")
        for index, condition in enumerate(conditions):
            curve = spectra[(spectra["variant"] == variant) & (spectra["condition"] == condition)]
            frequency, colour = curve["frequency"], style.colour(index)
            quartiles = curve["lower_quartile"], curve["upper_quartile"]
            axes.fill_between(frequency, *quartiles, color=colour, alpha=0.2, linewidth=0)
            label = style.wrapped(spoken(condition), 1.5)
            axes.plot(
                frequency, curve["median"], linestyle=style.dashes(index), color=colour, label=label
            )
        title = spoken(variant).capitalize()
        if stopband := variants[variant].stopband:
            low, high = stopband
            axes.axvspan(low, high, color="0.92", linewidth=0, zorder=0)
            title += f" (stopband {low:g}–{high:g} Hz)"
        axes.set(xlabel="Frequency (Hz)", ylabel="Power density (µV²/Hz)", ylim=(bottom, top))
        axes.set_title(style.wrapped(title, 3))
        axes.margins(x=0)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        if panel == 1:
            subjects = f"Median and quartiles, n = {spectra['n'].max():.0f}"
            axes.legend(loc="lower left", title=subjects, title_fontsize=7, alignment="left")
    return figure
