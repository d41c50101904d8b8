"""Whoever watches a solve."""

from neac_qap.host.control import SearchProgress, Stage
from neac_qap.solving.outcome import Outcome


class Observer:
    """Is told how a solve is going. This one does nothing, and others override what they want."""

    def progress(self, stage: Stage, progress: SearchProgress) -> None:
        """Take note of the search so far. This is called several times a second."""

    def halted(self, unchecked: Outcome) -> None:
        """Take note of the answer of one of our programs, before it is checked."""


UNOBSERVED = Observer()
