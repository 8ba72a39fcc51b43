"""Find measure files and read what they declare.

Files are parsed, not imported: a measure may need packages that only its own environment has.
"""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eeginfo.core import bundle
from eeginfo.errors import InputError, Problem

BUILT_IN = bundle.LIBRARY / "measures"
NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_-]*"
DECLARATIONS: dict[str, type] = {
    "LABEL": str,
    "UNIT": str,
    "CONDA_ENV": str,
    "POOLS": str,
    "NEEDS_FULL_RANK": bool,
    "STUDY_SETTINGS": list,
    "SEGMENT_SETTINGS": list,
    "PER_CHANNEL": bool,
    "FROM_SPECTRUM": bool,
    "HAS_FLOOR": bool,
    "TAKES_AVERAGE": bool,
    "IS_LINEAR": bool,
    "BAND_HZ": list,
    "ALWAYS_POOLS": bool,
    "DEPENDS_ON_UNITS": bool,
    "DEPENDS_ON_OFFSET": bool,
    "DEPENDS_ON_ORDER": bool,
}
DOCSTRING_HEADINGS = ("Formula: ", "Sign: ", "Reference: ")
SEGMENT_SETTINGS = ("channels", "passband", "stopbands", "filter_order", "baseline")


@dataclass(frozen=True)
class Measure:
    """`parameters` are the arguments of `compute` after x and sfreq; None if it takes any."""

    path: Path
    label: str
    unit: str
    conda_env: Path | None
    needs_full_rank: bool
    pools: str
    study_settings: list[str]
    parameters: list[str] | None
    required_parameters: list[str]
    segment_settings: list[str]
    per_channel: bool
    from_spectrum: bool
    has_floor: bool
    takes_average: bool
    is_linear: bool
    always_pools: bool
    band: list[float]
    depends_on: list[str]
    docstring: str

    @property
    def takes_core(self) -> bool:
        """Whether it is a measure of all channels together."""
        return self.needs_full_rank or not self.per_channel

    @property
    def parts(self) -> dict[str, str]:
        """The docstring's summary, and each paragraph that has a known heading."""
        summary, *paragraphs = (" ".join(text.split()) for text in self.docstring.split("\n\n"))
        named = dict(
            text.split(": ", 1) for text in paragraphs if text.startswith(DOCSTRING_HEADINGS)
        )
        return {"Summary": summary, **named}

    @property
    def meaning(self) -> str:
        """The summary, and the first sentence on the sign."""
        sign = re.split(r"(?<=\.) ", self.parts.get("Sign", ""))[0]
        return f"{self.parts['Summary']} {sign}".strip()

    @property
    def is_built_in(self) -> bool:
        return self.path.parent == BUILT_IN.resolve()


def find_measures(folders: Sequence[Path]) -> dict[str, list[Path]]:
    """The files of each name. A file that starts with _ is a helper."""
    found: dict[str, list[Path]] = {}
    for folder in dict.fromkeys(folder.resolve() for folder in [BUILT_IN, *folders]):
        for path in sorted(folder.glob("*.py")):
            if re.fullmatch(NAME_PATTERN, path.stem):
                found.setdefault(path.stem, []).append(path)
    return found


