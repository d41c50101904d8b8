"""Which of a node's children are mirror images of one another."""

from emulator.runtime.kernels import inlined
from neac_qap.host.reference.gilmore_lawler.workspace import Workspace


@inlined
def narrow_symmetries(space: Workspace, parent: int) -> None:
    """Keep, for the level below, the symmetries that do not move what was just assigned."""
    holding = space.holding
    for side in range(2):
        assigned = space.free[parent, side, space.path[parent, side]]
        kept = 0
        for k in range(holding[parent, side, -1]):
            symmetry = holding[parent, side, k]
            if space.symmetries.permutations[side, symmetry, assigned] == assigned:
                holding[parent - 1, side, kept] = symmetry
                kept += 1
        holding[parent - 1, side, -1] = kept


@inlined
def find_orbits(space: Workspace, m: int) -> None:
    """Point each free member at an earlier one that a symmetry of the node takes it to, if any."""
    kinds, permutations, _ = space.symmetries
    free = space.free
    for side in range(2):
        for position in range(m):
            member = free[m, side, position]
            lowest = kinds[side, member]
            for k in range(space.holding[m, side, -1]):
                image = permutations[side, space.holding[m, side, k], member]
                lowest = min(lowest, kinds[side, image])
            space.orbits[side, position] = position
            if lowest != member:
                for earlier in range(position):
                    if kinds[side, free[m, side, earlier]] == lowest:
                        space.orbits[side, position] = earlier
                        break
