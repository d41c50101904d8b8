"""The note's search, with every cell stored as Gavett and Plyter stored it."""

from neac_qap.methods.description import Style
from neac_qap.methods.pair_search import pair_method

METHOD = pair_method("full-matrix", 20, Style("#c8842a", "s"), "full_matrix.asm")
