; Making the rows alone tell the whole cost: by folding one matrix, or else by transposing both.

; Changes all.
fold:   routine
        STZ   action
        ENT   1
        CALL  mirror
        JZ    .fold             ; the distances are symmetric, so the flows
        ENT   0
        CALL  mirror
        JNZ   .transpose
        ENT   1
.fold:  ENX   x3, -1
        STX   x3, action
        JMP   .last
.transpose:
        LD    planes_end
        SUB   planes
        ST    action
        CALL  add_two_planes
        ENT   0
        CALL  mirror
        ENT   1
.last:  CALL  mirror
        RET   fold

; Visit each entry above a plane's diagonal, with its mirror image.
; In: A = the side, and `action`: 0 only to compare them, -1 to put their sum in both, or else how
; far on to copy them, transposed. Out: A is not 0 if any two differed. Changes all.
mirror: routine
        ST    side
        STZ   sum
        LD    n
        ST    length
        LD    planes
        TO_SIDE
.diagonal: ADD =1
        ST    row
        TAX   x1
        TAX   x2
        LD    length
        SUB   =1
        JZ    .return
        ST    length
.pair:  ST    other
        ENX   x1, 1[x1]
        ADX   x2, n
        LD    [x1]
        MASK_SIDE
        ST    above
        LD    [x2]
        MASK_SIDE
        ST    below
        SUB   above
        JZ    .act
        ST    sum
.act:   LDX   x3, action
        JXZ   x3, .on
        LD    [x1]
        LDQ   [x2]
        JXP   x3, .copy
        ADD   below
        ST    [x1]
        XCH
        ADD   above
        ST    [x2]
        JMP   .on
.copy:  ST    [x2+x3]
        STQ   [x1+x3]
.on:    LD    other
        SUB   =1
        JP    .pair
        LD    row
        ADD   n
        JMP   .diagonal
.return: LD   sum
        RET   mirror

above = facility
below = location
