"""Every word that the page describes is decoded, and held to the problem and to the trace."""

import math
import re
from collections import Counter

import numpy as np
import pytest

from neac_qap.formats import load_problem
from neac_qap.methods.lookup import PROGRAMS
from neac_qap.problem import is_symmetric
from neac_qap.problem.pairs import sorted_pairs
from tests.methods import ON_PAIRS
from tests.neac_qap.viewer.reading import text, words_pointed_at
from tests.neac_qap.viewer.test_recording import unpacked
from tests.solvers import written

pytestmark = pytest.mark.long

WORD = re.compile(r"Word \d+ holds (-?\d+): (.*?)\.(?: Decoded: (.*)\.)?")
# These give a word's use, and make no claim about its value.
NO_VALUE = "a working word|not in use|(one|the other) part of|an offset|a cursor|a zero that"


class PairNode:
    """What is true of a node of a search on pairs, given each (row, column, includes) above it."""

    def __init__(self, problem, path, waiting):
        self.n, self.path, self.waiting = problem.n, path, waiting
        self.rows, self.columns = sorted_pairs(problem)
        self.b, self.a = (np.array([p.value for p in x]) for x in (self.rows, self.columns))
        self.v = np.cumsum(self.b * np.diff(self.a, prepend=self.a[0]))
        raw = np.outer(self.b, self.a) - self.v
        self.root = raw - raw.diagonal()[:, None]
        self.included = [(i, j) for i, j, includes in path if includes]
        self.excluded = {(i, j) for i, j, includes in path if not includes}

        def kinds(pairs, side):
            chosen = [pairs[cell[side] - 1][1:] for cell in self.included]
            return [tuple(member in pair for pair in chosen) for member in range(self.n)]

        self.kinds = {"location": kinds(self.rows, 0), "facility": kinds(self.columns, 1)}
        self.blocks = [
            [sorted(self.kinds[side][member] for member in pair[1:]) for pair in pairs]
            for side, pairs in (("location", self.rows), ("facility", self.columns))
        ]
        allowed = [[row == column for column in self.blocks[1]] for row in self.blocks[0]]
        self.cells = np.where(allowed, self.root, math.inf)
        for i, j in self.excluded:
            self.cells[i - 1, j - 1] = math.inf
        self.classes, self.places = {}, {}

    def lines_in(self, side, block):
        return [k for k, own in enumerate(self.blocks[side], 1) if own == block]

    def two_least(self, j):
        return sorted(self.cells[:, j - 1] - self.cells.min(axis=1))[:2]

    def has_class(self, value, side, member):
        kind = self.kinds[side][member - 1]
        return self.classes.setdefault(value, kind) == kind

    def limits(self, value, i):
        low, high = (
            int((re.findall(x, value) or [d])[0])
            for x, d in (("to A(\\d+)", 0), ("from A(\\d+)", 999))
        )
        block = self.lines_in(1, self.blocks[0][i - 1])
        return all((not low < j < high) == ((i, j) in self.excluded) for j in block)

    def place(self, value, line, q):
        number, _, when = value.partition(", ")
        self.places.setdefault((when, q), {})[line] = int(number)
        both = self.places[when, q]
        if when != "at the node that was last bounded" or len(both) < 2:
            return 1 <= int(number) <= len(self.rows)
        block = self.blocks[0][both["row"] - 1]
        return (both["row"], both["column"]) in zip(
            self.lines_in(0, block), self.lines_in(1, block), strict=True
        )

    def checks(self):
        """Return, for each description, the true value or a test of the decoded one."""
        depths = [depth for depth, step in enumerate(self.path, 1) if step[2]]
        lines = {"row": self.rows, "column": self.columns}
        return {
            r"B of row (\d+)": lambda _, i: self.b[i - 1],
            r"A of column (\d+)": lambda _, j: self.a[j - 1],
            r"the potential v of column (\d+)": lambda _, j: self.v[j - 1],
            r"the two \w+ of (\w+) (\d+)": lambda _, line, k: "{} and {}".format(
                *(x + 1 for x in lines[line][k - 1][1:])
            ),
            r"the (first|second) \w+ of (\w+) (\d+)": lambda _, which, line, k: (
                lines[line][k - 1][1 + (which == "second")] + 1
            ),
            r"the class of (\w+) (\d+)": self.has_class,
            r"how many locations are in class (\d+)": lambda value, c: (
                str(c) not in self.classes or self.kinds["location"].count(self.classes[str(c)])
            ),
            r"the classes that the locations of inclusion (\d+)": lambda value, m: all(
                1 <= int(c) <= 2 * m - 1 for c in value.split(" and ")
            ),
            r"the depth of inclusion (\d+)": lambda _, m: depths[m - 1],
            r"the bound that waits beside inclusion (\d+)": lambda _, m: self.waiting[m - 1],
            r"the last column in the block of row (\d+)": lambda _, i: self.lines_in(
                1, self.blocks[0][i - 1]
            )[-1],
            r"the column before column (\d+)": lambda _, j: max(
                (k for k in self.lines_in(1, self.blocks[1][j - 1]) if k < j), default="none"
            ),
            r"the least cell of row (\d+)": lambda _, i: self.cells[i - 1].min(),
            r"the least cell of column (\d+)": lambda _, j: self.two_least(j)[0],
            r"how far the second cell of column (\d+)": lambda _, j: np.ptp(self.two_least(j)),
            r"the depth of the latest exclusion in row (\d+)": lambda _, i: max(
                (
                    d
                    for d, (row, _, includes) in enumerate(self.path, 1)
                    if row == i and not includes
                ),
                default="none",
            ),
            r"the cell B(\d+) → A(\d+)": lambda _, i, j: (
                f"{self.root[i - 1, j - 1]}" + ", and excluded" * ((i, j) in self.excluded)
            ),
            r"the cells of column (\d+) in rows (\d+) to (\d+)": lambda _, j, i, k: ", ".join(
                map(str, self.root[i - 1 : k, j - 1])
            ),
            r"the limits on the columns of row (\d+)": self.limits,
            r"the (row|column) in place (\d+)": self.place,
            r"the stack's frame .* depth (\d+)": lambda _, d: "{2} B{0} → A{1}".format(
                *self.path[d - 1][:2], "includes" if self.path[d - 1][2] else "excludes"
            ),
        }


