# One page for the whole run, and the record of what it was made from.

from eeginfo.command import provenance

IN_CONDA = any(str(method) == "conda" for method in workflow.deployment_settings.deployment_method)


rule record_provenance:
    input:
        expand(str(CHECKED), study=STUDIES),
    output:
        RESULTS / "provenance.json",
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=60),
    params:
        config=provenance.settings_used(PLAN),
        versions=provenance.versions(IN_CONDA),
        measure_code=provenance.measure_digests(PLAN),
        paths=verbatim(provenance.input_paths(PLAN)),
        sheets=provenance.sheet_digests(PLAN),
    script:
        "../../scripts/common/record_provenance.py"


rule write_report:
    input:
        results=TARGETS,
        provenance=RESULTS / "provenance.json",
        template=bundle.LIBRARY / "command" / "report.html",
    output:
        report(str(RESULTS / "report.html"), category="Report"),
    conda:
        "../../../envs/figures.yaml"
    resources:
        **needs(minutes=10),
    params:
        outlines=OUTLINES,
        warnings=verbatim(PLAN.warnings),
    script:
        "../../scripts/common/write_report.py"
