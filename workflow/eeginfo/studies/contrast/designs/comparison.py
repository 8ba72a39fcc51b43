# Only for imports that have not yet moved to eeginfo.inference.comparison.
from eeginfo.inference.comparison import EVERYONE as EVERYONE
from eeginfo.inference.comparison import INTERACTION as INTERACTION
from eeginfo.inference.comparison import KEY as KEY
from eeginfo.inference.comparison import PAIRED as PAIRED
from eeginfo.inference.comparison import Comparison as Comparison
from eeginfo.inference.comparison import Factors as Factors
from eeginfo.inference.comparison import comparisons_of as comparisons_of
from eeginfo.inference.comparison import smallest_p

least_p = smallest_p
