"""One solve, from its options to its result.

run                 the main job, and what wraps it: signals, resuming and saving
options, observer   what the user asked for, and who is told how it is going
machine_run         loading the machine, and running it in slices
check, audit        whether its answer is right, and the bounds of its nodes
host_answers        what the host finds, to which the check holds a run
background_check    finding that on a spare thread
outcome, result     what a run comes to, for the reports and for the user
checkpoints/        saving a run, and resuming it
verify              pricing a solution that came from elsewhere
"""
