# On an untested Snakemake: after any change, move all results aside and make them again.

from eeginfo.cli.lock import exit_unless_writable
from eeginfo.snakemake_ext.fallback import Fallback

exit_unless_writable(RESULTS)
FRESHNESS = Fallback(PLAN, TARGETS, IN_CONDA)
FRESHNESS.trigger_reruns()
# A new dict, since a module's config belongs to the workflow that imports it.
config = config | FRESHNESS.job_config()


rule reset_results:
    input:
        RESULTS / RESET_REQUEST,
    output:
        RESULTS / RESET_MARKER,
    localrule: True
    params:
        plan=PLAN,
        fingerprint=FRESHNESS.fingerprint,
    script:
        "../../scripts/common/reset_results.py"
