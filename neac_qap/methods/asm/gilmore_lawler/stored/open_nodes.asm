; The open nodes, at two words each: a bound, then the free count at the parent, the facility and
; the location, TAG digits each. The best of the deepest level is always on top.

CHOICE = 1
OPEN   = 2

; Lower `least` to the bound of any open node.
least_open_bound:
        LDX   x1, top
.open:  ENT   -OPEN[x1]
        TAX   x1
        SUB   planes_end
        JNP   report_floor
        LD    [x1]
        SUB   least
        JNN   .open
        LD    [x1]
        ST    least
        JMP   .open

; In: the child `facility` and `location`, and `least` = its room.
open_child:
        LDX   x3, top
        LD    cutoff
        SUB   least
        ST    [x3]
        LD    free
        SHL   TAG
        ADD   facility
        SHL   TAG
        ADD   location
        ST    CHOICE[x3]
        ENT   OPEN[x3]
        ST    top
        JMP   open_children

; A level needs no record of its own.
open_level = open_children

; Go to the best open node of the deepest level, or halt.
take_child:
next_node:
        LDX   x1, top
        ENT   -OPEN[x1]
        ST    top
        SUB   planes_end
        JP    .take
        HALT
.take:  LD    -OPEN[x1]
        SUB   cutoff
        JNN   next_node
        LD    CHOICE - OPEN[x1]
        SHR   TAG
        STQ   location
        SHR   TAG
        STQ   facility
        ST    other
.climb: LD    free
        SUB   other
        JZ    assign
        CALL  unassign
        JMP   .climb
