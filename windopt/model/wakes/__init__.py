"""Wake models, one to a file. A class with a `key` is known to scenario files and run folders."""

from windopt.model.common.plug_in import import_all
from windopt.model.wakes.base import WAKES

import_all(__name__, __path__)
BUILT_IN_WAKES = dict(WAKES)  # WAKES also gains the classes that a user defines later
