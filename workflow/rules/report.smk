# One page for the whole run, and the record of what it was made from.

from eeginfo.planning import provenance

IN_CONDA = any(str(method) == "conda" for method in workflow.deployment_settings.deployment_method)


rule record_provenance:
    input:
        expand(str(CHECKED), study=STUDIES),
    output:
        RESULTS / "provenance.json",
    log:
        LOGS / "record_provenance.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(60),
    params:
        config=provenance.settings_used(PLAN),
        versions=provenance.versions(IN_CONDA),
        measure_code=provenance.measure_digests(PLAN),
        paths=verbatim(provenance.input_paths(PLAN)),
        sheets=provenance.sheet_digests(PLAN),
        code=script_digest("record_provenance"),
    script:
        "../scripts/record_provenance.py"


rule write_report:
    input:
        results=TARGETS,
        provenance=RESULTS / "provenance.json",
        template=bundle.LIBRARY / "report" / "page.html",
    output:
        report(str(RESULTS / "report.html"), category="Report"),
    log:
        LOGS / "write_report.log",
    conda:
        "../../envs/figures.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    params:
        studies=REPORT_NEEDS,
        warnings=verbatim(PLAN.warnings),
        code=script_digest("write_report"),
    script:
        "../scripts/write_report.py"
