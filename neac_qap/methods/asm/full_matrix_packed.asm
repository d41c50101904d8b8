; Gavett and Plyter's storage at its tightest: all N x N reduced cells are kept, several to a word.
; The search is pairs/solver.asm, the same as the streaming solver's.
;
; The machine finds the largest cell, and uses the next number as a radix. A word then holds as many
; cells as its digits allow, which are those of one column in neighbouring rows. The matrix lies
; between the pairs and the stack. This program is written to save words rather than time.

        declare cells stored

; What a pair's record holds beyond the fields of pairs/layout.asm. B, A and v are dead once the
; matrix is built, so they borrow fields of the search.
B          = ROW_LEAST
A          = COLUMN_LEAST
POTENTIAL  = COLUMN_GAP
EXCLUSIONS = SHARED_FIELDS

        macro RECORD_WORDS
        ENT   EXCLUSIONS + 1
        end

; Cells grow with their distance from the diagonal, so the largest is r(1, N) or r(N, 1).
        macro MAKE_ROOM
        STX   x1, pairs_end
        LDX   x1, first_pair    ; x2 is the last pair
        CALL  work_out_cell
        ST    radix
        ENX   x1, [x2]
        LDX   x2, first_pair
        CALL  work_out_cell
        SUB   radix
        JP    .larger
        ENT   0
.larger: ADD  radix
        JP    .largest
        ENT   1                 ; a radix must be at least 2
.largest: ST  number
        ADD   =1
        ST    radix
; Each cell that a word takes leaves the rest of its range for the others.
        ENX   x3, 0
        LD    =WORD_MAX
.count: SUB   number
        JN    .counted
        DIV   radix
        XCH
        ENX   x3, 1[x3]
        JMP   .count
.counted: STX x3, rows_a_word
        CALL  find_row          ; x1 is the last row, whose words end the matrix
        LD    row_words
        ADD   pairs
        PLACE_STACK
        end

        macro PREPARE_CELLS
        FIRST_ROW
.row:   CALL  find_row
        LDX   x2, first_pair
        LDX   x3, row_words
.cell:  CALL  work_out_cell
        MUL   unit
        ADD   [x3]
        ST    [x3]
        ENX   x3, 1[x3]
        ADX   x2, stride
        ENT   [x2]
        SUB   pairs_end
        JN    .cell
        NEXT_ROW
        ENT   [x1]
        SUB   pairs_end
        JN    .row
        end

; A packed cell has no room for a mark. So while a row is open, its excluded columns have a minus
; sign on their facilities.
        macro HIDE_COLUMN
        LDN   FACILITIES[x2]
        ST    FACILITIES[x2]
        end

        macro SHOW_COLUMN
        HIDE_COLUMN
        end

        macro OPEN_ROW
        HIDE_EXCLUDED
        CALL  find_row
        end

        macro CELL
        CALL  unpack_cell
        end

        macro LESS_ROW_CONSTANT
        end

        JMP   start

pairs_end:   word 0             ; where the matrix begins
radix:       word 0             ; one more than the largest cell
rows_a_word: word 0
row_words:   word 0             ; the first of the N words that hold the open row
unit:        word 0             ; the power of the radix at which they hold it

; Work a cell out, as r(i, j) = B_i A_j - v_j - u_i, where u_i makes the diagonal zero.
; In: x1 = the row, x2 = the column. Out: A. Changes Q.
work_out_cell: routine
        LDQ   B[x1]
        LD    POTENTIAL[x1]
        MSB   A[x1]
        SUB   POTENTIAL[x2]
        MAD   A[x2]
        RET   work_out_cell

; Find where a row lies in the matrix.
; In: x1 = the row. Out: `row_words` and `unit`. Changes A, Q and x3.
find_row: routine
        ENT   [x1]
        SUB   first_pair
        DIV   stride
        XCH
        DIV   rows_a_word
        TAX   x3                ; how many rows come before it in its words
        LD    pairs_end
        MAD   pairs
        ST    row_words
        ENT   1
        JXZ   x3, .found
.raise: MUL   radix
        LOOP  x3, .raise
.found: ST    unit
        RET   find_row

; Read a cell of the open row.
; In: x2 = the column. Out: A = the cell, or EXCLUDED if the column is hidden. Changes Q and x3.
unpack_cell: routine
        LD    FACILITIES[x2]
        JN    .excluded
        ENT   [x2]
        SUB   first_pair
        DIV   stride
        XCH
        ADD   row_words
        TAX   x3
        LD    [x3]
        DIV   unit
        XCH
        DIV   radix
        RET   unpack_cell
.excluded:
        LD    =EXCLUDED
        RET   unpack_cell

        include "pairs/potentials.asm"
        include "pairs/exclusion_lists.asm"
        include "pairs/solver.asm"
