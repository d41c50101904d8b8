"""Checkpoints, which the manual calls saved runs: what --save writes and --resume reads.

autosave              when a checkpoint is written
files, schema         its file; the keys and types of each version, and the part that all share
machine, reference    the part for each kind of run
"""
