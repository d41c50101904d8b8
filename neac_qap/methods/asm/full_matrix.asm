; Gavett and Plyter's storage, as the 1966 note describes it: all N x N reduced cells are kept.
; It is not their program. The search is pairs/solver.asm, the same as the streaming solver's.
;
; Each pair's record ends with its column of the matrix. A cell is one order away, and an
; exclusion is marked in the cell itself, so no row needs a list of them.

        declare cells stored

; B, A and v are dead once the matrix is built, so they borrow fields of the search.
B         = ROW_LEAST
A         = COLUMN_LEAST
POTENTIAL = COLUMN_GAP
CELLS     = SHARED_FIELDS

        macro RECORD_WORDS
        LD    pairs
        ADD   =CELLS
        end

; r(i, j) = B_i A_j - v_j - u_i, where u_i makes the diagonal zero.
        macro PREPARE_CELLS
        FIRST_ROW
.row:   LDQ   B[x1]
        LDN   POTENTIAL[x1]
        MAD   A[x1]
        ST    least
        LDX   x2, first_pair
.cell:  LDN   POTENTIAL[x2]
        MAD   A[x2]
        SUB   least
        ST    CELLS[x2+x3]
        ADX   x2, stride
        ENT   [x2]
        SUB   stack
        JN    .cell
        NEXT_ROW
        ENT   [x1]
        SUB   stack
        JN    .row
        end

; x3 follows x1 as the row's number.
        macro FIRST_ROW
        LDX   x1, first_pair
        ENX   x3, 0
        end

        macro NEXT_ROW
        ADX   x1, stride
        ENX   x3, 1[x3]
        end

        macro OPEN_ROW
        end

        macro CLOSE_ROW
        end

        macro CELL
        LD    CELLS[x2+x3]
        end

        macro LESS_ROW_CONSTANT
        end

        macro EXCLUDE
        ENT   [x1]
        CALL  number_pair
        LDX   x1, number
        LD    CELLS - 1[x1+x2]
        ADD   =EXCLUDED
        ST    CELLS - 1[x1+x2]
        end

        macro READMIT
        ENT   [x1]
        CALL  number_pair
        LDX   x1, number
        LD    CELLS - 1[x1+x2]
        SUB   =EXCLUDED
        ST    CELLS - 1[x1+x2]
        end

        include "pairs/potentials.asm"
        include "pairs/fixed_stack.asm"
        include "pairs/solver.asm"
