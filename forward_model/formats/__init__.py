"""Readers of the files that engineers already have. A file's format is found from its content.

Each takes paths, folders, zips or `Upload`s, and raises InputError naming the file and the line.
"""

import lazy_loader

# The names are in __init__.pyi. Each is imported on first use, so that a job starts quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
