; The store above the resident orders:
;
;   variables | set-up, later n slots and a row | linear costs, if any | planes | stack
;
; A plane is n rows of n entries. Planes come in pairs: the flows, which are side 0, and the negated
; distances, which are side 1, so that one rising order serves both. If either matrix is symmetric
; the other is folded onto it, and there is one pair; otherwise the transposes make two. A matrix
; is known by the address before its first word, and so is a row, whose words are 1 to n.
;
; Each entry is tagged with its partner's number. A row ends with its diagonal, whose tag gives
; instead the member's kind: the last facility or location with which it is interchangeable.
;
; The stored program's stack holds the open nodes, and above them the bound matrix. The packed
; program's holds one line of that matrix, and its open nodes follow the row.

; Slot s is known by the offset s * SLOT. The free facilities and locations fill the first slots;
; each slot after those holds one assignment. A location's field follows the facility's like it,
; so adding the side to the offset chooses between them.
SLOT      = 10
FACILITY  = slots - SLOT
LOCATION  = FACILITY + 1
PRICE     = FACILITY + 2        ; what the slot's assignment added to `fixed`
LINE      = FACILITY + 3        ; the location's line of the bound matrix
V         = FACILITY + 4        ; the facility's dual
U         = FACILITY + 5        ; the location's dual
MATCH     = FACILITY + 6        ; the slot of the location that the facility is matched to, or 0
DISTANCE  = FACILITY + 7        ; of the facility, along the shortest alternating path so far
VIA       = FACILITY + 8        ; the facility before it on that path, or 0
REACHED   = FACILITY + 9
; Once the matching is done, its working fields serve the choice of children.
FACILITY_ROOM = DISTANCE
LOCATION_ROOM = VIA
CHILD_ROOM    = MATCH

n:          word 0
square:     word 0              ; n * n
linear:     word 0              ; the linear costs, or 0
unpacked:   word 0              ; the row after the slots
planes:     word 0
planes_end: word 0
top:        word 0              ; where the bound matrix, or its line, begins
free:       word 0              ; how many facilities are free
last_slot:  word 0              ; free * SLOT
fixed:      word 0              ; the cost among the assigned
cutoff:     word INFINITY       ; 2 * best - 1: a bound that reaches it cannot round up to less
floor:      word -INFINITY      ; the last lower bound punched
bound:      word 0
estimating: word 1
facility:   word 0
location:   word 0
side:       word 0
plane:      word 0
other:      word 0

; Working words, each named for every routine that uses it.
sum:
nearest:
least:
carried:    word 0
cell:
offset:
tag:        word 0
line_slot:
making:     word 0
reach:
slack:
action:
across:
vacated:    word 0
via:
length:     word 0
slot:       word 0

; `facility` and `location` are idle between punching a node and opening its children.
chosen = location
member:     word 0

        literals
