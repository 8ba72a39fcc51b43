"""The contrast's section."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eeginfo.contrast.exhibits import scatter_name
from eeginfo.contrast.layout import Layout, spoken
from eeginfo.contrast.published import beside_published
from eeginfo.report import methods
from eeginfo.report.parts import (
    Cell,
    Row,
    Section,
    effect_text,
    listed,
    make_picture,
    make_table,
    number,
    plain,
    with_interval,
)
from eeginfo.tsv import read_tsv

TABLES = {
    "effects": "Effect sizes.",
    "wilcoxon": "Wilcoxon signed-rank tests.",
    "ranking": "The absolute effect of measure a less that of measure b.",
    "sample_size": "Subjects needed for 80% power in a paired t test at 0.05.",
    "outliers": "Outlier screening.",
    "all_subjects/effects": "Effect sizes with nobody excluded.",
    "quality": "Each segment's quality.",
}
CHECK_TABLES = {
    "sensitivity": ("sensitivity_flips", "Sign flips when one choice of the analysis is changed."),
    "surrogates": (
        "surrogates",
        "Effects on phase-randomised data, and the part of the real effect that they lack.",
    ),
    "reliability": ("reliability", "ICC(A,1) between the two halves of each segment."),
    "coverage": ("coverage", "Simulated coverage of the intervals."),
}


@dataclass(frozen=True)
class ContrastReport:
    results: Path
    settings: dict[str, Any]
    layout: Layout
    checks: Sequence[str]

    def section(self) -> Section:
        layout = self.layout
        section = Section(f"Contrast: {layout.difference}", layout.simulated)
        effects = [row for row in self._read("effects") if row["estimator"] == "standard"]
        for variant in layout.variants:
            section.findings += self._effects(
                variant, [e for e in effects if e["variant"] == variant]
            )
        self._add_published(section, effects)
        for check in ("sensitivity", "surrogates", "reliability"):
            section.findings += getattr(self, f"_{check}")(effects) if check in self.checks else []

        captions = {
            "figure_1": f"Standard effect sizes, each with its {layout.interval}.",
            "figure_s1": "Robust effect sizes.",
            "figure_s2": "Each subject's difference scores.",
            "figure_spectra": "Power spectra of each variant.",
            **{
                scatter_name(v): f"Every measure against every other, {spoken(v)}."
                for v in layout.variants
            },
        }
        for name in layout.measures if "sensitivity" in self.checks else []:
            captions[f"figure_sensitivity_{name}"] = (
                f"{self._label(name)} under every analysis of the grid."
            )
        section.pictures = [
            make_picture(text, self.results, f"contrast/figures/{name}.png")
            for name, text in captions.items()
        ]
        tables = [*TABLES.items(), *(CHECK_TABLES[check] for check in self.checks)]
        section.tables += [
            make_table(text, f"contrast/{name}.tsv", self._read(name)) for name, text in tables
        ]
        section.methods = methods.contrast(
            self.settings, layout, self._read("recordings"), self._read("outliers")
        )
        return section

    def _read(self, name: str) -> list[dict[str, Any]]:
        return read_tsv(self.results / "contrast" / f"{name}.tsv")

    def _label(self, measure: str) -> str:
        return plain(self.layout.labels[measure])

    def _name(self, row: Row) -> str:
        return f"{self._label(row['measure'])} ({spoken(row['variant'])})"

    def _effects(self, variant: str, effects: Sequence[Row]) -> list[str]:
        title, known = (
            spoken(variant).capitalize(),
            [e for e in effects if not math.isnan(e["estimate"])],
        )
        if not known:
            return [f"{title}: no effect could be computed. The warnings say why."]
        holm = {
            r["measure"]: r["p_holm"] for r in self._read("wilcoxon") if r["variant"] == variant
        }
        sentences = []
        for word, sign in [("higher", 1), ("lower", -1)]:
            if clear := [e for e in known if min(sign * e["ci_low"], sign * e["ci_high"]) > 0]:
                names = listed(self._label(effect["measure"]) for effect in clear)
                verb = "is" if len(clear) == 1 else "are"
                sentences.append(
                    f"{names} {verb} {word} in {spoken(self.layout.conditions[0])}, by the "
                    f"{self.layout.interval}."
                )
        sentences = sentences or [f"no {self.layout.interval} excludes zero."]
        passing = [self._label(e["measure"]) for e in known if holm[e["measure"]] <= 0.05]
        sentences.append(
            f"Significant in the Wilcoxon test after Holm's correction: {listed(passing)}."
        )

        best = max(known, key=lambda effect: abs(effect["estimate"]))
        rivals = [
            row
            for row in self._read("ranking")
            if (row["variant"], row["estimator"]) == (variant, "standard")
            and best["measure"] in (row["measure_a"], row["measure_b"])
        ]
        beaten = [
            self._label(row["measure_a" if row["measure_b"] == best["measure"] else "measure_b"])
            for row in rivals
            if row["p_holm"] <= 0.05
        ]
        verdict = f"beats {listed(beaten)}" if beaten else "is not shown to beat any other measure"
        if rivals:
            label = self._label(best["measure"])
            sentences.append(
                f"{label} has the largest effect, {effect_text(best)}, and after correction "
                f"{verdict}."
            )
        sizes = sorted({int(effect["n"]) for effect in known})
        return [
            f"{title} (n = {' to '.join(map(str, dict.fromkeys([sizes[0], sizes[-1]])))}): "
            f"{' '.join(sentences)}"
        ]

    def _add_published(self, section: Section, effects: list[dict[str, Any]]) -> None:
        if self.layout.simulated:
            section.findings.append(
                "These data are simulated, so no claim of agreement with the published effects "
                "can be made."
            )
        elif compared := list(beside_published(effects, self.layout.conditions)):
            counts = Counter(row["verdict"] for row in compared)
            against = [
                self._name(row) for row in compared if row["verdict"].startswith("disagrees")
            ]
            section.findings.append(
                f"Of {len(compared)} effects set beside those of Darmon et al., "
                f"{counts['agrees']} agree and {len(against)} "
                f"disagree{f': {listed(against)}' if against else ''}. The first table has the "
                "verdict on each."
            )
            rows = [
                {
                    "variant": spoken(row["variant"]),
                    "measure": self._label(row["measure"]),
                    "this run": Cell(
                        effect_text(row), None if math.isnan(row["estimate"]) else row["estimate"]
                    ),
                    "published": Cell(with_interval(*row["published"]), row["published"][0]),
                    "verdict": row["verdict"],
                }
                for row in compared
            ]
            caption = (
                "Beside Darmon et al. (2021), who had 12 subjects at 1024 Hz. Effects agree when "
                "they share a sign, their intervals overlap, and this run excludes zero wherever "
                "the paper does."
            )
            section.tables.append(make_table(caption, "contrast/effects.tsv", rows))

    def _sensitivity(self, effects: Sequence[Row]) -> list[str]:
        points, flips = self._read("sensitivity"), self._read("sensitivity_flips")
        steady, findings = [], []
        for effect in [effect for effect in effects if not math.isnan(effect["estimate"])]:
            key = {name: effect[name] for name in ("variant", "measure")}.items()
            own = [
                p["estimate"] for p in points if p.items() >= key and not math.isnan(p["estimate"])
            ]
            same = sum(estimate * effect["estimate"] > 0 for estimate in own)
            causes = [
                f"{spoken(flip['choice'])} {flip['level']}"
                for flip in flips
                if flip.items() >= key and (flip["flips_study"] or flip["firm_flips"])
            ]
            if same == len(own):
                steady.append(self._name(effect))
            else:
                cause = f", and is flipped by {listed(causes)}" if causes else ""
                findings.append(
                    f"{self._name(effect)} keeps its sign in {same} of {len(own)} analyses{cause}."
                )
        return [
            f"Sensitivity: these keep their sign in every analysis: {listed(steady)}.",
            *findings,
        ]

    def _surrogates(self, effects: Sequence[Row]) -> list[str]:
        clear = {(e["variant"], e["measure"]) for e in effects if e["ci_low"] * e["ci_high"] > 0}
        rows = [
            row for row in self._read("surrogates") if (row["variant"], row["measure"]) in clear
        ]
        kept = {
            "shared": "spectra and cross-spectra",
            "independent": "each channel's spectrum alone",
        }
        return [
            f"Surrogates that keep {text} give this share of the mean difference: "
            + listed(
                f"{self._name(r)} {number(100 * r['explained'], 0)}%"
                for r in rows
                if r["surrogate"] == kind
            )
            + "."
            for kind, text in kept.items()
            if rows
        ]

    def _reliability(self, effects: Sequence[Row]) -> list[str]:
        rows = [
            r
            for r in self._read("reliability")
            if r["condition"] != "difference" and r["icc"] == r["icc"]
        ]
        if not rows:
            return []
        worst, best = (choose(rows, key=lambda row: row["icc"]) for choose in (min, max))
        return [
            f"Between the halves of a segment, the ICC runs from {number(worst['icc'])} for "
            f"{self._name(worst)} to {number(best['icc'])} for {self._name(best)}."
        ]
