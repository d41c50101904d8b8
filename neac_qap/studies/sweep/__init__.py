"""A sweep makes many runs and keeps their rows in a folder. docs/development.md gives a tour.

plan            what is to be run, and how a run becomes a row
run             making the runs, on threads or on a cluster
folder, lock    opening the folder and finding its stale rows; keeping other sweeps out
settings        the file sweep.json
growing_table   the files runs.csv and estimates.csv
program_names   the names by which a folder knows users' programs
results         joining and filtering the rows of one or more sweeps
summary         the medians and ranges of the rows
"""
