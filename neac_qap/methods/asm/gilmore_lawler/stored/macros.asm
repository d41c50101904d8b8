; What the shared search leaves open, for the program that stores its bound matrix.
; packed/macros.asm gives the same macros for the other.

TAG        = 3                  ; a row's word is an entry, then TAG digits that name the partner
FLOW_SHIFT = TAG                ; the digits to the right of a flow
KICK       = 3                  ; random exchanges between two descents to a starting solution

; Planes

; A = an address in a plane of flows. Step it to the same place among the distances.
        macro TO_DISTANCES
        ADD   square
        end

; The same, if `side` is 1. Changes Q.
        macro TO_SIDE
        LDQ   side
        MAD   square
        end

; A = the plane that `side` names. Step it to the next. Changes Q.
        macro TO_NEXT_PLANE
        ADD   square
        end

; A = the negated distance at [x1+x3]. Changes Q.
        macro LOAD_DISTANCE
        LD    [x1+x3]
        SHR   TAG
        end

; A = a word. Bring the entry of `side` and its tag to the right of it. Changes Q and x3.
        macro SELECT_SIDE
        end

; x1 = a row. Make x1 its first `length` entries of `side`, one to a word. Changes A, Q and x3.
        macro OPEN_ROW
        end

; Put them back, and make x1 the row again. Changes A and x3.
        macro CLOSE_ROW
        end

; The bound matrix

; x1 = a location's slot. Make x3 its line. May change A, Q and x2.
        macro GET_LINE
        LDX   x3, LINE[x1]
        end

; x3 = the word after a line. Make A the place for the next line.
        macro PLACE_NEXT_LINE
        ENT   [x3]
        end

; The set-up

; A = the last word of the unpacked row. Step it over any open nodes that are kept there. Changes Q.
        macro RESERVE_OPEN_NODES
        end

; A = `top`. Punch where the search's stack will begin, and make A the word after the root's.
        macro PUNCH_STACK
        ADD   slide
        ST    other
        PUNCH other
        ADD   square
        end

; A = the set-up's words that the slots leave over, negated. Set `slide`.
        macro PLAN_SLIDE
        CALL  measure_slide
        end

; Put the word just read at [x1].
        macro KEEP_ENTRY
        ST    [x1]
        end

; x1 = the last flow. Make it the word before the distances.
        macro REWIND_FOR_DISTANCES
        end

; A = an untagged word. Leave only the entry of `side` in it, where it stands. Changes Q.
        macro MASK_SIDE
        end

; A = the untagged entry at [x1+x3] of an open row, negated if it is a distance. Changes Q.
        macro LOAD_RISING
        LD    [x1+x3]
        LDQ   side
        MSB   [x1+x3]
        MSB   [x1+x3]
        end

; A = `sum`, plus the untagged flow at [x1+x3] times the untagged distance at [x2]. Changes Q.
        macro ADD_PRODUCT
        LD    sum
        LDQ   [x1+x3]
        MAD   [x2]
        end

; A = how many descents to make. Changes Q.
        macro COUNT_DESCENTS
        LD    n
        end

        macro BEGIN_SEARCH
        JMP   slide_down
        end