class PlacementNode:
    """What is true of a node that has put each (facility, location) of the path in place."""

    def __init__(self, problem, path):
        self.problem, self.path, self.n = problem, [step[:2] for step in path], problem.n
        self.matrices = {"flow": problem.flow, "distance": problem.distance}
        self.folded = (
            "flow" if is_symmetric(problem.distance) else "distance" * is_symmetric(problem.flow)
        )

    def entry(self, name, k, m, back):
        matrix = self.matrices[name]
        assert bool(back) == (name == self.folded and k != m)
        return matrix[k - 1, m - 1] + (matrix[m - 1, k - 1] if back else 0)

    def sorted_entries(self, value, place, way, k):
        found = re.findall(r"(flow|distance) (-?\d+) with (?:\w+ (\d+)|itself)", value)
        for name, entry, partner in found:
            other = int(partner or k)
            ends = (k, other) if way == "from" else (other, k)
            assert int(entry) == self.entry(name, *ends, name == self.folded and other != k)
            assert (other == k) == (place == self.n)
        return bool(found)

    def cost_of(self, path):
        flow, distance, linear = self.problem.flow, self.problem.distance, self.problem.linear
        pairs = (flow[k - 1, m - 1] * distance[p - 1, q - 1] for k, p in path for m, q in path)
        return sum(pairs) + sum(linear[k - 1, p - 1] for k, p in path)

    def in_slot(self, value, side, slot):
        placed = [step[side == "location"] for step in self.path]
        depth = self.n - slot
        return (
            placed[depth]
            if depth < len(placed)
            else int(value) in {*range(1, self.n + 1)} - {*placed}
        )

    def free_before(self, location, depth):
        taken = {p for _, p in self.path[:depth]}
        return max((p for p in range(1, location) if p not in taken), default="none")

    def link(self, _, location):
        taken = [p for _, p in self.path[:-1]]
        if location in taken:
            return self.free_before(location, taken.index(location))
        return min((p for p in range(location + 1, self.n + 1) if p not in taken), default="none")

    def checks(self):
        path, n = self.path, self.n
        return {
            r"the linear cost of facility (\d+) at location (\d+)": lambda _, k, p: (
                self.problem.linear[k - 1, p - 1]
            ),
            r"the (flow|distance) from \w+ (\d+) to (\d+)(, plus)?": lambda _, *which: self.entry(
                *which
            ),
            r"entry (\d+) of the \w+ (from|to) \w+ (\d+)": self.sorted_entries,
            r"the (facility|location) in slot (\d+)": self.in_slot,
            r"what the assignment in slot (\d+) added": lambda _, s: (
                self.cost_of(path[: n - s + 1]) - self.cost_of(path[: n - s])
            ),
            r"the location that facility (\d+) tried": lambda _, k: path[k - 1][1],
            r"the number of location (\d+)": lambda _, p: p,
            r"the next free location after location (\d+)": self.link,
            r"the location of facility (\d+), or": lambda _, k: (
                path[k - 1][1] if k < len(path) else self.free_before(path[-1][1], k - 1)
            ),
            r"the cost before facility (\d+)": lambda _, k: self.cost_of(path[: k - 1]),
        }


def node_at(problem, run, step, on_pairs):
    """Return the node that the store describes at a search step, going by the trace alone."""
    nodes = run["nodes"]
    if on_pairs:
        k = next(
            k for k, x in enumerate(nodes) if x["born"] == step and x["choice"] and x["includes"]
        )
    else:
        k = next(k for k, x in enumerate(nodes) if x["born"] == step)
    path, waiting = [], []
    while (parent := nodes[k]["parent"]) is not None:
        path.insert(0, (*nodes[k]["choice"], nodes[k]["includes"]))
        if on_pairs and nodes[k]["includes"]:
            j, sibling = next(
                (j, x) for j, x in enumerate(nodes) if x["parent"] == parent and j != k
            )
            is_done = sibling["bound"] == "∞" or (j < k and sibling["born"] < step)
            waiting.insert(0, "none" if is_done else sibling["bound"])
        k = parent
    return PairNode(problem, path, waiting) if on_pairs else PlacementNode(problem, path)


