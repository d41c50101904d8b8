; What the shared search leaves open, for the packed program. stored/macros.asm says what each
; macro must do. One plane here holds both sides, in words of
;
;   flow (4 digits) | its partner (2) | distance (4) | its partner (2)
;
; Until they are tagged, the flow and the distance each have a whole half.

TAG        = 2
HALF       = 6
FLOW_SHIFT = HALF + TAG
KICK       = 6

; Planes

        macro TO_DISTANCES
        end

        macro TO_SIDE
        end

        macro TO_NEXT_PLANE
        LDQ   side
        MAD   square
        end

        macro LOAD_DISTANCE
        LDN   [x1+x3]
        SHR   HALF
        XCH
        SHR   TAG
        end

        macro SELECT_SIDE
        SHR   HALF
        LDX   x3, side
        JXZ   x3, .selected
        XCH
.selected:
        end

        macro OPEN_ROW
        CALL  split_row
        end

        macro CLOSE_ROW
        CALL  join_row
        end

; The bound matrix. Every line has the same place.

        macro GET_LINE
        CALL  fill_line
        end

        macro PLACE_NEXT_LINE
        LD    top
        end

; The set-up

; With m free, at most m - 1 children wait: n (n - 1) / 2 over all the levels, at six to a word.
        macro RESERVE_OPEN_NODES
        ST    last_full
        LD    square
        SUB   n
        DIV   =12
        XCH
        ADD   last_full
        end

        macro PUNCH_STACK
        PUNCH top
        ADD   n
        end

        macro PLAN_SLIDE
        end

        macro KEEP_ENTRY
        LDQ   [x1]
        MAD   =1_000_000
        ST    [x1]
        end

        macro REWIND_FOR_DISTANCES
        LDX   x1, planes
        end

        macro MASK_SIDE
        CALL  mask_half
        end

        macro LOAD_RISING
        LD    [x1+x3]
        end

        macro ADD_PRODUCT
        LD    [x1+x3]
        SHR   HALF
        JZ    .on
        ST    tag
        LD    [x2]
        SHR   HALF
        LD    sum
        MAD   tag
        end

; At these sizes a search from a poor start can be lost for hours under one wrong child, so the
; start is worth far more work than in the other program: n^4 / 400 descents, up to a limit.
MOST_DESCENTS = 2000

        macro COUNT_DESCENTS
        LD    square
        MUL   square
        DIV   =400
        XCH
        SUB   =MOST_DESCENTS
        JN    .counted
        ENT   0
.counted: ADD =MOST_DESCENTS
        end

        macro BEGIN_SEARCH
        JMP   search
        end
