"""Does one case of a job in each of its ways: `run_job.py JOB SECONDS ARGUMENT...`, where JOB is a module beside this.

The output is JSON: for each way, the optimum or `null`, the oracle calls and the seconds.
"""

import importlib
import json
import sys

from meter import Meter, Way


def measure(way: Way, limit: float) -> dict[str, float | None]:
    meter = Meter(limit)
    try:
        optimum = way(meter)
    except TimeoutError:
        optimum = None
    return {"optimum": optimum, "calls": meter.calls, "seconds": meter.seconds()}


if __name__ == "__main__":
    job, seconds, *arguments = sys.argv[1:]
    ways: dict[str, Way] = importlib.import_module(job).ways(*arguments)
    print(json.dumps({name: measure(way, float(seconds)) for name, way in ways.items()}))
