; Lending one half of a packed row to the routines that expect an entry to a word.

; The flows go to the stack. The distances stay where they are, negated.
split_row: routine
        STX   x1, packed_row
        STX   x2, kept
        LDX   x2, top
        LDX   x3, length
.word:  LD    [x1+x3]
        SHR   HALF
        ST    -1[x2+x3]
        ENT   0
        MSB   =1
        ST    [x1+x3]
        LOOP  x3, .word
        LD    side
        JNZ   .return
        ENX   x1, -1[x2]
.return: LDX  x2, kept
        RET   split_row

join_row: routine
        LDX   x1, packed_row
        LDX   x2, top
        LDX   x3, length
.word:  LD    -1[x2+x3]
        SHL   HALF
        ADM   [x1+x3]
        ST    [x1+x3]
        LOOP  x3, .word
        LDX   x2, kept
        RET   join_row

packed_row = slot
kept:   word  0
