; Finding the facilities, or the locations, that can be exchanged without changing any cost.
;
; Two can if they have the same linear costs, and the same rows once each stands in for the other.
; That is an equivalence, so its last member can name a kind.

apart = member                  ; how far the second member is after the first
along = slot                    ; the step between the linear costs of one member
; `across` is the step from one member's to the next's

; In: `facility` = a member of `side`, whose `row` and all later ones are not yet tagged.
; Out: `apart`, which is 0 if no later member is interchangeable with it. Changes all.
find_last_alike: routine
        LD    n
        LDQ   =1
        LDX   x3, side
        JXZ   x3, .steps
        XCH
.steps: ST    across
        STQ   along
        LD    n
        SUB   facility
.second: ST   apart
        JZ    .return
        LDX   x3, n

; Place x3 of the first row is set against the same place of the second, but for their own two.
.place: STX   x3, other
        LDX   x2, n
        LD    other
        SUB   facility
        JNZ   .not_first
        ENX   x2, 1[x2]
.not_first: SUB apart
        JNZ   .not_second
        ENX   x2, -1[x2]
.not_second: ENT [x2]
        MUL   apart
        TAX   x2
        LDX   x1, row
.pair:  LD    [x1+x3]
        MASK_SIDE
        ST    sum
        LD    [x1+x2+x3]
        MASK_SIDE
        SUB   sum
        JNZ   .differ
        ENT   [x1]
        TO_DISTANCES
        ADD   square
        TAX   x1
        SUB   planes_end
        JN    .pair

        LD    linear
        JZ    .same
        SUB   n
        LDQ   other
        MAD   along
        LDQ   across
        MAD   facility
        TAX   x1
        MAD   apart
        TAX   x2
        LD    [x1]
        SUB   [x2]
        JNZ   .differ
.same:  LOOP  x3, .place
.return: RET  find_last_alike
.differ: LD   apart
        SUB   =1
        JMP   .second
