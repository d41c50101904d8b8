; The Gilmore-Lawler search in n * n words of data: a flow and a distance share a word, and a line
; of the bound matrix is regenerated whenever it is wanted. Flows and distances must be from 0 to
; 4,999, and n at most 99. gilmore_lawler/search.asm describes the search.

        declare tape general
        declare search gilmore-lawler-packed
        declare guard gilmore-lawler
        declare set-up overwritten
        declare n to 99
        declare flows from 0 to 4999
        declare distances from 0 to 4999

        include "records.asm"
        include "gilmore_lawler/packed/macros.asm"

        JMP   start

        include "gilmore_lawler/search.asm"
        include "gilmore_lawler/packed/open_nodes.asm"
        include "gilmore_lawler/packed/halves.asm"
        include "gilmore_lawler/resident.asm"

; What follows runs once. The search then keeps its slots where these orders were.
slots:
        include "gilmore_lawler/packed/set_up.asm"
        include "gilmore_lawler/set_up.asm"
        literals
program_end:
