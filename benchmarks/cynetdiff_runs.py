"""CyNetDiff's runs, in a process of their own, since it needs an older Python than ours.

The arguments are a file of arrays and beta. Each line of input asks for one round of all the runs,
and the answer is a line of JSON with its seconds and each start's mean and variance.
"""

from __future__ import annotations

import json
import sys
import time
from array import array

import numpy as np
from cynetdiff.models import IndependentCascadeModel


def main(file: str, beta: float) -> None:
    """Answer until the input ends."""
    given = np.load(file)
    offsets, targets = (array("I", given[name].tobytes()) for name in ("offsets", "targets"))
    model = IndependentCascadeModel(offsets[:-1], targets, activation_prob=beta, rng=1)
    starts, count = given["starts"].tolist(), int(given["replicates"])
    print("ready", flush=True)
    for line in sys.stdin:
        means, variances, began = [], [], time.perf_counter()
        for start in starts:
            if line.strip() == "batched":  # Its own loop over the runs, which gives only a mean.
                means.append(model.compute_marginal_gains([start], [], count)[0])
                continue
            model.set_seeds([start])
            total = squares = 0
            for _ in range(count):
                model.reset_model()
                model.advance_until_completion()
                size = model.get_num_activated_nodes()
                total, squares = total + size, squares + size * size
            means.append(total / count)
            variances.append((squares - total * total / count) / (count - 1))
        seconds = time.perf_counter() - began
        print(json.dumps({"seconds": seconds, "means": means, "variances": variances}), flush=True)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
