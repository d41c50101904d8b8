; What the packed set-up needs too often for a macro.

; In: A = an untagged word. Out: A = its half of `side`, where it stands. Changes Q.
mask_half: routine
        SHR   HALF
        ST    kept
        LD    side
        JZ    .flow
        XCH
        RET   mask_half
.flow:  LD    kept
        SHL   HALF
        RET   mask_half
