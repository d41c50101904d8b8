; Brute force: price every assignment, with no bound, in as few orders as we know how.
;
; Each assignment differs from the one before by an exchange of two neighbours: facilities p and
; p + 1 trade locations. Call facilities 1 to 5 the tail, and the others the head. The loops are:
;
;   for each set of five locations for the tail                       `deal`
;       for each arrangement of the head on the other locations       `next_head`
;           for each of the 120 arrangements of the tail              `slowly` or `quickly`
;
; `slowly` works out what each of the tail's exchanges does to the cost, and notes that in CHANGE.
; Once the head has moved, the same exchange does that much plus a correction, which depends only
; on the two facilities and their two locations. DRIFT keeps the corrections. So `quickly` needs
; only two or three additions to get from one assignment's exact cost to the next one's, and one
; jump to test it against the best.

        include "records.asm"
        declare symmetric one
        declare zero-diagonal one
        declare guard pairs     ; as in `corners`, costs are formed from differences of entries
        declare entries from -100_000_000_000 to 100_000_000_000    ; a sum of eight fits a word
        declare n to 20

MOST = 20
TAIL = 5

; ---- The set-up ---------------------------------------------------------------------------------

; Find room for three matrices, and read the first two. The third is for `subtract_rows`.
start:  READ
        ST    n
        ENT   matrices - 1
        ENX   x3, 0
.matrix: LDX  x1, n
        ENX   x2, 1
.row:   ST    ROWS[x2+x3]
        ADD   n
        ENX   x2, 1[x2]
        LOOP  x1, .row
        ENX   x3, MOST[x3]
        ENX   x2, 1 - 3 * MOST[x3]
        JXP   x2, .read
        JMP   .matrix
.read:  LD    n
        ADD   n
        MUL   n
        TAX   x1                ; how many entries are left to read
        ENX   x2, 0
.entry: READ
        ST    matrices[x2]
        ENX   x2, 1[x2]
        LOOP  x1, .entry

; Add the two directions of the flows, or of the distances if it is those that are asymmetric. Both
; matrices are then symmetric, and the cost has one product for each pair of facilities.
choose_fold:
        LDX   x1, n
.row:   ENX   x2, [x1]
.entry: LDX   x3, DISTANCES[x1]
        LD    [x2+x3]
        LDX   x3, DISTANCES[x2]
        SUB   [x1+x3]
        JNZ   .asymmetric
        LOOP  x2, .entry
        LOOP  x1, .row
        JMP   fold
.asymmetric:
        ENT   DISTANCES - ROWS
        ST    folded
fold:   LDX   x1, n
.row:   ENX   x2, [x1]
.entry: LDX   x3, folded
        LDX   x3, ROWS[x1+x3]
        LD    [x2+x3]
        STX   x3, row
        LDX   x3, folded
        LDX   x3, ROWS[x2+x3]
        ADD   [x1+x3]
        ST    [x1+x3]
        LDX   x3, row
        ST    [x2+x3]
        LOOP  x2, .entry
        LOOP  x1, .row

; Form U(p, k) = flow(p, k) - flow(p + 1, k), for each p below n. It is 0 for k = p and k = p + 1,
; since those two facilities are as far apart after their exchange as before it.
subtract_rows:
        LDX   x1, n
        JMP   .next
.row:   LDX   x2, n
.entry: LDX   x3, FLOWS[x1]
        LD    [x2+x3]
        LDX   x3, FLOWS + 1[x1]
        SUB   [x2+x3]
        LDX   x3, U[x1]
        ST    [x2+x3]
        LOOP  x2, .entry
        STZ   [x1+x3]
        STZ   1[x1+x3]
.next:  LOOP  x1, .row

; A problem of five facilities or fewer is all tail.
split:  LD    n
        ST    tail
        SUB   =TAIL
        JN    deal
        ST    head
        ENT   TAIL
        ST    tail

; ---- The three loops ----------------------------------------------------------------------------

; Count in binary to the next number that has a 1 for each facility of the tail. The tail gets the
; locations of the 1s, and the head those of the 0s.
deal:   LD    choice
        ADD   =1
        ST    choice
        LDX   x1, n             ; the location
        ENX   x2, 0             ; the last facility of the tail to have one
        LDX   x3, n             ; the next facility of the head
