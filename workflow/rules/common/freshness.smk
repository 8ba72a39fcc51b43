# On the tested Snakemake: give each rule its log, and rerun the jobs whose receipts do not hold.

from eeginfo.snakemake_ext.freshness import Freshness
from eeginfo.snakemake_ext.rules import complete_rules

complete_rules(workflow, RESULTS)
FRESHNESS = Freshness(workflow, RESULTS, IN_CONDA)
FRESHNESS.enforce(when_idle=lambda: terminal.announce_idle(PLAN, FRESHNESS.stale_files()))
