"""Write a comparison's folder, and replace nothing but the files of an earlier comparison."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from eeginfo.comparison.runs import holds_results
from eeginfo.comparison.tables import ComparedRuns
from eeginfo.comparison.views import View, is_simulated, views_of
from eeginfo.core.files import write_text
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.publishing.report_elements import Picture, make_picture
from eeginfo.studies.registry import STUDIES

REPORT = "report.html"
FILES = [
    *("runs.tsv", "effects.tsv", "pooled.tsv", "settings.tsv"),
    *("warnings.txt", "warnings.json", REPORT),
]
FIGURES = "figures"
FIGURE_FILE = re.compile(rf"{FIGURES}/forest_\d+\.(png|pdf)")
# Lists the files that a comparison wrote, and that the next may therefore replace.
MANIFEST = ".eeginfo-comparison"


def check_folder(out: str | Path) -> Path:
    """Return the folder, or raise if a comparison cannot be written there without harm."""
    folder = Path(out).expanduser()
    for path in (folder / FIGURES, folder, *folder.parents):
        if os.path.lexists(path) and not path.is_dir():
            cause = f"{path} cannot be a folder, since a file has its name."
            raise InputError(Problem("out_is_file", cause, "Choose another with `out`."))
    is_study = folder.resolve().name in STUDIES and holds_results(folder.resolve().parent)
    if is_study or holds_results(folder):
        cause = f"{out} holds a run's results, which the comparison would overwrite."
        raise InputError(Problem("out_has_results", cause, "Choose another folder with `out`."))
    _check_free(folder, FILES)
    return folder


def write_comparison(compared: ComparedRuns, folder: Path) -> None:
    """Write the tables, the forest plots and the report, in place of any earlier comparison."""
    # Slow to import, and needless for a comparison that is not written.
    from eeginfo.comparison.forest_plot import pages
    from eeginfo.comparison.page import comparison_page

    views = views_of(compared)
    count = sum(len(pages(view)) for view in views)
    figures = [
        f"{FIGURES}/forest_{n}.{kind}" for n in range(1, count + 1) for kind in ("png", "pdf")
    ]
    _check_free(folder, [*FILES, *figures])
    # All go first, so that an interrupted comparison never leaves a mixture of two.
    for name in _own_files(folder):
        (folder / name).unlink(missing_ok=True)
    (folder / FIGURES).mkdir(parents=True, exist_ok=True)
    write_text(folder / MANIFEST, "".join(f"{name}\n" for name in (*FILES, *figures)))
    compared.write(folder)
    pictures = _draw(views, is_simulated(compared), folder)
    write_text(folder / REPORT, comparison_page(compared, views, pictures))


def _draw(views: Sequence[View], simulated: bool, folder: Path) -> list[list[Picture]]:
    from eeginfo.comparison.forest_plot import caption, forest_plot, pages
    from eeginfo.publishing.style import save

    pictures: list[list[Picture]] = []
    for view in views:
        pictures.append([])
        for effects in pages(view):
            name = f"forest_{sum(map(len, pictures)) + 1}"
            save(forest_plot(view, effects, simulated), folder / FIGURES, name)
            text = f"Forest plot: {view.title}. {caption(effects)}"
            pictures[-1].append(make_picture(text, folder, f"{FIGURES}/{name}.png"))
    return pictures


def _own_files(folder: Path) -> set[str]:
    if not (folder / MANIFEST).is_file():
        return set()
    listed = (folder / MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines()
    is_ours = (name for name in listed if name in FILES or FIGURE_FILE.fullmatch(name))
    return {name for name in is_ours if not (folder / name).is_dir()}


def _check_free(folder: Path, names: Sequence[str]) -> None:
    own = _own_files(folder)
    if foreign := [name for name in names if name not in own and os.path.lexists(folder / name)]:
        cause = f"{folder} has {shorten(foreign)}, which no comparison wrote."
        fix = "Nothing was overwritten. Choose another folder with `out`."
        raise InputError(Problem("out_has_files", cause, fix))
