"""Branch and bound with the Gilmore–Lawler bound."""
