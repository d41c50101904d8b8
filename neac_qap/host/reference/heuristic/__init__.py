"""The search for good solutions: a population of assignments, improved by tabu search.

It only proposes. Whatever it finds is priced again, exactly, from the problem.

- `search` runs the heuristic for a given amount of work, and updates the incumbent.
- `population` keeps the assignments, crosses them, and chooses which survive.
- `tabu` is the compiled tabu search that improves one assignment.
"""