.digit: DIV   =2
        JZ    .to_head
        ENX   x2, 1[x2]
        STX   x1, LOCATION[x2]
        JMP   .dealt
.to_head:
        STX   x1, LOCATION[x3]
        ENX   x3, -1[x3]
.dealt: XCH
        LOOP  x1, .digit
        JZ    .count
        HALT                    ; the number has over n digits, so every assignment has been priced
.count: ENT   [x2]
        SUB   tail
        JNZ   deal

; Price that assignment in full. A facility with itself adds nothing, since one diagonal is zero.
price:  ENT   0
        LDX   x1, n
.row:   ENX   x2, [x1]
.pair:  LDX   x3, FLOWS[x1]
        LDQ   [x2+x3]
        LDX   x3, LOCATION[x1]
        LDX   x3, DISTANCES[x3]
        ADX   x3, LOCATION[x2]
        MAD   [x3]
        LOOP  x2, .pair
        LOOP  x1, .row
        ST    cost

; Take the tail through all its arrangements and back to the first, punching each that is the best
; yet. CHANGE is then right for the head as it stands, so nothing has drifted.
slowly: ENT   CHANGE + 120
        ST    noted
.test:  LD    cost
        SUB   best
        JNN   .step
        CALL  record
.step:  LDX   x1, tail
        ENX   x2, 0
        CALL  next_exchange
        JZ    .back
        CALL  exchange
        LDX   x1, noted
        ST    [x1]
        ENX   x1, -1[x1]
        STX   x1, noted
        JMP   .test
.back:  LD    head
        JZ    deal
        ENT   1                 ; the last arrangement is the first, but for facilities 1 and 2
        CALL  exchange
        ENX   x1, PLACE_4
.clear: STZ   DRIFT_1[x1]
        STZ   DRIFT_2[x1]
        STZ   DRIFT_3[x1]
        STZ   DRIFT_4[x1]
        ENX   x1, -PLACE_1[x1]
        JXP   x1, .clear

; Make the head's next exchange, of p with p + 1, and bring DRIFT up to date.
;
; The tail's five locations are its places, numbered as in its first arrangement. Suppose that
; facility i is at place s, and i + 1 at place t. The correction for their exchange is then
; DRIFT_i[t] - DRIFT_i[s]. Only that difference matters, so DRIFT_i[5] is held at 0, and
;
;       DRIFT_i[s] grows by (U(p, i) - U(p, i + 1)) * (V(place s) - V(place 5))
next_head:
        LDX   x1, head
        ENX   x2, TAIL
        CALL  next_exchange
        JZ    deal
        CALL  exchange
        LD    1[x3]
        SUB   2[x3]
        ST    weight_1
        LD    2[x3]
        SUB   3[x3]
        ST    weight_2
        LD    3[x3]
        SUB   4[x3]
        ST    weight_3
        LD    4[x3]
        SUB   5[x3]
        ST    weight_4
        LDX   x3, LOCATION + 5

; Add to the drifts of place x1, which is location x2. x3 is the location of place 5.
        macro ADD_DRIFTS
        LD    V[x2]
        SUB   V[x3]
        XCH
        LD    DRIFT_1[x1]
        MAD   weight_1
        ST    DRIFT_1[x1]
        LD    DRIFT_2[x1]
        MAD   weight_2
        ST    DRIFT_2[x1]
        LD    DRIFT_3[x1]
        MAD   weight_3
        ST    DRIFT_3[x1]
        LD    DRIFT_4[x1]
        MAD   weight_4
        ST    DRIFT_4[x1]
        end

        ENX   x1, PLACE_4
        LDX   x2, LOCATION + 4
        ADD_DRIFTS
        ENX   x1, PLACE_3
        LDX   x2, LOCATION + 3
        ADD_DRIFTS
        ENX   x1, PLACE_2
        LDX   x2, LOCATION + 2
        ADD_DRIFTS
        ENX   x1, PLACE_1
        LDX   x2, LOCATION + 1
        ADD_DRIFTS

; Price the tail's 120 arrangements, in the order in which `slowly` takes them. Nothing is moved,
; and A holds each one's cost less the best. If one is better, `slowly` goes over them all again.
quickly: LD   cost
        SUB   best
        ENX   x2, PLACE_2       ; x1 is still PLACE_1
        ENX   x3, PLACE_3
        CALL  forty
        ENX   x1, PLACE_3
        ENX   x2, PLACE_1
        ENX   x3, PLACE_2
        CALL  forty
        ENX   x1, PLACE_2
        ENX   x2, PLACE_3
        ENX   x3, PLACE_1
        CALL  forty
        JMP   next_head

