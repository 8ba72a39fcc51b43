"""Conditional Granger causality from one VAR model (Barnett and Seth 2015)."""

import numpy as np
from scipy import linalg

from eeginfo.arrays import Floats
from eeginfo.errors import NotComputable
from eeginfo.gaussian.var import VarModel


def granger_causality(model: VarModel) -> Floats:
    """Return conditional Granger causality in nats: sources x targets, with 0 on the diagonal.

    With a source omitted, the other channels follow a state-space model whose hidden state is that
    source's past. Its Riccati equation gives their prediction error exactly, which a reduced VAR of
    the same order would not.
    """
    model.check_stable()
    weights, noise, order = model.coefficients, model.noise_covariance, model.order
    causality = np.zeros_like(noise)
    for source in range(model.channels):
        targets = np.arange(model.channels) != source
        transition = np.eye(order, k=-1)
        transition[0] = weights[:, source, source]
        observation = weights[:, targets, source].T
        state_noise = np.zeros((order, order))
        state_noise[0, 0] = noise[source, source]
        cross_noise = np.zeros((order, targets.sum()))
        cross_noise[0] = noise[source, targets]
        target_noise = noise[np.ix_(targets, targets)]
        try:
            state_error = linalg.solve_discrete_are(
                transition.T, observation.T, state_noise, target_noise, s=cross_noise
            )
        except (linalg.LinAlgError, ValueError) as error:
            raise NotComputable(
                "the VAR model is too near singular; downsample with `resample`"
            ) from error
        added_variance = np.diag(observation @ state_error @ observation.T)
        causality[source, targets] = np.log1p(added_variance / np.diag(target_noise))
    return causality
