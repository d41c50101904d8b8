"""Our programs as card decks for an IBM 650 with a 2,000-word drum and index registers.

`translation` takes a program through four steps:

    rules         give the 650's orders for each of ours, as a `flow` with labels for addresses
    set_up        finds the orders that are finished with once the search has begun
    tightening    removes the orders that are not needed, going by their `effects`
    layout        gives each order a word on the drum

`hardware` names the 650's orders and addresses, and `fit` measures a run's set-up. `cards` makes
the deck, `listing` sets it beside our source, and `simh` runs it on SIMH's simulator. We have no
650 of our own. docs/ibm650.md is the manual.
"""
