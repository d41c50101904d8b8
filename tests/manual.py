"""Finding the commands that a page of the manual shows, and holding their output to it."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / name).read_text("utf-8")


def typed(text, prompt):
    """Return each line that is typed at the prompt, with the output that is shown under it."""
    pattern = rf"^{re.escape(prompt)} (.*)\n((?:(?!\$ |\(neac\) |```).*\n)*)"
    return re.findall(pattern, text, re.MULTILINE)


def commands(text):
    """Return every neac-qap command, whether or not its output is shown."""
    scripts = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    unshown = re.findall(r"^neac-qap (.*)", scripts, re.MULTILINE)
    return [*typed(text, "$ neac-qap"), *((command, "") for command in unshown)]


def shows(printed, shown):
    """A page may leave lines out, but it keeps their order."""
    lines = iter(printed.splitlines())
    return all(line in lines for line in shown.splitlines() if line != "…")
