"""The scenarios of all studies. A test joins through the `scenarios` of its own study."""

from eeginfo.contrast import calibration as contrast
from eeginfo.networks import calibration as networks
from eeginfo.triplets import calibration as triplets

SCENARIOS = {
    "contrast": contrast.scenarios,
    "triplets": triplets.scenarios,
    "networks": networks.scenarios,
}
