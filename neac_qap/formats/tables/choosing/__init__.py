"""Stage 4: choose one reading of each table, and give every cell of the file a role.

`choice` chooses, and `audit` records the roles. This table says which reading beats which, in order
of precedence. Rules 1 to 3 judge one table's readings. Rules 4 to 7 judge pairs of a flow reading
and a distance reading that have no more facilities than locations.

    rule               what it decides
    -----------------  -------------------------------------------------------------------------
    1  user's options  --flow-layout or --distance-layout keeps only that layout's readings. They
                       become USUAL and customary, and rule 2 is skipped.
    2  marked          If the table itself or an option such as --labels marks some readings,
                       all the others become REMOTE.
    3  viable          A reading goes on only if it is at least POSSIBLE and has no fault. A
                       faulty one that looks like a labelled table goes on too, and its fault is
                       raised if it wins or ties.
    4  equal sizes     A pair of equal sizes beats a pair that would leave locations empty.
    5  confidence      Of the readings in which two pairs differ, the most confident one wins
                       for its pair.
    6  customary       A pair that lost by rule 4 still ties with the winner, if it differs in
                       one reading only, and that works and is at least as confident. It does
                       not if the winner's reading is customary, or is at least USUAL while both
                       tables have numbers for labels.
    7  ties refused    A tie is refused, and the message says how to ask for each reading.
                       Readings that give the same table count as one.
    8  only noted      Any other reading that the user might have meant gets a note.

The levels of Confidence, from the highest:

    LIKELY    The cells favour this reading over the usual one.
    USUAL     It is the ordinary way to read such cells.
    POSSIBLE  It is taken only if no more confident reading fits the other table as well.
    UNLIKELY  It is never taken unasked, but is noted if it works and its size would fit.
    REMOTE    It is never taken unasked, and is noted only if it works and has another size than
              the chosen reading, one that the other table could have too.
"""
