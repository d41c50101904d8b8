; The slots cover only part of the set-up. Its last act is to slide the matrices down over the rest,
; so that its length costs a large problem nothing. That is why these orders come first.

slide:  word  0                 ; how far the matrices will move

; The matrices are above program_end, unless `slide` is 0.
slide_down:
        LDX   x2, slide
        LDX   x3, linear
        JXZ   x3, .planes
        ADX   x3, slide
        STX   x3, linear
.planes: ENX  x3, 3
.pointer: LD  planes - 1[x3]    ; `planes`, `planes_end` and `top`
        ADD   slide
        ST    planes - 1[x3]
        LOOP  x3, .pointer
        ENX   x1, program_end
.word:  LD    [x1]
        ST    [x1+x2]
        ENX   x1, 1[x1]
        ENT   [x1+x2]
        SUB   top
        JN    .word
        JMP   search

; The set-up needs n words of stack where the search needs n * n, so sliding further than the
; difference would not lower the peak.
; In: A = the words left over, negated. Out: `slide`, which is 0 or less.
measure_slide: routine
        ADD   square
        SUB   n
        JP    .return
        ENT   0
.return: SUB  square
        ADD   n
        ST    slide
        RET   measure_slide
