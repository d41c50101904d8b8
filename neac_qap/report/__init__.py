"""Terminal text and plots.

summary, trace, progress    a solve: its result, its tree, and the line shown while it runs
comparison, studies, port   `compare`; `estimate` and `sweep`; `port`
problem_text, cells         `show`: the problem, and the role of each cell of its file
verification                `verify`
sheet, wording              layout and phrases that those share
plots/, plot_files          everything that uses matplotlib; what must do without it
"""
