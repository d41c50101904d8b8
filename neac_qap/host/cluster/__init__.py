"""A Dask cluster, for a sweep's runs or for the pieces of one proof.

connection    reaching a scheduler, in such a way that every wait ends and heeds Ctrl-C
client        giving out tasks, and telling a lost worker from a lost cluster
on_workers    what runs at the other end

This package is slow to import, so the others import it only when there is a cluster to reach.
"""

from neac_qap.host.cluster.client import Cluster, Submit, connect
from neac_qap.host.cluster.on_workers import release

__all__ = ["Cluster", "Submit", "connect", "release"]
