"""The doubly nonnegative bound, and the search that uses it. docs/method.md gives the credits.

Only `certificate` has to be right. The rest looks for multipliers that make it strong.
SciPy is imported from here alone, so a problem that never needs this bound never waits for it.
"""
