"""Branch and bound with the Gilmore–Lawler bound.

- `search` runs one search in rounds, and shares it among threads.
- `branching` is the compiled depth-first loop, which chooses how to branch.
- `bound` builds a child's matrices from its parent's, and computes its bound.
- `orbits` finds the children that are mirror images of one another.
- `workspace` holds one thread's arrays.
- `stacks` moves open nodes into and out of a workspace's stack.
- `tree_size` estimates how much work is left.
"""
