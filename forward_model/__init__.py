"""The forward analysis: design, hazard, response, demand, damage, loss.

>>> from forward_model import assess
>>> round(assess({"example": "bridge"}).period, 2)
1.33
"""

import lazy_loader

# The names are in __init__.pyi. Each is imported on first use, so that a job starts quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
