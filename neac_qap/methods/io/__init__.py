"""What goes into the machine, and what comes out.

tape       a problem's raw entries, as the programs read them
records    the records that the programs punch
punched    reading those records as they come
trace      the steps of a search, kept on disk
"""
