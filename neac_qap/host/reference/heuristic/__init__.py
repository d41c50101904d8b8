"""The search for good solutions: a population of assignments, improved by tabu search.

It only proposes. Whatever it finds is priced again, exactly, from the problem.
"""
