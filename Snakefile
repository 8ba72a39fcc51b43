include: "workflow/Snakefile"


# Snakemake ignores the `default_target` of an included file.
if IN_FALLBACK:

    rule default:
        default_target: True
        input:
            rules.all.input,

else:
    workflow.default_target = "all"
