; The control: every permutation, depth first, with a running cost. Facility 1 is placed first,
; and each facility tries the free locations in order.
; Tape: n, the number of matrices (2 or 3), the linear costs if 3, the flows, the distances.
;
; If no entry is negative the running cost can only rise, so a partial assignment is abandoned
; once it costs as much as the best. Otherwise every permutation is priced.
;
; The store above the orders:
;
;   variables | literals | n places | linear costs, if any | flows | n locations | stack

        declare tape general
        declare search enumeration

        include "records.asm"

; A row of a matrix is known by the address before its first word.
PLACE     = places - 1          ; by facility: the number of its location

; A location is known by its row of distances, which has two words before it.
NUMBER    = -1
NEXT_FREE = 0                   ; the next free location, or 0
HEADING   = 2

; A frame for each facility that is placed, or being placed.
CHOICE    = 0                   ; its location; until it takes one, the free location before that
SO_FAR    = 1                   ; the cost of the earlier facilities
FRAME     = 2

start:  READ
        ST    n
        MUL   n
        ST    square
        LD    n
        ADD   =HEADING
        ST    location_words
        READ
        SUB   =2
        MUL   square
        ST    to_linear         ; from a row of flows back to its linear costs, or 0
        ADD   n
        ADD   =PLACE
        ST    flows
        ADD   square
        ADD   =HEADING
        ST    locations
        ST    first_free
        LD    location_words
        MUL   n
        ADD   locations
        SUB   =HEADING - 1
        ST    stack
        PUNCH =LAYOUT
        PUNCH stack
        TAX   x1
        STZ   -1[x1]            ; if the data cannot fit, learn so before any work

read_problem:
        LDX   x1, n
        ENX   x1, PLACE[x1]
        LD    to_linear
        ADD   square
        TAX   x2
        CALL  read_entries
.location:
        ENX   x1, HEADING[x1]
        LD    location
        ADD   =1
        ST    location
        ST    NUMBER[x1]
        SUB   n
        JZ    .distances
        ENT   [x1]
        ADD   location_words
        ST    NEXT_FREE[x1]
.distances:
        LDX   x2, n
        CALL  read_entries
        LD    location
        SUB   n
        JN    .location

; If either matrix is symmetric, fold the other, and a pair takes one multiplication and not two.
fold:   CALL  point_at_distances
        CALL  mirror
        JZ    .flows
        CALL  point_at_flows
        CALL  mirror
        ST    two_way
        JNZ   root
        CALL  point_at_distances
        JMP   .fold
.flows: CALL  point_at_flows
.fold:  ENT   1
        ST    folding
        CALL  mirror

root:   PUNCH =NODE
        PUNCH =0
        PUNCH =0
        PUNCH =0
        LD    bounded_from
        JZ    .bounded
        PUNCH =-INFINITY
        JMP   .begin
.bounded:
        PUNCH cost
        PUNCH =BOUND
        PUNCH cost
.begin: LD    flows
        SUB   n
        ST    flow_row
        LD    stack
        SUB   =FRAME
        ST    top

; Open a frame for the next facility. In: `cost` = the cost of those before it.
descend:
        LD    facility
        ADD   =1
        ST    facility
        LD    flow_row
        ADD   n
        ST    flow_row
        LDX   x3, top
        ENX   x3, FRAME[x3]
        STX   x3, top
        LD    cost
        ST    SO_FAR[x3]
        ENX   x2, first_free

; Try the facility at the free location after x2.
try:    LDX   x3, top
        STX   x2, CHOICE[x3]
        LDX   x2, NEXT_FREE[x2]
        JXZ   x2, ascend
        LDX   x1, facility
        LD    NUMBER[x2]
        ST    location
        ST    PLACE[x1]
        LD    to_linear
        JZ    .pairs
        LD    flow_row
        SUB   to_linear
        ADD   location
        TAX   x1
        LD    [x1]
        LDX   x1, facility
.pairs: ADD   SO_FAR[x3]
.outward:                       ; the flow to facility x1, itself included
        LDX   x3, flow_row
        LDQ   [x1+x3]
        LDX   x3, PLACE[x1]
        MAD   [x2+x3]
        LOOP  x1, .outward
        ST    cost
        LDX   x1, two_way
        JXZ   x1, judge
        CALL  add_inward_flows

