"""One solve, from its options to its result.

run                 the main job, and what wraps it: signals, resuming and saving
options             what the user asked for
machine_run         loading the machine, running it in slices, and going back to an earlier point
check               how far a run can be trusted, or the first false thing that it did
audit, walk         the bounds of its nodes; and which node each BRANCH record is of
host_answers        what the host finds, to which the check holds a run
background_check    finding that on a spare thread
outcome, result     what a run comes to, for the reports and for the user
checkpoints/        saving a run, and resuming it
verify              pricing a solution that came from elsewhere
"""