; Test the assignment in hand, and add the noted change to the next one. Five steps take sixteen
; words, so each finds its own number from its address. x3 is 120, 80 and 40 for the three forties.
        macro STEP
.here:  JN    slowly
        ADD   CHANGE - (.here - forty) * 5 / 16[x3]
        end

; Price forty arrangements. The comments give the places of facilities 1 to 5 after each step.
; In: A = the first one's cost less the best, and x1, x2, x3 = its places a, b, c.
; Out: A = the same for the arrangement that follows the last.
forty:  routine                 ; a b c 4 5
        STEP
        SUB   DRIFT_4 + PLACE_4 ; a b c 5 4
        STEP
        SUB   DRIFT_3[x3]       ; a b 5 c 4
        STEP
        SUB   DRIFT_2[x2]       ; a 5 b c 4
        STEP
        SUB   DRIFT_1[x1]       ; 5 a b c 4
        STEP
        SUB   DRIFT_4[x3]
        ADD   DRIFT_4 + PLACE_4 ; 5 a b 4 c

        STEP
        ADD   DRIFT_1[x1]       ; a 5 b 4 c
        STEP
        ADD   DRIFT_2[x2]       ; a b 5 4 c
        STEP
        ADD   DRIFT_3 + PLACE_4 ; a b 4 5 c
        STEP
        ADD   DRIFT_4[x3]       ; a b 4 c 5
        STEP
        SUB   DRIFT_2[x2]
        ADD   DRIFT_2 + PLACE_4 ; a 4 b c 5

        STEP
        SUB   DRIFT_4[x3]       ; a 4 b 5 c
        STEP
        SUB   DRIFT_3[x2]       ; a 4 5 b c
        STEP
        SUB   DRIFT_2 + PLACE_4 ; a 5 4 b c
        STEP
        SUB   DRIFT_1[x1]       ; 5 a 4 b c
        STEP
        SUB   DRIFT_2[x1]
        ADD   DRIFT_2 + PLACE_4 ; 5 4 a b c

        STEP
        ADD   DRIFT_1 + PLACE_4 ; 4 5 a b c
        STEP
        ADD   DRIFT_2[x1]       ; 4 a 5 b c
        STEP
        ADD   DRIFT_3[x2]       ; 4 a b 5 c
        STEP
        ADD   DRIFT_4[x3]       ; 4 a b c 5
        STEP
        SUB   DRIFT_3[x2]
        ADD   DRIFT_3[x3]       ; 4 a c b 5

        STEP
        SUB   DRIFT_4[x2]       ; 4 a c 5 b
        STEP
        SUB   DRIFT_3[x3]       ; 4 a 5 c b
        STEP
        SUB   DRIFT_2[x1]       ; 4 5 a c b
        STEP
        SUB   DRIFT_1 + PLACE_4 ; 5 4 a c b
        STEP
        SUB   DRIFT_2 + PLACE_4
        ADD   DRIFT_2[x1]       ; 5 a 4 c b

        STEP
        ADD   DRIFT_1[x1]       ; a 5 4 c b
        STEP
        ADD   DRIFT_2 + PLACE_4 ; a 4 5 c b
        STEP
        ADD   DRIFT_3[x3]       ; a 4 c 5 b
        STEP
        ADD   DRIFT_4[x2]       ; a 4 c b 5
        STEP
        SUB   DRIFT_2 + PLACE_4
        ADD   DRIFT_2[x3]       ; a c 4 b 5

        STEP
        SUB   DRIFT_4[x2]       ; a c 4 5 b
        STEP
        SUB   DRIFT_3 + PLACE_4 ; a c 5 4 b
        STEP
        SUB   DRIFT_2[x3]       ; a 5 c 4 b
        STEP
        SUB   DRIFT_1[x1]       ; 5 a c 4 b
        STEP
        SUB   DRIFT_4 + PLACE_4
        ADD   DRIFT_4[x2]       ; 5 a c b 4

        STEP
        ADD   DRIFT_1[x1]       ; a 5 c b 4
        STEP
        ADD   DRIFT_2[x3]       ; a c 5 b 4
        STEP
        ADD   DRIFT_3[x2]       ; a c b 5 4
        STEP
        ADD   DRIFT_4 + PLACE_4 ; a c b 4 5
        STEP
        SUB   DRIFT_1[x1]
        ADD   DRIFT_1[x3]       ; c a b 4 5
        RET   forty

