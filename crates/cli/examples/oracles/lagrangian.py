"""The Lagrangian bound of covering three trips with duties of two trips each, which is 1.5.

Each duty is a component, and the weights of the tags are the fractional cover.

cutplane run --dimension 3 --maximize --components 3 --linear 1 --lower 0 --solution - -- python3 lagrangian.py
"""

import json
import sys

DUTIES = [[0, 1], [1, 2], [0, 2]]

for line in sys.stdin:
    prices = json.loads(line)["point"]
    total, cuts = 0.0, []
    for duty, trips in enumerate(DUTIES):
        reduced_cost = 1 - sum(prices[trip] for trip in trips)
        used = int(reduced_cost < 0)
        total += used * reduced_cost
        slope = {"indices": trips, "values": [-used, -used]}
        tag = {"duty": duty, "used": used}
        cuts.append({"component": duty, "value": used * reduced_cost, "subgradient": slope, "tag": tag})
    print(json.dumps({"value": total, "optimality_cuts": cuts}), flush=True)
