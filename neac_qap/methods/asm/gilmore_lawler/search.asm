; Branch and bound on facility-to-location assignments, with Gilmore and Lawler's bound.
; Tape: n, the number of matrices (2 or 3), the linear costs if 3, the flows, the distances.
;
; The bound needs, for each free facility and free location, the least scalar product of their
; rows. So every row is kept in place with its free partners first, sorted, and its assigned
; partners behind them in the order of assignment. One plain scalar product then gives both the
; least product of the free parts and the exact cost of the rest, and no level of the search
; keeps a matrix.
;
; Costs are doubled throughout, so that they can be shared evenly between a pair's two members.
;
; Each program supplies its macros, and keeps the open nodes in its own way: least_open_bound,
; open_level, open_child, take_child and next_node.

search: LD    n
        ST    free
        TAX   x3
        MUL   =SLOT
        ST    last_slot
        TAX   x1
.list:  STX   x3, FACILITY[x1]
        STX   x3, LOCATION[x1]
        ENX   x1, -SLOT[x1]
        LOOP  x3, .list
        STZ   facility
        STZ   location

visit:  LD    fixed
        ST    bound
        LD    free
        JZ    .bounded
        CALL  match
.bounded:
        PUNCH =NODE
        LD    n
        SUB   free
        ST    other
        PUNCH other
        PUNCH facility
        PUNCH location
        LD    bound
        ST    least
        CALL  punch_halved
        JMP   least_open_bound

; Whatever is unseen lies under this node or under an open one, and `least` is their least bound.
report_floor:
        LD    least
        SUB   floor
        JNP   judge
        PUNCH =BOUND
        LD    least
        ST    floor
        CALL  punch_halved

judge:  LD    bound
        SUB   cutoff
        JNN   next_node
        LD    free
        JNZ   branch

leaf:   PUNCH =SOLUTION
        LD    bound
        SUB   =1
        ST    cutoff
        CALL  punch_halved
        LDX   x3, n
        STZ   facility
.facility:
        LD    facility
        ADD   =1
        ST    facility
        ENX   x1, 0
        CALL  find_slot
        PUNCH LOCATION[x1]
        LOOP  x3, .facility
        JMP   next_node

; Punch a doubled bound in the problem's own units, rounded up since costs are whole.
; In: A = the doubled bound. Changes Q.
punch_halved: routine
        JNP   .halve
        ADD   =1
.halve: DIV   =2
        STQ   tag
        PUNCH tag
        RET   punch_halved
