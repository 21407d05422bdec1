"""Calling the installed `optbench` command as a user would."""

import subprocess
import sys
import time
from pathlib import Path

OPTBENCH = str(Path(sys.executable).with_name("optbench"))


def optbench(*arguments, code=0, **options):
    """Run the command, and check its exit status and that it shows no traceback of its own."""
    done = subprocess.run([OPTBENCH, *map(str, arguments)], capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == code, done.stderr
    assert "pipeline/cli.py" not in done.stderr, done.stderr
    return done


def wait_until(condition, seconds=120):
    """The first true value of `condition()`. The limit only keeps a broken test from hanging."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "gave up waiting"
        time.sleep(0.05)
    return value
