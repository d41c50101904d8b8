"""The note's search, with each cell summed from the differences B_ij, as the note sums it."""

from neac_qap.methods.description import Style
from neac_qap.methods.pair_search import pair_method

METHOD = pair_method("differences", 15, Style("#b0413e", "X"), "differences.asm")
