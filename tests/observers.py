from neac_qap.solving.outcome import Observer


class Calling(Observer):
    """An observer that passes each report of progress to a function."""

    def __init__(self, function):
        self.progress = function
