"""Sharing the search out over the computers of a cluster."""
