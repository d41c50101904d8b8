; The Gilmore-Lawler search with an entry to a word, and each node's bound matrix stored whole.
; It takes entries of any sign and width. gilmore_lawler/search.asm describes the search.

        declare tape general
        declare search gilmore-lawler
        declare guard gilmore-lawler
        declare set-up overwritten

        include "records.asm"
        include "gilmore_lawler/stored/macros.asm"

        JMP   start

        include "gilmore_lawler/search.asm"
        include "gilmore_lawler/stored/open_nodes.asm"
        include "gilmore_lawler/resident.asm"

; What follows runs once. The search then keeps its data where these orders were.
slots:
        include "gilmore_lawler/stored/slide.asm"
        include "gilmore_lawler/set_up.asm"
        literals
program_end:
