"""Time the interpreter and the translator, beside py65."""

import time
from statistics import median

from py65.devices.mpu6502 import MPU

from benchmarks.common import SPEED, Library, publish_timed, table
from emulator import Engine
from neac_qap.methods import STREAMING
from neac_qap.solving.options import Options

REPEATS = 3

# LDX #0; loop: CLC; ADC $0300,X; STA $0400,X; DEX; BNE loop; JMP $0200
_6502_LOOP = bytes.fromhex("a200 18 7d0003 9d0004 ca d0f6 4c0002")
_6502_STEPS = 3_000_000


def measure(library: Library) -> None:
    def orders_a_second(engine: Engine) -> float:
        options = Options(STREAMING, check=False, engine=engine)
        result = library.solve("tai10a", options).result
        assert result.traffic is not None
        return result.traffic.fetches / result.seconds

    rounds = [
        (_py65_rate(), orders_a_second(Engine.INTERPRETER), orders_a_second(Engine.AUTO))
        for _ in range(REPEATS)
    ]
    py65, interpreted, translated = map(median, zip(*rounds, strict=True))
    library.solve("tai10b", Options(STREAMING))  # compiles the check
    pairs = [
        [library.command("scr12", *flags).wall_seconds for flags in (["--no-check"], [])]
        for _ in range(REPEATS)
    ]
    unchecked, checked = map(median, zip(*pairs, strict=True))

    rows = [
        ["py65, instructions a second", f"{py65 / 1e6:,.2f} million"],
        ["interpreter, orders a second", f"{interpreted / 1e6:,.0f} million"],
        ["translator, orders a second", f"{translated / 1e6:,.0f} million"],
        ["`solve scr12.dat --no-check`, in all", f"{unchecked:.1f} s"],
        ["`solve scr12.dat`, in all", f"{checked:.1f} s"],
    ]
    publish_timed(SPEED, "emulator", table(["measure", "measured"], rows))


def _py65_rate() -> float:
    processor = MPU(pc=0x200)
    processor.memory[0x200 : 0x200 + len(_6502_LOOP)] = _6502_LOOP
    started = time.perf_counter()
    for _ in range(_6502_STEPS):
        processor.step()
    return _6502_STEPS / (time.perf_counter() - started)
