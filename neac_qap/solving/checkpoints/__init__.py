"""Checkpoints, which the manual calls saved runs: what --save writes and --resume reads."""
