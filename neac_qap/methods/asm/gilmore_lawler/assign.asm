; Making an assignment, and undoing it.

; Bring `facility` and `location` to the last free slot, and close it.
assign: LDX   x2, last_slot
        ENX   x1, 0
        LD    facility
        CALL  find_slot
        LDQ   FACILITY[x2]
        STQ   FACILITY[x1]
        LD    facility
        ST    FACILITY[x2]
        ENX   x1, 1
        LD    location
        CALL  find_slot
        LDQ   LOCATION[x2]
        STQ   FACILITY[x1]
        LD    location
        ST    LOCATION[x2]
; The price is the pair's cell of the bound matrix, less the part that is only an estimate.
        LDX   x1, last_slot
        LD    top
        ST    LINE[x1]
        STZ   estimating
        CALL  fill_line
        LD    [x3]
        ST    PRICE[x1]
        ADD   fixed
        ST    fixed
        ENT   -1
        CALL  change_free
        ENT   1
        ST    estimating
        CALL  rearrange_rows
        JMP   visit

; Undo the latest assignment. Changes every register, but not `other`.
unassign: routine
        ENT   0
        CALL  rearrange_rows
        LDX   x1, last_slot
        LD    fixed
        SUB   PRICE + SLOT[x1]
        ST    fixed
        ENT   1
        CALL  change_free
        RET   unassign

; In: A = a facility and x1 = 0, or a location and x1 = 1.
; Out: x1, such that FACILITY[x1] holds it.
find_slot: routine
        ST    tag
.next:  ENX   x1, SLOT[x1]
        LD    FACILITY[x1]
        SUB   tag
        JNZ   .next
        RET   find_slot

; In: A = 1 or -1.
change_free: routine
        ADD   free
        ST    free
        MUL   =SLOT
        ST    last_slot
        RET   change_free
