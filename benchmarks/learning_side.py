"""Runs in a release's own environment: a line of `learn`'s arguments in, a line about its result out."""

import json
import sys
import time

import dllearn

for line in sys.stdin:
    started = time.perf_counter()
    try:
        result = dllearn.learn(**json.loads(line), cache=False)
        told = {"requests": result.fragment["requests"], "search": result.seconds["search"]}
        told |= {key: getattr(result.best, key) for key in ("manchester", "accuracy", "length")}
    except dllearn.DllearnError:
        told = {}
    print(json.dumps({**told, "seconds": time.perf_counter() - started}), flush=True)
