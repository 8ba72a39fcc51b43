"""Conditional Granger causality from one VAR model (Barnett and Seth 2015)."""

import numpy as np
from scipy import linalg

from eeginfo.arrays import Floats
from eeginfo.errors import NotComputable
from eeginfo.gaussian.var import VarModel


def granger_causality(model: VarModel) -> Floats:
    """Sources x targets, in nats, with 0 on the diagonal.

    Without a source, the others follow a state-space model whose hidden state is that source's
    past. Its Riccati equation gives their prediction error exactly, where a VAR of the same order
    would not.
    """
    model.check_stable()
    weights, noise, order = model.coefficients, model.noise_covariance, model.order
    causality = np.zeros_like(noise)
    for source in range(model.channels):
        targets = np.arange(model.channels) != source
        transition, observation = np.eye(order, k=-1), weights[:, targets, source].T
        state_noise, cross_noise = np.zeros((order, order)), np.zeros((order, targets.sum()))
        transition[0], state_noise[0, 0], cross_noise[0] = (
            weights[:, source, source],
            noise[source, source],
            noise[source, targets],
        )
        target_noise = noise[np.ix_(targets, targets)]
        try:
            state_error = linalg.solve_discrete_are(
                transition.T, observation.T, state_noise, target_noise, s=cross_noise
            )
        except (linalg.LinAlgError, ValueError) as error:
            raise NotComputable(
                "the VAR model is too near singular; downsample with `resample`"
            ) from error
        causality[source, targets] = np.log1p(
            np.diag(observation @ state_error @ observation.T) / np.diag(target_noise)
        )
    return causality
