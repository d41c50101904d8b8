; Yoshii and Kikuchi's search, as closely as we can follow it: no cell is kept, and few are formed.
;
; The rows and the columns of a block are still in sorted order, so matching them in that order
; bounds the block. The search branches only at the two ends of that diagonal, where excluding a
; cell costs one product of a difference in B and a difference in A. docs/method.md has the rule.
;
; The set-up and the walk over the tree are those of the pair search. The rule for one node is in:
;
;   corners/classes.asm     the classes, as inclusions are made and withdrawn
;   corners/blocks.asm      sorting the rows and the columns into blocks
;   corners/survey.asm      a node's bound and its branching cell, block by block
;   corners/ends.asm        a block in which an exclusion has shifted an end
;   corners/limits.asm      how a row's exclusions are kept
;   corners/layout.asm      the store

        declare search corners

        macro RECORD_WORDS
        ENT   RECORD
        end

        macro NUMBER_MEMBERS
        end

; Until they are sorted, the pairs lie in the order (1,2), (1,3), (2,3), (1,4), ... So for i < j,
; (i - 1) + (j - 1)(j - 2) / 2 records come before that of (i, j). The loop adds that up from the
; members' offsets, which it can because a member's record is as long as a pair's.
        macro FIND_PAIR
        LDX   x2, row
        LDX   x3, column
        LD    row
        SUB   column
        JN    .earlier
        LDX   x2, column
        LDX   x3, row
.earlier: ENX x3, -MEMBER[x3]
        ENX   x2, -MEMBER[x2+x3]
        JXP   x3, .earlier
        ADX   x2, first_pair
        end

; The set-up leaves a pair's two members in one word. Here they are read too often for that.
        macro PREPARE_PAIR
        LD    LOCATIONS[x1]
        SHR   HALF
        ST    LOCATIONS[x1]
        STQ   OTHER_LOCATION[x1]
        LD    FACILITIES[x1]
        SHR   HALF
        ST    FACILITIES[x1]
        STQ   OTHER_FACILITY[x1]
        LD    stack
        ST    LIMITS[x1]        ; 0 and an address beyond the columns, so none is excluded
        end

        macro MAKE_ROOM
        STX   x1, pairs_end
        LD    n
        MUL   =4
        LDQ   pairs
        MAD   =PLACE + 1
        ADD   pairs_end
        PLACE_STACK
        end

        macro PREPARE_CELLS
        CALL  lay_out_cursors
        CALL  make_root_class
        end

        macro EXCLUDE
        CALL  exchange_limit
        end

        macro READMIT
        CALL  exchange_limit
        end

        macro INCLUDE_CELL
        CALL  split_classes
        LDX   x3, top
        end

        macro WITHDRAW_CELL
        CALL  merge_classes
        LDX   x3, top
        CALL  cell_of
        LDX   x3, level
        end

; The classes are needed again after a leaf. Only a leaf at the root has two locations in a class.
        macro TAKE_LOCATION
        LD    level
        JNZ   .taken
        STZ   CLASS[x2]
.taken:
        end

        include "records.asm"
        include "pairs/set_up.asm"
        include "pairs/search.asm"
        include "corners/survey.asm"
        include "corners/ends.asm"
        include "corners/blocks.asm"
        include "corners/classes.asm"
        include "corners/limits.asm"
        include "corners/layout.asm"