; ---- Routines -----------------------------------------------------------------------------------

; Choose the next exchange within the tail or the head, in the order of plain changes. The last of
; the group's locations sweeps to the left and back again. Whenever it turns, the others make one
; exchange among themselves, by the same rule. So location j of the group has a cycle of 2j phases.
; In: x1 = the size of the group, x2 = how many facilities come before it.
; Out: A = p, or 0 if every arrangement has been reached. The next call then begins again.
next_exchange: routine
        STX   x2, before
.phase: STX   x1, size
        LD    PHASE[x1+x2]
        ADD   =1
        ST    PHASE[x1+x2]
        SUB   size              ; this runs from 1 - j to j, and its magnitude is the gap to cross
        JZ    .at_left
        ST    gap
        SUB   size
        JZ    .at_right
        LDM   gap
        ADD   before
        RET   next_exchange
.at_left:
        LD    before            ; the others stand one further to the right
        ADD   =1
        ST    before
        JMP   .others
.at_right:
        STZ   PHASE[x1+x2]
.others: LOOP x1, .phase
        ENT   0
        RET   next_exchange

; Exchange the locations of facilities p and p + 1, and keep `cost` right. If p goes from a to b,
;
;       the cost grows by the sum over k of U(p, k) * V(location of k),
;       where V(s) = distance(b, s) - distance(a, s)
;
; In: A = p. Out: A = the change in the cost, x3 = row p of U, and V.
exchange: routine
        TAX   x1
        LDQ   U[x1]
        LDX   x2, LOCATION[x1]
        LDX   x3, LOCATION + 1[x1]
        STX   x3, LOCATION[x1]
        STX   x2, LOCATION + 1[x1]
        LDX   x2, DISTANCES[x2]
        LDX   x3, DISTANCES[x3]
        LDX   x1, n
.site:  LD    [x1+x3]
        SUB   [x1+x2]
        ST    V[x1]
        LOOP  x1, .site
        XCH
        TAX   x3
        ENT   0
        LDX   x1, n
.term:  LDX   x2, LOCATION[x1]
        LDQ   V[x2]
        MAD   [x1+x3]
        LOOP  x1, .term
        ST    gap
        ADD   cost
        ST    cost
        LD    gap
        RET   exchange

; Punch the assignment in hand as the best so far.
record: routine
        LD    cost
        ST    best
        PUNCH =SOLUTION
        PUNCH best
        LDX   x1, n
        ENX   x2, 1
.punch: PUNCH LOCATION[x2]
        ENX   x2, 1[x2]
        LOOP  x1, .punch
        RET   record

; ---- The store ----------------------------------------------------------------------------------

n:        word 0
tail:     word 0                ; how many facilities each has
head:     word 0
folded:   word 0                ; which matrix has its directions added, as an offset from ROWS
choice:   word 0                ; its binary digits say which locations the tail has
cost:     word 0
best:     word INFINITY
noted:    word 0                ; where the next change is to go
before:   word 0
size:     word 0
row:
gap:      word 0
weight_1: word 0
weight_2: word 0
weight_3: word 0
weight_4: word 0
        literals
arrays:

; Every array counts from 1.
LOCATION  = arrays - 1          ; where each facility is
PHASE     = LOCATION + MOST     ; see `next_exchange`
V         = PHASE + MOST        ; see `exchange`
ROWS      = V + MOST            ; for each row of each matrix, the address before its first entry
FLOWS     = ROWS
DISTANCES = ROWS + MOST
U         = ROWS + 2 * MOST
CHANGE    = ROWS + 3 * MOST     ; the changes that `slowly` noted, from CHANGE[120] downwards

; Places are 40 words apart, so that the register that holds c also picks its forty's changes.
PLACE_1 = 40
PLACE_2 = 80
PLACE_3 = 120
PLACE_4 = 160
DRIFT_1 = CHANGE + 121 - PLACE_1
DRIFT_2 = DRIFT_1 + 1
DRIFT_3 = DRIFT_1 + 2
DRIFT_4 = DRIFT_1 + 3

matrices = DRIFT_4 + PLACE_4 + 1
