; Keeping every free row in order: free partners sorted at the front, assigned ones behind.

; Follow the making or the undoing of the assignment in the slot after the free ones.
; In: A = 1 to make it, 0 to undo it. Changes all.
rearrange_rows: routine
        ST    making
        STZ   side
        LD    free
        ST    length
        JZ    .return
        LD    planes
        ST    plane
.plane: LDX   x2, last_slot
        ADX   x2, side
        LD    FACILITY + SLOT[x2]
        MUL   making
        ST    tag
.row:   LD    plane
        SUB   n
        LDQ   FACILITY[x2]
        MAD   n
        TAX   x1
        OPEN_ROW
        CALL  rearrange_row
        CLOSE_ROW
        ENX   x2, -SLOT[x2]
        ENT   -1[x2]
        JP    .row
        CALL  next_plane
        JN    .plane
.return: RET  rearrange_rows

; Step `plane` and `side` on. Out: A is negative until the planes are at an end. Changes Q.
next_plane: routine
        LD    plane
        TO_NEXT_PLANE
        ST    plane
        ENT   1
        SUB   side
        ST    side
        LD    plane
        SUB   planes_end
        RET   next_plane

; Move partner `tag` to place `length` of a row, closing the gap that it leaves. If `tag` is 0 do
; the reverse: insert the word at that place among the sorted words before it.
; In: x1 = the row. Changes A, Q and x3.
rearrange_row: routine
        LDX   x3, length
        LD    [x1+x3]
        ST    carried
        LD    tag
        JZ    .sink
.seek:  LDM   carried
        SHR   TAG
        XCH
        SUB   tag
        JZ    .found
        LD    carried
        LDQ   -1[x1+x3]
        ST    -1[x1+x3]
        STQ   carried
        LOOP  x3, .seek
.found: LDX   x3, length
        JMP   .put
.lift:  LDQ   [x1+x3]
        LD    carried
        SUB   [x1+x3]
        JNN   .above
        STQ   1[x1+x3]
.sink:  LOOP  x3, .lift
.above: ENX   x3, 1[x3]
.put:   LD    carried
        ST    [x1+x3]
        RET   rearrange_row
