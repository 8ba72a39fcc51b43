"""Group differences in connectivity graphs and spectra (Dimitriadis et al.)."""

CLASSIFIER_NAMES = {"knn": "k-NN", "linear_svm": "Linear SVM", "rbf_svm": "RBF SVM"}
