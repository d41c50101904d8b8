; Choosing a node's children from the reduced costs of its matching.
;
; A child's bound is at least the node's plus its reduced cost. Its room is how far that falls
; short of the cutoff; a child with no room is dropped. We branch on the facility or location
; whose children have least room in all, as the best guess at the smallest subtree.

MOST_ROOM = 500_000_000         ; what one child may count for, so that no sum overflows

; A = the room of the cell at [x3], between the location in slot x1 and the facility in slot x2.
        macro LOAD_ROOM
        LD    slack
        ADD   U[x1]
        ADD   V[x2]
        SUB   [x3]
        end

branch: LD    cutoff
        SUB   bound
        ST    slack

; Of free members that are interchangeable, only the first is tried. The rest lose the whole slack
; from their duals, which leaves them no room, and are not branched on. A kind is ticked off in
; the unpacked row, with a number that no distance reaches.
drop_alike:
        ENT   1
.side:  ST    side
        ADD   last_slot
.member: TAX  x1
        STZ   FACILITY_ROOM[x1]
        LD    planes
        TO_SIDE
        LDQ   FACILITY[x1]
        MAD   n
        TAX   x3
        LDM   [x3]              ; the diagonal, which ends the row
        SELECT_SIDE
        SHR   TAG
        XCH
        ADD   unpacked
        TAX   x3
        LD    =INFINITY
        ADD   side
        LDQ   [x3]
        ST    [x3]
        XCH
        SUB   [x3]
        JNZ   .on
        STQ   FACILITY_ROOM[x1]
        LD    V[x1]
        SUB   slack
        ST    V[x1]
.on:    ENT   -SLOT[x1]
        JZ    add_up_rooms
        SUB   =1
        JZ    .side
        ADD   =1
        JMP   .member

add_up_rooms:
        LDX   x1, last_slot
.line:  GET_LINE
        LDX   x2, last_slot
.cell:  LOAD_ROOM
        JNP   .on
        SUB   =MOST_ROOM
        JN    .count
        ENT   0
.count: ADD   =MOST_ROOM
        ST    other
        ADD   FACILITY_ROOM[x2]
        ST    FACILITY_ROOM[x2]
        LD    other
        ADD   LOCATION_ROOM[x1]
        ST    LOCATION_ROOM[x1]
.on:    ENX   x3, 1[x3]
        ENX   x2, -SLOT[x2]
        JXP   x2, .cell
        ENX   x1, -SLOT[x1]
        JXP   x1, .line

; Out: `side`, and the `member` in slot `chosen`.
choose_line:
        LD    =INFINITY
        ST    least
        LDX   x1, last_slot
.slot:  LD    LOCATION_ROOM[x1]
        SUB   least
        JNN   .facility
        ADD   least
        ST    least
        ENX   x2, 1[x1]
.facility: LD FACILITY_ROOM[x1]
        SUB   least
        JNN   .next
        ADD   least
        ST    least
        ENX   x2, [x1]
.next:  ENX   x1, -SLOT[x1]
        JXP   x1, .slot
        LD    FACILITY[x2]
        ST    member
        ENT   [x2]
        DIV   =SLOT
        ST    side
        ENT   0
        MAD   =SLOT
        ST    chosen

; The open nodes will overwrite the matrix, so copy the children's rooms out to the slots first.
gather: LD    last_slot
.child: ST    slot
        TAX   x1
        LDQ   chosen
        LDX   x3, side
        JXZ   x3, .paired
        LDX   x1, chosen
        XCH
.paired: STQ  via
        GET_LINE
        LDX   x2, via
        LD    last_slot
        SUB   via
        DIV   =SLOT
        STQ   other
        ADX   x3, other
        LOAD_ROOM
        LDX   x3, slot
        ST    CHILD_ROOM[x3]
        ENT   -SLOT[x3]
        JP    .child
        JMP   open_level

; Open them from the least room to the most, which leaves the most promising on top.
open_children:
        LD    =INFINITY
        ST    least
        ENX   x2, 0
        LDX   x1, last_slot
.child: LD    CHILD_ROOM[x1]
        JNP   .on
        SUB   least
        JNN   .on
        ADD   least
        ST    least
        ENX   x2, [x1]
.on:    ENX   x1, -SLOT[x1]
        JXP   x1, .child
        JXZ   x2, take_child
        STZ   CHILD_ROOM[x2]
        LD    FACILITY[x2]
        ST    facility
        LD    LOCATION[x2]
        ST    location
        LDX   x1, side
        LD    member
        ST    facility[x1]
        JMP   open_child