def is_true(checks, meaning, value):
    for pattern, check in checks.items():
        if found := re.match(pattern, meaning):
            truth = check(value, *(int(x) if x and x.isdigit() else x for x in found.groups()))
            if isinstance(truth, bool):
                return truth
            return value == (
                f"{truth:.0f}".replace("inf", "∞") if isinstance(truth, float) else str(truth)
            )
    raise AssertionError(f"nothing checks {meaning}")


def cases():
    for name, (method, _) in PROGRAMS.items():
        yield name, "uniform:6:3"
        if method not in ON_PAIRS:  # These have diagonals, asymmetry and linear costs.
            yield from ((name, f"awkward:5:{seed}") for seed in AWKWARD_SEEDS)


AWKWARD_SEEDS = 312, 79, 13


@pytest.mark.parametrize(("program", "name"), list(cases()))
def test_every_described_word_is_true(show, tmp_path, monkeypatch, program, name):
    if program == "gilmore-lawler-packed":
        monkeypatch.setattr("neac_qap.methods.DECIMAL_2K", 0)
    method, problem, checked = PROGRAMS[program][0], load_problem(name), Counter()
    tab = show(name, "--method", method)
    run = unpacked((tmp_path / "run.html").read_text())
    steps = [k for k, step in enumerate(run["steps"]) if step["event"] == "search"]
    described = set(map(int, run["store"]["memoryMap"]))
    for step in steps[1 :: max(1, len(steps) // 5)]:
        tab.goto(
            f"{(tmp_path / 'run.html').as_uri()}?{step}#step={step}"
        )  # The query makes it load anew.
        tab.wait_for_selector("#counts:has-text('Step')")
        checks = node_at(problem, run, step, method in ON_PAIRS).checks()
        for address, word in enumerate(words_pointed_at(tab, run["steps"][step]["peak"])):
            assert address in described or address < run["store"]["program"]
            raw, meaning, decoded = WORD.fullmatch(word).groups()
            if address in described and not re.match(NO_VALUE, meaning):
                assert is_true(checks, meaning, decoded or raw), (step, word)
                checked[re.sub(r"\d+", "", meaning)] += 1
    assert len(checked) >= 4


def test_words_at_the_peak_and_at_the_end_of_a_long_run(show):
    tab = show("uniform:8:1")
    tab.click("#to-peak")
    words = words_pointed_at(tab)
    assert re.search(r"-6812: the least cell of row 28, .* Decoded: 26\.", words[995])
    assert words[696].endswith("Decoded: 22.") and words[694].endswith("Decoded: 1 and 4.")
    assert "shared by least, entry, other_location" in words[622]
    assert tab.is_visible("#gap-mark")
    tab.keyboard.press("End")
    tab.reload()
    tab.wait_for_selector("#counts:has-text('Step')")
    assert "not in use now" in words_pointed_at(tab)[1167]


def test_data_that_have_just_overwritten_the_set_up_are_not_called_orders(show, tmp_path):
    show("paper", "--method", "gilmore-lawler")
    run = unpacked((tmp_path / "run.html").read_text())
    root = next(step["orders"] for step in run["steps"] if step["nodes"])
    tab = show("paper", "--method", "gilmore-lawler", "--max-orders", root - 20, code=4)
    tab.keyboard.press("End")
    assert "stopped" in text(tab, "story")
    assert words_pointed_at(tab)[run["store"]["labels"]["slots"]].endswith("the set-up's data.")


def test_every_word_of_a_users_program_has_a_name(show, tmp_path):
    patching = {"        HALT": "        STZ   start\n        HALT"}
    tab = show("paper", "--method", written(tmp_path / "mine.asm", patching))
    labels = unpacked((tmp_path / "run.html").read_text())["store"]["labels"]
    assert "READ" in words_pointed_at(tab, 1)[0]
    tab.keyboard.press("End")
    assert "written over" in text(tab, "word") and "loaded from mine.asm:10" in text(tab, "word")
    words_pointed_at(tab, labels["locations"] + 3)
    assert text(tab, "word-name") == "locations + 3" and "block 30" in text(tab, "word")
    words_pointed_at(tab, 27)
    assert text(tab, "word-name").startswith("the constant =")
    assert "punches no NODE or BRANCH" in text(tab, "no-tree")


def test_a_variable_says_that_it_has_changed_and_a_frame_is_of_the_stack(show, tmp_path):
    tab = show("paper", "--method", "corners", step=6)
    store = unpacked((tmp_path / "run.html").read_text())["store"]
    best = words_pointed_at(tab, store["stackStart"] + 2)[store["labels"]["best"]]
    assert re.search(r"403: a value that the run has stored. It was loaded from .* INFINITY", best)
    assert text(tab, "word-name") == "word 2 of the stack"
