; The rest of what both programs keep in the store throughout.

        include "assign.asm"
        include "branch.asm"
        include "bound.asm"
        include "match.asm"
        include "rows.asm"
        include "layout.asm"
