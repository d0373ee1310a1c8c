"""The same cover by column generation. A duty is a cut on the prices, and its weight is its share.

cutplane run --dimension 3 --maximize --components 0 --linear 1 --method self-dual -- python3 columns.py
"""

import json
import sys

DUTIES = [[0, 1], [1, 2], [0, 2]]

for line in sys.stdin:
    query = json.loads(line)
    cuts = [
        {"normal": {"indices": trips, "values": [1, 1]}, "rhs": 1, "tag": trips}
        for trips in DUTIES
        if query["cost_weight"] - sum(query["point"][trip] for trip in trips) < query["threshold"]
    ]
    print(json.dumps({"feasibility_cuts": cuts[: query["max_cuts"]]}), flush=True)
