"""Runs before each program on Linux, so that a viewer or browser that it opens does not load this folder's Qt."""

import os

# The loader has read the variable by now; only child processes would still see it.
if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", ""):
    os.environ["LD_LIBRARY_PATH"] = original
else:
    os.environ.pop("LD_LIBRARY_PATH", None)
