"""The note's search, with each cell regenerated from a stored potential."""

from neac_qap.methods.description import Style
from neac_qap.methods.pair_search import pair_method

METHOD = pair_method("streaming", 10, Style("#1f3b5c", "o"), "streaming.asm")
