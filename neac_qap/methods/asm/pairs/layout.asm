; The store above the orders:  variables | literals | n members | N pairs | stack

HALF     = WORD_DIGITS / 2          ; two addresses share a word, HALF digits each
EXCLUDED = (WORD_MAX + 1) / 4 * 3   ; lifts any cell above INFINITY and no cell out of a word

n:           word 0
pairs:       word 0             ; N
last_member: word 0
first_pair:  word 0
stride:      word 0             ; words in a pair's record
stack:       word 0             ; where the pairs end and the frames begin
top:         word 0             ; the latest frame
settled:     word 0             ; the first frame that may still have a child to visit
level:       word 0             ; MEMBER times the number of cells included
last_class:  word 0
root:        word 0             ; the root bound
best:        word INFINITY
bound:       word 0
cutoff:      word 0             ; a reduction gives up on reaching this
theta:       word 0
excluded:    word 0             ; the excluding child's bound
come_back:   word 0             ; not 0 if the including child must wait for the excluding one
row:         word 0             ; the cell to branch on
column:      word 0
number:      word 0

; Working words, each named for every routine that uses it.
least:
entry:
other_location: word 0
gap:
skew:
other_facility: word 0
zero:
side:
apart:       word 0
direction:
replayed:    word 0

        literals
members:

; Member m is known by the offset m * MEMBER. Its record serves location m, facility m, class m
; and the m-th inclusion at once. A facility is known by its offset plus 1, so that CLASS finds
; the class of either kind.
MEMBER   = 7
CLASS    = members - MEMBER
SIZE     = CLASS + 2            ; locations in the class
LOW      = CLASS + 3            ; HIGH of one class plus LOW of an earlier one is a pair's record
HIGH     = CLASS + 4
INCLUDED = CLASS + 5            ; the inclusion's frame
SIBLING  = CLASS + 6            ; the bound of its excluding sibling, or INFINITY if that is done

; The i-th pair's record serves row i and column i.
LOCATIONS     = 0               ; the row's two members
FACILITIES    = 1               ; the column's two members
BLOCK         = 2               ; the last column of the row's block
NEXT          = 3               ; the previous column of the column's block, or 0
ROW_LEAST     = 4
COLUMN_LEAST  = 5
COLUMN_GAP    = 6               ; in magnitude, how far the column's second cell is above its least
SHARED_FIELDS = 7
HEAD          = COLUMN_LEAST    ; with the next field, borrowed while blocks are being linked

; A frame is one word: a column and a row. It is negative if the cell is excluded now and the
; including child is still to come. That child's bound is not kept: it is reduced again anyway.
