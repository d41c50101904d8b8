; What the solvers punch. A record is a tag and its fields. Checkpoints carry their own program,
; so a tag's meaning never changes; neac_qap/methods/io/records.py is the host's side.
; Only SOLUTION is required, and HALT says that the cheapest one is optimal. A program punches
; BRANCH or NODE records, never both. NODE records come depth first, from the root at depth 0.
; docs/contract.md has the whole contract.

LAYOUT   = 1    ; the address at which the stack begins; punched again if that moves
BOUND    = 2    ; no assignment still unseen costs less; the first of these is the root bound
SOLUTION = 3    ; a cost, then the location of each facility, from 1
BRANCH   = 4    ; row, column, theta, and the bounds of the excluding and including children
NODE     = 5    ; depth, facility, location, bound; -INFINITY is no bound

; Just under half a word's range, so that two can be added, or one taken from any cost.
INFINITY = WORD_MAX / 2
