"""Checkpoints, which the manual calls saved runs: what --save writes and --resume reads.

autosave                        when a checkpoint is written
files, schema                   its file, and the keys and types of each version
progress, machine, reference    its parts: the common one, and one for each kind of run
"""
