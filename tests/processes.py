"""The product in a process of its own."""

import os
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "neac_qap"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def start(*arguments, env=(), **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ | dict(env), **PIPES | options)


def finish(process):
    out, err = process.communicate(timeout=300)
    return process.returncode, out, err


def start_python(script, *arguments, env=(), **options):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ | dict(env), **PIPES | options)


def python(script, *arguments, **options):
    return finish(start_python(script, *arguments, **options))


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
