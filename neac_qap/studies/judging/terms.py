"""What the teacher sets for every program: the task, the seed and the requirements."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from neac_qap.messages.errors import InputError, check_count
from neac_qap.messages.flags import flag
from neac_qap.methods.io.tape import general_tape
from neac_qap.methods.source.declarations import Contract, contract_of
from neac_qap.methods.source.files import declarations_in
from neac_qap.solving.options import MAX_COUNT
from neac_qap.studies.judging.maker import takes
from neac_qap.studies.judging.trials import LAST_SIZE, Trial, sizes_within, trials_at

MAX_SEED = 10**15
MOST_ORDERS = 100_000_000


@dataclass(frozen=True)
class Terms:
    """The judge's options. docs/judge.md says what each means."""

    seed: int | None = None
    task_file: Path | None = None
    must_fit: int | None = None
    must_finish: int | None = None
    max_orders: int | None = None
    problems: tuple[Trial, ...] = ()

    @cached_property
    def task(self) -> Contract | None:
        return contract_of(declarations_in(self.task_file)) if self.task_file else None

    @property
    def limit(self) -> int:
        """The most orders that one run may obey."""
        return int(self.max_orders or MOST_ORDERS)

    @property
    def required_sizes(self) -> dict[str, int]:
        """The n that was given for `--must-fit` and for `--must-finish`, by the option's name."""
        given = {"must-fit": self.must_fit, "must-finish": self.must_finish}
        return {option: n for option, n in given.items() if n is not None}

    def prepare(self) -> None:
        """Solve the teacher's problems, and raise InputError if the terms cannot be met."""
        check_count(flag("seed"), self.seed, MAX_SEED, least=0)
        check_count(flag("max-orders"), self.max_orders, MAX_COUNT)
        task = self.task or Contract()
        # Past n = 2, a larger problem only has more entries that must meet the declarations.
        sizes = sizes_within(task)[:2]
        if self.task_file and not any(trials_at(n, task, self.seed) for n in sizes):
            lines = (
                f"`declare {said}` at {x.place}" for x, said in declarations_in(self.task_file)
            )
            raise InputError(f"no problem that can be tried meets the task: {', '.join(lines)}")
        for option, n in self.required_sizes.items():
            check_count(flag(option), n, LAST_SIZE)
            if not task.n.holds(n, n):
                raise InputError(f"{flag(option, n)} is outside the task, which takes n {task.n}")
        for trial in self.problems:
            if self.task and (reason := task.unsupported_reason(trial.problem)):
                raise InputError(f"{trial.name} is outside the task, which {reason}")
            if not takes(Contract(tape=general_tape), trial.problem):
                raise InputError(f"the costs of {trial.name} could overflow the machine's word")
        for trial in self.problems:
            trial.prove()
