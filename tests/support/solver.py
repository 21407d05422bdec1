"""An external solver for the toy problem: solver.py MODE INSTANCE [OUTPUT [MORE...]]"""

import json
import os
import signal
import sys
import time
from pathlib import Path

mode, instance, output, *more = [*sys.argv[1:], None][:3] + sys.argv[4:]
costs = [float(word) for word in Path(instance).read_text().split()]
best = {"pick": costs.index(min(costs))}


def say(**record):
    print(json.dumps(record), flush=True)


if mode == "file":
    Path(output).write_text(json.dumps(best, indent=1))
elif mode == "wrong-cost":
    Path(output).write_text(json.dumps({"solution": best, "objective": 1}))
elif mode == "file-lines":
    Path(output).write_text(f'{{"solution": {{"pick": 0}}}}\n{json.dumps({"solution": best, "bound": 4})}')
elif mode == "lines":
    print('starting {"not": "ours"}\n{"level": "info"}')
    say(solution={"pick": 0}, metrics={"arguments": more, "folder": os.getcwd()})
    say(solution=best, bound=min(costs))
elif mode == "log":
    print("best: inf\nbest: 30 nodes 5")
    print("best: 1.2e1 nodes 9", end="")
    print("lower 8", file=sys.stderr)
elif mode == "stubborn":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    say(metrics={"pid": os.getpid()}, bound=2)
    Path(output).write_text('{"pick": 1}')
    time.sleep(1000)
elif mode == "polite":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(say(solution=best)))
    say(solution={"pick": 1})
    time.sleep(1000)
elif mode == "flood":
    for _ in range(300):
        os.write(1, b"chatter\n" * 10_000)
        os.write(2, b"x" * 100_000)
    say(solution=best)
    sys.exit(7)
elif mode == "hoard":
    say(solution={"pick": 1})
    held = b"x" * (300 << 20)
    time.sleep(1000)
elif mode == "spike":
    say(solution=best)
    held = b"x" * (400 << 20)
    os._exit(0)
elif mode == "thousands":
    print("best: 999\nbest: 1,234")
elif mode == "garbage":
    Path(output).write_text("{pick: oops")
elif mode == "cut-line":
    print('{"solution": {"pi')
elif mode == "infeasible":
    Path(output).write_text('{"pick": 99}')
