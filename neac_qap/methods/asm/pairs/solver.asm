; Branch and bound on pairs: rows are location pairs, columns are facility pairs.
; Tape: n, the flow matrix, the distance matrix, each row by row.
;
; The including file is the source of cells. It defines the fields B and A (which is B + 1),
; and these macros, in which x1 is a row and x2 a column:
;
;   RECORD_WORDS        give the size of a pair's record
;   PREPARE_PAIR        run for each sorted pair x1 in turn; Q is its B, and x2 the pair before
;   PREPARE_CELLS       run once after that
;   FIRST_ROW, NEXT_ROW walk x1 over the rows; x3 belongs to the source meanwhile
;   OPEN_ROW, CLOSE_ROW bracket the use of a row's cells; they change x2, and Q is the source's
;   CELL                give the cell, plus a constant of its row, plus EXCLUDED if it is;
;                       the columns of a block are asked for from the last downwards
;   REWIND_ROW          the last column will be asked for again; it may change x2
;   LESS_ROW_CONSTANT   take that constant off; the row is closed
;   EXCLUDE, READMIT    the cell of frame x3, whose halves are in x1 and x2; they change x1, and
;                       may use the frame's row half from the one to the other; see
;                       "Frames" in layout.asm

        include "../records.asm"
        include "set_up.asm"
        include "search.asm"
        include "reduce.asm"
        include "classes.asm"
        include "layout.asm"
