"""Looking for a phrase in what the product says."""

import re


def says(text, phrase):
    """Return whether the text has the phrase, with no more digits to a number at either end."""
    return bool(re.search(rf"(?<!\d)(?<!\d[.,]){re.escape(phrase)}(?![.,]?\d)", text))
