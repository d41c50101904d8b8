; The open nodes, at two digits each. A list after the unpacked row holds only the facility or the
; location in which a child differs from its siblings. What they share is kept in the slot that they
; will close, whose other fields are idle until then. So a child waits with its parent's bound.

LEVEL_BOUND   = U
LEVEL_SIDE    = V
LEVEL_MEMBER  = FACILITY_ROOM   ; the facility or location that is branched on
LEVEL_WAITING = LOCATION_ROOM   ; how many children are open

FULL = 10_000_000_000           ; a word of six children is at least this

latest:    word 0               ; the end of the list, until it is full
last_full: word 0               ; where the word before that is

; Lower `least` to the bound of any open node. In: `other` = the depth.
least_open_bound:
        LDX   x1, last_slot
        LDX   x3, other
        JXZ   x3, report_floor
.level: ENX   x1, SLOT[x1]
        LD    LEVEL_WAITING[x1]
        JZ    .on
        LD    LEVEL_BOUND[x1]
        SUB   least
        JNN   .on
        ADD   least
        ST    least
.on:    LOOP  x3, .level
        JMP   report_floor

; In: `side` and `member`.
open_level:
        LDX   x1, last_slot
        LD    bound
        ST    LEVEL_BOUND[x1]
        LD    side
        ST    LEVEL_SIDE[x1]
        LD    member
        ST    LEVEL_MEMBER[x1]
        STZ   LEVEL_WAITING[x1]
        JMP   open_children

; In: the child `facility` and `location`, of which one is `member`.
open_child:
        LDQ   latest
        LD    latest
        SUB   =FULL
        JN    .append
        LDX   x3, last_full
        STQ   1[x3]
        ENT   1[x3]
        ST    last_full
        STZ   latest
.append: LD   latest
        SHL   TAG
        SUB   member
        ADD   facility
        ADD   location
        ST    latest
        LDX   x1, last_slot
        LD    LEVEL_WAITING[x1]
        ADD   =1
        ST    LEVEL_WAITING[x1]
        JMP   open_children

; Go to the best open node of the deepest level, or halt.
next_node:
        LD    free
        SUB   n
        JN    .climb
        HALT
.climb: CALL  unassign

take_child:
        LDX   x1, last_slot
        LD    LEVEL_WAITING[x1]
        JZ    next_node
        SUB   =1
        ST    LEVEL_WAITING[x1]
        LD    latest
        JNZ   .take
        LDX   x3, last_full
        ENT   -1[x3]
        ST    last_full
        LD    [x3]
.take:  SHR   TAG
        ST    latest
        STQ   facility
        STQ   location
        LDX   x2, LEVEL_SIDE[x1]
        LD    LEVEL_MEMBER[x1]
        ST    facility[x2]
        LD    LEVEL_BOUND[x1]
        SUB   cutoff
        JNN   take_child
        JMP   assign
