import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(Path(workflow.basedir, "workflow")))

from eeginfo.command import scheduling, terminal, warm_jobs
from eeginfo.command.freshness import Freshness
from eeginfo.command.rules import complete_rules
from eeginfo.core import bundle

bundle.share_installation_with_jobs()
PLAN = terminal.plan_or_exit(config, workflow.config_settings)
IN_CONDA = "conda" in map(str, workflow.deployment_settings.deployment_method)
FRESHNESS = Freshness(workflow, PLAN.results, IN_CONDA)
FRESHNESS.enforce(when_idle=lambda: terminal.announce_idle(PLAN, FRESHNESS.stale_files()))


include: "workflow/rules/common/helpers.smk"
include: "workflow/rules/common/cleaning.smk"
include: "workflow/rules/common/recordings.smk"


if PLAN.contrast:

    include: "workflow/rules/contrast/measures.smk"
    include: "workflow/rules/contrast/sources.smk"
    include: "workflow/rules/contrast/statistics.smk"
    include: "workflow/rules/contrast/exhibits.smk"
    include: "workflow/rules/contrast/maps.smk"
    include: "workflow/rules/contrast/checks.smk"


if PLAN.contrast and PLAN.contrast.settings.course:

    include: "workflow/rules/contrast/courses.smk"


if PLAN.triplets:

    include: "workflow/rules/triplets/triplets.smk"


if PLAN.networks:

    include: "workflow/rules/networks/graphs.smk"
    include: "workflow/rules/networks/power.smk"


include: "workflow/rules/common/report.smk"
include: "workflow/rules/common/calibration.smk"


rule all:
    default_target: True
    input:
        RESULTS / "report.html",
        TARGETS,


complete_rules(workflow.rules, RESULTS / "logs")


onstart:
    terminal.announce_start(PLAN)
    scheduling.drop_default_rate_limit(workflow)
    warm_jobs.start_jobs_warm(workflow)


onsuccess:
    terminal.announce_success(PLAN, FRESHNESS.stale_files(), log)


onerror:
    terminal.announce_failure(PLAN, log)
