"""The cleaning steps, in the order in which they are fitted and applied.

To add one, write a module as `step.Step` describes and list it here. Then give its `NAME` a field
in `CleaningSettings` and a key under `cleaning` in the config's schema.

The report imports these modules in an environment without SciPy and MNE, so they and their
helpers import those two only inside functions.
"""

from eeginfo.recordings.cleaning.step import Step
from eeginfo.recordings.cleaning.steps import bad_channels, eyes, ica, line_noise, rejection

STEPS: list[Step] = [bad_channels, ica, eyes, line_noise, rejection]
