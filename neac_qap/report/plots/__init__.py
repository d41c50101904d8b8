"""Plots. They use no pyplot and no back end, and do not depend on the user's settings."""

import os
import sys
from contextlib import suppress

# matplotlib cannot be imported while MPLBACKEND names a back end that is not installed, as it may
# in a command that a notebook has started. A valid choice is still passed on, for the caller.
if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
