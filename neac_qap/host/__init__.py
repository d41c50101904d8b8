"""The solvers that run on the user's own computer, and what they share."""
