"""One solve, from its options to its result.

run                 the main job, and what wraps it: signals, resuming and saving
options             what the user asked for
machine_run         loading the machine, and running it in slices
check               whether the punched log is right
background_check    the host's side of that check, on a spare thread
outcome, result     what a run comes to, for the reports and for the user
checkpoints/        saving a run, and resuming it
verify              pricing a solution that came from elsewhere
"""
