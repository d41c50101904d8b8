; The pair search: rows are location pairs, columns are facility pairs, and each node is reduced.
;
; The including file is the source of cells. It defines the fields and macros of set_up.asm and
; search.asm that are not defined here. It names the word `pairs_end`, which holds the address after
; the last pair's record. It also defines these macros, in which x1 is a row and x2 a column:
;
;   FIRST_ROW, NEXT_ROW walk x1 over the rows; x3 belongs to the source meanwhile
;   OPEN_ROW, CLOSE_ROW bracket the use of a row's cells; they change x2, and Q is the source's
;   CELL                give the cell, plus a constant of its row, plus EXCLUDED if it is;
;                       the columns of a block are asked for from the last downwards
;   REWIND_ROW          the last column will be asked for again; it may change x2
;   LESS_ROW_CONSTANT   take that constant off; the row is closed

        declare search reduction

; While the tape is read each member is its own class, so `block_of` finds a pair's record.
        macro NUMBER_MEMBERS
number_members:
        ENX   x1, MEMBER
        LD    first_pair
        ST    HIGH[x1]
.next:  STX   x1, CLASS[x1]
        STX   x1, CLASS + 1[x1]
        ENT   [x1]
        SUB   last_member
        JZ    read_problem
        LD    HIGH[x1]
        ADD   LOW[x1]
        ST    HIGH + MEMBER[x1]
        LD    LOW[x1]
        ADD   stride
        ENX   x1, MEMBER[x1]
        ST    LOW[x1]
        JMP   .next
        end

        macro FIND_PAIR
        CALL  block_of
        end

; classes.asm works the classes out afresh for each node, so nothing has to keep them up to date.
        macro INCLUDE_CELL
        end

        macro WITHDRAW_CELL
        end

        macro TAKE_LOCATION
        STZ   CLASS[x2]
        end

        include "../records.asm"
        include "set_up.asm"
        include "search.asm"
        include "reduce.asm"
        include "classes.asm"
        include "layout.asm"
