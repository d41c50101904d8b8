; From the tape to sorted, tagged planes.

start:  READ
        ST    n
        MUL   n
        ST    square
; The matrices begin above the set-up orders, or above what replaces them if that is longer.
        LD    n
        MUL   =SLOT
        ADD   =slots - 1
        ST    unpacked
        ADD   n
        RESERVE_OPEN_NODES
        SUB   =program_end - 1
        JP    .placed
        PLAN_SLIDE
        ENT   0
.placed: ADD  =program_end - 1
        ST    planes
        TAX   x1
        READ
        SUB   =2
        JZ    .no_linear
        STX   x1, linear
        LD    planes
        ADD   square
        ST    planes
.no_linear:
        LD    planes
        ST    planes_end
        CALL  add_two_planes
        LD    linear
        JZ    .flows
        CALL  read_matrix
.flows: CALL  read_matrix
        REWIND_FOR_DISTANCES
        CALL  read_matrix
        CALL  fold
        CALL  find_first_solution

; Tag each entry and sort it into its row; then set the diagonal aside, like an assigned partner.
tag_rows:
        LD    planes
        ST    plane
        STZ   side
.plane: LD    plane
        STZ   facility
.row:   ST    row
        LD    facility
        ADD   =1
        ST    facility
        CALL  find_last_alike
        LDX   x1, row
        LD    n
        ST    length
        OPEN_ROW
        STZ   tag
        STZ   length
.entry: LDX   x3, length
        ENX   x3, 1[x3]
        STX   x3, length
        LOAD_RISING
        SHL   TAG
        LDQ   length
        CALL  add_to_tag
        CALL  rearrange_row
        LD    length
        SUB   n
        JN    .entry
        LD    facility
        ST    tag
        CALL  rearrange_row
        LDQ   apart
        CALL  add_to_tag
        CLOSE_ROW
        LD    facility
        SUB   n
        JZ    .next_plane
        LD    row
        ADD   n
        JMP   .row
.next_plane:
        CALL  next_plane
        JN    .plane
        BEGIN_SEARCH

; Put A at [x1+x3], with Q added to its magnitude.
add_to_tag: routine
        JN    .negative
        MAD   =2
.negative: MSB =1
        ST    [x1+x3]
        RET   add_to_tag

; Read a matrix into the words after x1, and leave x1 at the last of them. Changes A, Q and x3.
read_matrix: routine
        LDX   x3, square
.entry: READ
        ENX   x1, 1[x1]
        KEEP_ENTRY
        LOOP  x3, .entry
        RET   read_matrix

; Make room for two more planes, and begin the stack after them. Changes A and x2.
add_two_planes: routine
        LD    planes_end
        TO_DISTANCES
        ADD   square
        ST    planes_end
        ADD   =1
        ST    top
        PUNCH =LAYOUT
        PUNCH_STACK
        TAX   x2
        STZ   -1[x2]            ; if the root cannot be bounded, learn so before any work
        RET   add_two_planes

row:    word  0

        include "fold.asm"
        include "first_solution.asm"
        include "kinds.asm"
