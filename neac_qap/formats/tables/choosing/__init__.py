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
    5  confidence      Where two pairs read the tables differently, the pair that has the most
                       confident of the differing readings wins.
    6  customary       A pair that lost by rule 4 still ties with the winner, if it differs in
                       only one reading, and that reading works and is at least as confident.
                       There is no tie if the winner's reading is customary, or is at least USUAL
                       while both tables have numbers for labels.
    7  ties refused    A tie is refused, and the message says how to ask for each reading.
                       Readings that give the same table count as one.
    8  only noted      Any other reading that the user might have meant gets a note.

The levels of Confidence, from the highest:

    LIKELY    The cells favour this reading over the usual one.
    USUAL     The reading is the ordinary one for such cells.
    POSSIBLE  The reading is taken only if no more confident reading fits the other table as well.
    UNLIKELY  The reading is taken only on request, but is noted if it works and its size fits.
    REMOTE    The reading is taken only on request. It is noted only if it works, and its size
              differs from the chosen reading's and is a size that the other table could have.
"""
