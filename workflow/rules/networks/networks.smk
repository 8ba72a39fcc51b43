# The networks study: whether groups differ in their connectivity graphs and spectra.

NETWORKS = STUDIES["networks"]
NETWORKS_OUT = RESULTS / "networks"


include: "graphs.smk"
include: "confounds.smk"
include: "effects.smk"
include: "power.smk"
include: "figures.smk"
