; The linear assignment, by shortest augmenting paths. The duals are feasible throughout and their
; sum only rises, so the work can stop as soon as the bound reaches the cutoff.

; In: `bound` = `fixed`. Out: `bound`; if it is below the cutoff, optimal duals U and V.
; Changes all.
match:  routine
        LDX   x2, last_slot
        LD    =INFINITY
.clear: ST    V[x2]
        STZ   U[x2]
        STZ   MATCH[x2]
        ENX   x2, -SLOT[x2]
        JXP   x2, .clear
; Make each line for the first time, and take each facility's least cell as its dual.
        LDX   x1, last_slot
        LD    top
.line:  ST    LINE[x1]
        CALL  fill_line
        LDX   x2, last_slot
.cell:  LD    [x3]
        SUB   V[x2]
        JNN   .on
        LD    [x3]
        ST    V[x2]
.on:    ENX   x3, 1[x3]
        ENX   x2, -SLOT[x2]
        JXP   x2, .cell
        PLACE_NEXT_LINE
        ENX   x1, -SLOT[x1]
        JXP   x1, .line
        LDX   x1, last_slot
        LD    bound
.dual:  ADD   V[x1]
        ENX   x1, -SLOT[x1]
        JXP   x1, .dual
        ST    bound
        LDX   x1, last_slot

; Match the location in slot x1.
grow_paths:
        LD    bound
        SUB   cutoff
        JNN   augment.return
        STX   x1, slot
        STZ   via
        STZ   reach
        LDX   x2, last_slot
        LD    =INFINITY
.clear: ST    DISTANCE[x2]
        STZ   REACHED[x2]
        ENX   x2, -SLOT[x2]
        JXP   x2, .clear
.scan:  GET_LINE
        LD    reach
        SUB   U[x1]
        ST    offset
        LD    =INFINITY
        ST    nearest
        LDX   x2, last_slot
.cell:  LD    REACHED[x2]
        JNZ   .on
        LD    [x3]
        SUB   V[x2]
        ADD   offset
        SUB   DISTANCE[x2]
        JNN   .compare
        ADD   DISTANCE[x2]
        ST    DISTANCE[x2]
        LD    via
        ST    VIA[x2]
.compare: LD  DISTANCE[x2]
        SUB   nearest
        JNN   .on
        ADD   nearest
        ST    nearest
        ENX   x1, [x2]
.on:    ENX   x3, 1[x3]
        ENX   x2, -SLOT[x2]
        JXP   x2, .cell
        STX   x1, REACHED[x1]
        STX   x1, via
        LD    nearest
        ST    reach
        LDX   x1, MATCH[x1]
        JXP   x1, .scan

; The path has come to an unmatched facility. Make it tight, then flip the matches along it.
augment: ADD  bound
        ST    bound
        LDX   x2, last_slot
.dual:  LDX   x1, MATCH[x2]
        JXZ   x1, .on
        LD    reach
        SUB   DISTANCE[x2]
        JNP   .on
        ADD   U[x1]
        ST    U[x1]
        LD    V[x2]
        SUB   reach
        ADD   DISTANCE[x2]
        ST    V[x2]
.on:    ENX   x2, -SLOT[x2]
        JXP   x2, .dual
        LDX   x2, via
.flip:  LDX   x3, VIA[x2]
        JXZ   x3, .first
        LD    MATCH[x3]
        ST    MATCH[x2]
        ENX   x2, [x3]
        JMP   .flip
.first: LDX   x1, slot
        STX   x1, MATCH[x2]
        LD    reach
        ST    U[x1]
        ENX   x1, -SLOT[x1]
        JXP   x1, grow_paths
.return: RET  match
