"""Terminal text and plots.

summary, trace, progress    a solve: its result, its tree, and the line shown while it runs
comparison, memory          `compare`; `memory`
studies                     `estimate` and `sweep`
port, judgement             `port`; `judge`
problem_text                `show` and `verify`
sheet, wording              layout and phrases that all of these share
plots/, plot_files          everything that uses matplotlib; what must do without it
"""
