; From the raw matrices to sorted rows and columns.
; Tape: n, the flow matrix, the distance matrix, each row by row.
;
; The including program defines the fields B and A (which is B + 1), and these macros:
;
;   RECORD_WORDS    give the size of a pair's record
;   NUMBER_MEMBERS  run before the matrices are read
;   FIND_PAIR       set x2 to the record for the members `row` and `column`, in either order; A has
;                   them too, one in each half
;   PREPARE_PAIR    run for each sorted pair x1 in turn; Q is its B, and x2 the pair before
;   MAKE_ROOM       run after that; if more data are to follow the pairs, it moves the stack
;   PREPARE_CELLS   run last of all, when the root bound has been punched

        declare symmetric one
        declare zero-diagonal one
        declare guard pairs

; Make an empty stack begin at the address in A. Changes x1.
        macro PLACE_STACK
        ST    stack
        ST    settled
        PUNCH =LAYOUT
        PUNCH stack
        TAX   x1
        STZ   -1[x1]            ; if the data cannot fit, learn so before any work
        ENX   x1, -1[x1]
        STX   x1, top
        end

start:  READ
        ST    n
        MUL   =MEMBER
        ST    last_member
        ADD   =members
        ST    first_pair
        LD    n
        MUL   n
        SUB   n
        DIV   =2
        STQ   pairs
        RECORD_WORDS
        ST    stride
        MUL   pairs
        ADD   first_pair
        PLACE_STACK
        NUMBER_MEMBERS

read_problem:
        LD    pairs
        JZ    .trivial
        ENT   FACILITIES
        CALL  read_matrix
        ENT   LOCATIONS
        CALL  read_matrix
; Both matrices are now folded, but only one may be. Halve the distances if they are symmetric,
; and otherwise the flows.
        LDX   x1, first_pair
        LD    skew
        JZ    .halve
        ENX   x1, FACILITIES[x1]
.halve: LD    B[x1]
        DIV   =2
        STQ   B[x1]
        ADX   x1, stride
        ENT   [x1]
        SUB   stack
        JN    .halve

; The root bound is the sum of A_j B_j.
        LDX   x1, first_pair
        ENX   x2, [x1]
.step:  LDQ   B[x1]
        LD    root
        MAD   A[x1]
        ST    root
        PREPARE_PAIR
        ENX   x2, [x1]
        ADX   x1, stride
        ENT   [x1]
        SUB   stack
        JN    .step
        MAKE_ROOM
        PUNCH =BOUND
        PUNCH root
        PREPARE_CELLS
        JMP   enter
.trivial:
        PUNCH =BOUND            ; one facility has no pairs, and costs nothing
        PUNCH root
        JMP   leaf

; Read one matrix, add the two directions of each pair, and sort the pairs.
; In: A = LOCATIONS or FACILITIES. Out: `skew` is not 0 if the matrix is asymmetric. Changes all.
read_matrix: routine
        ST    side
        STZ   skew
        ENT   MEMBER
.row:   ST    row
        ENT   MEMBER
.entry: ST    column
        READ
        ST    entry
        LD    row
        SUB   column
        JZ    .next             ; a lone diagonal costs nothing
        LD    row
        ADD   side
        SHL   HALF
        ADD   column
        ADD   side
        ST    number
        FIND_PAIR
        ADX   x2, side
        LD    LOCATIONS[x2]
        JZ    .first
        LD    entry
        SUB   B[x2]
        JZ    .fold
        ST    skew
        JMP   .fold
.first: LD    number
        ST    LOCATIONS[x2]
.fold:  LD    entry
        ADD   B[x2]
        ST    B[x2]
.next:  LD    column
        SUB   last_member
        JZ    .row_read
        ADD   last_member
        ADD   =MEMBER
        JMP   .entry
.row_read:
        LD    row
        SUB   last_member
        JZ    sort
        ADD   last_member
        ADD   =MEMBER
        JMP   .row

; Rows fall and columns rise. Equal pairs go in the order of their members, as a stable sort from
; (1,2), (1,3), ... would leave them.
sort:   LD    side
        ADD   side
        SUB   =1
        ST    direction
        LDX   x1, first_pair
        ADX   x1, side
.place: ENX   x2, [x1]
.rival: LD    B[x2]
        SUB   B[x1]
        MUL   direction
        JNZ   .judge
        LD    LOCATIONS[x2]
        SUB   LOCATIONS[x1]
.judge: JNN   .stays
        LD    B[x1]
        LDQ   B[x2]
        ST    B[x2]
        STQ   B[x1]
        LD    LOCATIONS[x1]
        LDQ   LOCATIONS[x2]
        ST    LOCATIONS[x2]
        STQ   LOCATIONS[x1]
.stays: ADX   x2, stride
        ENT   [x2]
        SUB   stack
        JN    .rival
        ADX   x1, stride
        ENT   [x1]
        SUB   stack
        JN    .place
        RET   read_matrix