judge:  PUNCH =NODE
        PUNCH facility
        PUNCH facility
        PUNCH location
        LD    facility
        SUB   bounded_from
        JN    .unbounded
        PUNCH cost
        LD    cost
        SUB   best
        JNN   try
        LD    facility
        SUB   n
        JZ    solution
.take:  LDX   x3, top
        LDX   x1, CHOICE[x3]
        LD    NEXT_FREE[x2]
        ST    NEXT_FREE[x1]
        STX   x2, CHOICE[x3]
        STX   x1, NEXT_FREE[x2] ; a location that is taken remembers where it was in the list
        JMP   descend
.unbounded:
        PUNCH =-INFINITY
        JMP   .take

; The facility has tried every location. Free the one that the facility before it holds.
ascend: LD    facility
        SUB   =1
        JZ    .done
        ST    facility
        LD    flow_row
        SUB   n
        ST    flow_row
        ENX   x3, -FRAME[x3]
        STX   x3, top
        LDX   x2, CHOICE[x3]
        LDX   x1, NEXT_FREE[x2]
        LD    NEXT_FREE[x1]
        ST    NEXT_FREE[x2]
        STX   x2, NEXT_FREE[x1]
        JMP   try
.done:  HALT

solution:
        LD    cost
        ST    best
        PUNCH =SOLUTION
        PUNCH best
        ENX   x1, 0
.place: ENX   x1, 1[x1]
        PUNCH PLACE[x1]
        ENT   [x1]
        SUB   n
        JN    .place
        JMP   try

; With two asymmetric matrices, the flows from the earlier facilities are a sum of their own.
; In and out: `cost`. Changes all but x2.
add_inward_flows: routine
        LD    flow_row
        ADD   facility
        ST    entry             ; walks up the facility's column of flows
        LDX   x3, top
        JMP   .on
.earlier:
        LD    entry
        SUB   n
        ST    entry
        TAX   x1
        LDQ   [x1]
        LDX   x1, CHOICE[x3]
        ADX   x1, location
        LD    cost
        MAD   [x1]
        ST    cost
.on:    ENX   x3, -FRAME[x3]
        ENT   [x3]
        SUB   stack
        JNN   .earlier
        RET   add_inward_flows

; In: x1 = the address before the first, x2 = how many. Out: x1 = the last. Changes A and x2.
read_entries: routine
.entry: READ
        ENX   x1, 1[x1]
        ST    [x1]
        JNN   .on
        LD    n
        ST    bounded_from      ; only a whole assignment's cost is a bound
.on:    LOOP  x2, .entry
        RET   read_entries

; Out: x1 = a matrix's first row, `row_words` = the distance between its rows.
point_at_flows: routine
        LDX   x1, flows
        LD    n
        ST    row_words
        RET   point_at_flows

point_at_distances: routine
        LDX   x1, locations
        LD    location_words
        ST    row_words
        RET   point_at_distances

; Visit each entry above a matrix's diagonal, with its mirror image. If `folding`, put their sum
; in both. In: x1 and `row_words`. Out: A is not 0 if any two differed. Changes all.
mirror: routine
        STZ   skew
        ENX   x1, 1[x1]
        LD    n
.diagonal:
        SUB   =1
        JZ    .return
        ST    remaining
        STX   x1, entry
        ENX   x2, [x1]
        TAX   x3
.pair:  ENX   x1, 1[x1]
        ADX   x2, row_words
        LD    [x1]
        SUB   [x2]
        JZ    .fold
        ENT   1
        ST    skew
.fold:  LD    folding
        JZ    .on
        LD    [x1]
        ADD   [x2]
        ST    [x1]
        ST    [x2]
.on:    LOOP  x3, .pair
        LDX   x1, entry
        ADX   x1, row_words
        ENX   x1, 1[x1]
        LD    remaining
        JMP   .diagonal
.return: LD   skew
        RET   mirror

n:              word 0
square:         word 0          ; n * n
to_linear:      word 0
flows:          word 0
locations:      word 0
location_words: word 0
stack:          word 0
top:            word 0          ; the frame of the facility in hand
first_free:     word 0          ; stands for a free location before all the others
two_way:        word 0          ; not 0 if neither matrix is symmetric
bounded_from:   word 0          ; the first facility at which the running cost is a bound
best:           word INFINITY
cost:           word 0
facility:       word 0
location:       word 0
flow_row:       word 0          ; the facility's
entry:          word 0
row_words:      word 0
remaining:      word 0
folding:        word 0
skew:           word 0

        literals
places:
