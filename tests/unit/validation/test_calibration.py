from dataclasses import replace

import pytest
from scipy import stats

from eeginfo.publishing.tsv import table_of
from eeginfo.stats.calibration import Rate, null, simulate
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.registry import STUDIES
from eeginfo.validation.contrast.verdicts import SCENARIOS
from support import planned_rules, snakemake, write_cohort

SMALLER = 20


@pytest.mark.simulation
@pytest.mark.parametrize("study", STUDIES)
def test_every_test_holds_its_level_and_finds_what_is_planted(study):
    scenarios = STUDIES[study].simulations.load()
    small = (
        replace(scenario, simulations=scenario.simulations // SMALLER) for scenario in scenarios()
    )
    rates = table_of(Rate, (rate for scenario in small for rate in simulate(scenario, 1)))
    rates["found"] = (rates.rate * rates.simulations).round()
    assert not rates.duplicated(["test", "case"]).any()

    # Each case alone, and a test's cases together, where a small excess shows.
    promised = rates.dropna(subset="target")
    pooled = promised.groupby(["test", "target"])[["found", "simulations"]].sum().reset_index()
    for rows in (promised, pooled):
        too_many = rows.found > stats.binom.ppf(0.999, rows.simulations, rows.target)
        assert not too_many.any(), rows[too_many].to_string()

    # Coverage has no finding, and a resection's three places count as one test.
    rates = rates[~rates.test.str.startswith("coverage")]
    for test, rows in rates.groupby(rates.test.str.split(", ").str[:2].str.join(", ")):
        assert rows.query("truth == 'null'").case.nunique() >= 2, test
        planted = rows.query("truth == 'planted'")
        assert stats.binom.sf(planted.found - 1, planted.simulations, LEVEL).min() < 0.01, test


def test_a_rate_and_its_error_are_those_of_a_coin():
    coins = null("coin", "fair", lambda rng: {"heads": rng.random() < 0.5, "edge": False}, 10_000)
    heads, edge = simulate(coins, 1)
    assert (heads.test, edge.test, edge.rate) == ("coin, heads", "coin, edge", 0)
    assert heads.rate == pytest.approx(0.5, abs=0.015)
    assert heads.standard_error == pytest.approx(0.005, rel=0.01)


def test_the_target_covers_the_studies_that_are_not_configured(tmp_path):
    output = snakemake(tmp_path, "--dry-run", "calibration", config=write_cohort(tmp_path))
    assert sorted(planned_rules(output)) == [
        "calibration",
        *["simulate_calibration"] * 3,
        *["simulate_verdicts"] * (len(SCENARIOS) + 2),
        "tabulate_calibration",
    ]
