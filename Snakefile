import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(Path(workflow.basedir, "workflow")))

from eeginfo import bundle
from eeginfo.planning import scheduling, terminal

bundle.share_installation_with_jobs()
PLAN = terminal.plan_or_exit(config, workflow.configfiles)


include: "workflow/rules/common.smk"
include: "workflow/rules/recordings.smk"


if PLAN.contrast:

    include: "workflow/rules/contrast.smk"
    include: "workflow/rules/contrast_exhibits.smk"
    include: "workflow/rules/contrast_checks.smk"


if PLAN.triplets:

    include: "workflow/rules/triplets.smk"


if PLAN.networks:

    include: "workflow/rules/networks.smk"


include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        RESULTS / "report.html",
        TARGETS,


onstart:
    terminal.announce_start(PLAN)
    scheduling.drop_default_rate_limit(workflow)


onsuccess:
    terminal.announce_success(PLAN, TARGETS, workflow.dag_settings.targets)


onerror:
    terminal.announce_failure(PLAN)