def describe_measure(path: Path) -> Measure:
    try:
        module = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError) as error:
        raise InputError(
            Problem("bad_python", f"this is not valid Python: {error}.", place=str(path))
        ) from error
    declared = _read_declarations(path, module)

    functions = [n for n in module.body if isinstance(n, ast.FunctionDef) and n.name == "compute"]
    arguments = functions[-1].args if functions else None
    positional = [a.arg for a in arguments.posonlyargs + arguments.args] if arguments else []
    if arguments is None or len(positional) < 2:
        raise InputError(
            Problem(
                "no_compute",
                "a measure needs `def compute(x, sfreq)` at its top level.",
                place=str(path),
            )
        )
    keywords = dict(zip((a.arg for a in arguments.kwonlyargs), arguments.kw_defaults, strict=True))
    required = positional[2 : len(positional) - len(arguments.defaults)]
    required += [name for name, default in keywords.items() if default is None]

    for name in ("LABEL", "UNIT"):
        if "$" in declared.get(name, "") and path.parent != BUILT_IN:
            _check_math(path, name, declared[name])
    if declared.get("POOLS", "samples") not in ("samples", "epochs"):
        raise InputError(
            Problem(
                "bad_pools",
                f'POOLS must be "samples" or "epochs", not {declared["POOLS"]!r}.',
                place=str(path),
            )
        )
    segment_settings = declared.get("SEGMENT_SETTINGS", [])
    if declared.get("TAKES_AVERAGE") and "baseline" in [*positional, *keywords]:
        segment_settings = list(dict.fromkeys([*segment_settings, "baseline"]))
    if unknown := [name for name in segment_settings if name not in SEGMENT_SETTINGS]:
        raise InputError(
            Problem(
                "bad_segment_setting",
                f"SEGMENT_SETTINGS names {unknown[0]!r}.",
                f"The choices are: {', '.join(SEGMENT_SETTINGS)}.",
                place=str(path),
            )
        )
    conda_env = path.parent / declared["CONDA_ENV"] if "CONDA_ENV" in declared else None
    if conda_env and not conda_env.is_file():
        raise InputError(
            Problem(
                "no_conda_env",
                f"CONDA_ENV names {conda_env}, which does not exist.",
                place=str(path),
            )
        )
    return Measure(
        path=path,
        label=declared.get("LABEL", path.stem),
        unit=declared.get("UNIT", ""),
        conda_env=conda_env,
        needs_full_rank=declared.get("NEEDS_FULL_RANK", False),
        pools=declared.get("POOLS", ""),
        study_settings=declared.get("STUDY_SETTINGS", []),
        parameters=None if arguments.kwarg else [*positional[2:], *keywords],
        required_parameters=[name for name in required if name not in segment_settings],
        segment_settings=segment_settings,
        per_channel=declared.get("PER_CHANNEL", False),
        from_spectrum=declared.get("FROM_SPECTRUM", False),
        has_floor=declared.get("HAS_FLOOR", False),
        takes_average=declared.get("TAKES_AVERAGE", False),
        is_linear=declared.get("IS_LINEAR", False),
        always_pools=declared.get("ALWAYS_POOLS", False),
        band=declared.get("BAND_HZ", []),
        depends_on=[
            name
            for name in ("units", "offset", "order")
            if declared.get(f"DEPENDS_ON_{name.upper()}")
        ],
        docstring=ast.get_docstring(module) or "",
    )


def _check_math(path: Path, name: str, text: str) -> None:
    if not text.isprintable():  # "$\alpha$" holds a bell, and "$\tau$" a tab
        raise InputError(
            Problem(
                "control_character",
                f"{name} holds a control character.",
                "Put r before its quotes.",
                place=str(path),
            )
        )
    from matplotlib.mathtext import MathTextParser  # slow to import

    try:
        MathTextParser("path").parse(text)
    except ValueError as error:
        reason = str(error).strip().splitlines()[-1].partition(": ")[2].partition("  (at")[0]
        raise InputError(
            Problem(
                "bad_math",
                f"the math in {name} = {text!r} cannot be drawn ({reason}).",
                'Correct it, and put r before the quotes, as in r"$\\alpha$".',
                place=str(path),
            )
        ) from error


def _read_declarations(path: Path, module: ast.Module) -> dict[str, Any]:
    declared = {}
    for statement in module.body:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=node)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as node)
            ) if name in DECLARATIONS:
                try:
                    declared[name] = ast.literal_eval(node)
                except ValueError:
                    declared[name] = None
                if not isinstance(declared[name], DECLARATIONS[name]):
                    raise InputError(
                        Problem(
                            "not_a_literal",
                            f"{name} must be a literal {DECLARATIONS[name].__name__}, since the "
                            "file is read without being run.",
                            place=f"{path}, line {statement.lineno}",
                        )
                    )
    return declared
