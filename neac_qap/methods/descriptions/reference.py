"""The host's exact solver, which takes any problem and checks every other method."""

from neac_qap.host.reference import ReferenceRun
from neac_qap.methods.description import HostMethod, Search, Style

METHOD = HostMethod(
    name="reference",
    rank=40,
    search=Search(name="the reference search"),
    style=Style("#8a5a9e", "p"),
    begin=ReferenceRun,
)
