"""A run on the machine, as one web page.

page        making the run, and writing the page
recording   the moments of the run that are kept
tree, flaw  the search tree that its records give; where it goes wrong
contents    the data that the scripts in web/ are given
"""
