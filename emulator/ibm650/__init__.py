"""Our programs as card decks for an IBM 650 with a 2,000-word drum and index registers.

`rules` is the translation, `translation` lays it out on the drum, `cards` makes the deck, and
`simh` runs it on SIMH's simulator. We have no 650 of our own. docs/ibm650.md is the manual.
"""
