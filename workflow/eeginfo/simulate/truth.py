"""What the measures would give on an endless, unfiltered record of a simulated process."""

from eeginfo.gaussian.complexity import complexity_of_covariance
from eeginfo.gaussian.synergy import synergy_of_model
from eeginfo.gaussian.var import VarModel


def true_values(model: VarModel) -> dict[str, float]:
    return {
        "bic_order": model.order,
        "c_n": complexity_of_covariance(model.covariance()),
        "psi_p1": synergy_of_model(model, [1]),
        "psi_bic": synergy_of_model(model),
        "psi_bic_lag": synergy_of_model(model, [model.order]),
    }
