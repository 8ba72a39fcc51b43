from eeginfo.stats.multicomp import holm as holm
