"""Comparisons, estimates, sweeps, ports and the judge. Each is built on runs, and returns data.

compare             running several methods on one problem
estimate            estimating the nodes, orders and time of a run without finishing it
forecast            predicting how long a run in progress has left
words               bounding the words that one run needs, from its set-up alone
memory              bounding the words that each method needs on a family of problems
ranges              reading and checking the sizes and seeds that a user asks for
port, port_folder   porting a run to the IBM 650; and writing the port's files
sweep/              making many runs, and keeping their rows in a folder
judging/            testing programs on awkward problems, and ranking the programs that pass
"""
