"""|y0 - 1| + |y1 + 2| where y0 + y1 <= -3. The least is 2.

cutplane run --dimension 2 -- python3 least.py
"""

import json
import sys
from math import copysign

for line in sys.stdin:
    y = json.loads(line)["point"]
    reply: dict[str, object]
    if y[0] + y[1] > -3:
        reply = {"feasibility_cuts": [{"normal": [1, 1], "rhs": -3}]}
    else:
        slope = [copysign(1, y[0] - 1), copysign(1, y[1] + 2)]
        reply = {"value": abs(y[0] - 1) + abs(y[1] + 2), "subgradient": slope}
    print(json.dumps(reply), flush=True)
