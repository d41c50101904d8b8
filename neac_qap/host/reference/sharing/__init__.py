"""Sharing the search out over the computers of a cluster.

- `cluster_search` keeps the open nodes, gives them out as tasks, and takes in the reports.
- `tasks` defines a task and its report, and runs a task on a worker.
"""
