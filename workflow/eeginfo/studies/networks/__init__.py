"""Group differences in connectivity graphs and spectra (Dimitriadis et al.)."""

CLASSIFIER_NAMES = {"knn": "k-NN", "linear_svm": "Linear SVM", "rbf_svm": "RBF SVM"}
METHOD_NAMES = {
    "pli": "Phase lag index",
    "smi": "Symbolic mutual information",
    "coherence": "Magnitude coherence",
    "dwpli": "Debiased weighted phase lag index",
    "envelope_correlation": "Orthogonalised amplitude envelope correlation",
    "phi_r": "Revised integrated information",
    "phiid_redundancy": "Redundancy in the integrated information decomposition",
    "phiid_synergy": "Synergy in the integrated information decomposition",
    "wsmi": "Weighted symbolic mutual information",
}
