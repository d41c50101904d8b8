"""A Dask cluster, for a sweep's runs or for the pieces of one proof.

connection    reaching a scheduler, in such a way that every wait ends and heeds Ctrl-C
client        giving out tasks, and telling a lost worker from a lost cluster
on_workers    what runs at the other end
"""

from neac_qap.host.cluster.client import Cluster, ClusterError, Submit, connect
from neac_qap.host.cluster.on_workers import release

__all__ = ["Cluster", "ClusterError", "Submit", "connect", "release"]
