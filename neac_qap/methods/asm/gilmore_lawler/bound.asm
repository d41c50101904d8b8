; The bound matrix: for each free location a line, which holds for each free facility, from the
; last slot to the first, the least that it can add to the cost by standing there.

; While `estimating` is 0, free partners are left out, and only the first cell is finished.
; In: x1 = a location's slot, whose LINE is set. Out: x3 = the line. Changes A, Q and x2.
fill_line: routine
        STX   x1, line_slot
        LD    LOCATION[x1]
        SUB   n                 ; rows are numbered from 1
        ST    other
        LDX   x3, LINE[x1]
        LDX   x2, last_slot
.start: LD    linear
        JZ    .started
        LDQ   FACILITY[x2]
        MAD   n
        ADD   other
        TAX   x1
        LD    [x1]
        ADD   [x1]
.started: ST  [x3]
        ENX   x3, 1[x3]
        ENX   x2, -SLOT[x2]
        JXP   x2, .start
        LD    planes

; Unpack the location's row once, since every facility's is multiplied by it. A free partner will
; bear the other half of its cost itself; an assigned one, or the diagonal, counts in full.
unpack_row:
        SUB   n
        ST    plane
        TO_DISTANCES
        LDX   x2, line_slot
        LDQ   LOCATION[x2]
        MAD   n
        TAX   x1
        LD    LINE[x2]
        ST    cell
        LDX   x2, unpacked
        LDX   x3, n
.entry: ENT   [x3]
        SUB   free
        JN    .free
        LOAD_DISTANCE
        MUL   =2
        JMP   .keep
.free:  LOAD_DISTANCE
        MUL   estimating
.keep:  ST    [x2+x3]
        LOOP  x3, .entry

multiply_rows:
        LD    last_slot
.facility: ST other
        TAX   x1
        LD    plane
        LDQ   FACILITY[x1]
        MAD   n
        TAX   x1
        STZ   sum
        LDX   x3, n
.term:  LD    [x1+x3]
        SHR   FLOW_SHIFT
        MUL   [x2+x3]
        ADD   sum
        ST    sum
        LOOP  x3, .term
        LDX   x3, cell
        LD    [x3]
        SUB   sum               ; the distances are negated
        ST    [x3]
        ENT   1[x3]
        ST    cell
        ENT   -SLOT
        ADD   other
        MUL   estimating
        JP    .facility
        LD    plane
        ADD   n
        TO_DISTANCES
        ADD   square
        SUB   planes_end
        JZ    .return
        ADD   planes_end
        JMP   unpack_row
.return: LDX  x1, line_slot
        LDX   x3, LINE[x1]
        RET   fill_line
