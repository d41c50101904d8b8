"""A program's source.

files           assembling one of ours, or one that a user wrote
declarations    what it says of itself
copying         copying one of ours out, for a user to change
"""
