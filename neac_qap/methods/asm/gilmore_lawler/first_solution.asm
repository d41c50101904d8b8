; A starting solution, by pairwise exchange with a random kick at each local optimum.
;
; The n words from `top` hold each facility's location, or 0 while it is lifted out. The planes are
; folded but not yet tagged.

cost   = bound
before = free                   ; the cost before the exchange on trial
rounds = last_slot
improved: word 0
seed:     word 1

; Out: `cutoff`; each better solution is punched. Changes all.
find_first_solution: routine
        COUNT_DESCENTS
        ST    rounds
        LD    n
.place: TAX   x1
        CALL  move
        LD    member
        SUB   =1
        JP    .place

; Try every exchange of two facilities, `facility` and `location`, until none helps.
descend: STZ  improved
        LD    n
.first: ST    facility
.second: SUB  =1
        JZ    .next_first
        ST    location
        LD    cost
        ST    before
        CALL  exchange
        LD    cost
        SUB   before
        JN    .keep
        LD    before
        ST    cost
        LDX   x1, top
        LDX   x2, facility
        LDX   x3, location
        LD    -1[x1+x2]
        LDQ   -1[x1+x3]
        ST    -1[x1+x3]
        STQ   -1[x1+x2]
        JMP   .tried
.keep:  ST    improved
.tried: LD    location
        JMP   .second
.next_first: LD facility
        SUB   =1
        JP    .first
        LD    improved
        JNZ   descend

        LD    cost
        ADD   cost
        SUB   cutoff
        JNN   kick
        ADD   cutoff
        SUB   =1
        ST    cutoff
        PUNCH =SOLUTION
        PUNCH cost
        LDX   x1, top
        LDX   x3, n
.punch: PUNCH [x1]
        ENX   x1, 1[x1]
        LOOP  x3, .punch

kick:   LD    rounds
        SUB   =1
        ST    rounds
        JP    .begin
        RET   find_first_solution
.begin: ENT   KICK
.again: ST    improved
        LD    facility
        ST    location
        LD    seed
        MUL   =75               ; Lehmer's generator, with a primitive root of the prime 65,537
        DIV   =65_537
        ST    seed
        DIV   n
        ADD   =1
        ST    facility
        SUB   location
        JZ    .kicked
        CALL  exchange
.kicked: LD   improved
        SUB   =1
        JP    .again
        JMP   descend

; Exchange the locations of two different facilities, `facility` and `location`. Changes all.
exchange: routine
        ENT   0
        LDX   x1, facility
        CALL  move
        LDX   x1, location
        CALL  move
        LDX   x1, facility
        CALL  move
        RET   exchange

; Move facility x1 to location A, and keep `cost` true.
; Out: A = where it was, and `member` = the facility. Changes all.
move:   routine
        STX   x1, member
        ST    slot
        ADX   x1, top
        LD    -1[x1]
        ST    vacated
        CALL  price
        SUB   cost
        ST    cost              ; negated, for the moment
        LDX   x1, member
        ADX   x1, top
        LD    slot
        ST    -1[x1]
        CALL  price
        SUB   cost
        ST    cost
        LD    vacated
        RET   move

; In: A = the location of facility `member`, or 0. Out: A = what it costs there, by itself and
; with all that are placed. Changes all.
price:  routine
        JZ    .return
        ST    other
        LD    linear
        JZ    .started
        LDQ   member
        MAD   n
        SUB   n
        TAX   x1
        ADX   x1, other
        LD    [x1]
.started: ST  sum
        LD    planes
.pair:  SUB   n
        LDQ   n
        MAD   member
        TAX   x1
        MSB   member
        TO_DISTANCES
        ST    plane
        MAD   other
        ST    row
        LDX   x3, n
.term:  LDX   x2, top
        LDX   x2, -1[x2+x3]
        JXZ   x2, .on
        ADX   x2, row
        ADD_PRODUCT
        ST    sum
.on:    LOOP  x3, .term
        LD    plane
        ADD   n
        ADD   square
        SUB   planes_end
        JZ    .summed
        ADD   planes_end
        JMP   .pair
.summed: LD   sum
.return: RET  price
