"""The time to a proven 0.1% under `operations`, beside HiGHS and CP-SAT: python -m benchmarks.peers.proofs.

No plan is proven before it is found. So a peer first has only to come near the best plan, in any of its ways, and
if it does not, its time to a proof is more than its limit too. If it does, it also gets the exact model to prove.
"""

import math
import sys

from benchmarks.paper.tables import table
from benchmarks.peers import ours
from benchmarks.peers.comparison import Race
from benchmarks.peers.formulations import PEERS, PROOFS
from benchmarks.peers.results import OURS, Between
from benchmarks.peers.runner import run
from benchmarks.peers.tables import ratio_text, seconds_text
from benchmarks.solver.days import INSTANCES, OPERATIONS, Document, instance

DAYS = "baiyun-250x30", "pudong-303x69", "baiyun-690x202", "baiyun-727x247"
SEEDS, TARGET_RATIO = 5, 10
_OUR_SECONDS, _PATIENCE, _LEAST_SECONDS = 3.0, 12, 3.0
"""A peer's limit is so many times gateplan's median."""


def row(name: str, document: Document, seeds: int = SEEDS) -> list[str]:
    race = Race(name, document, run(ours.full, document, 0, _OUR_SECONDS, None).curve[-1][1])
    own = race.entry(OURS, {"": ours.proving}, seeds, _OUR_SECONDS).median(race.goal)
    limit, cells, proofs = max(_PATIENCE * own.least, _LEAST_SECONDS), [], []
    for peer, formulations in PEERS.items():
        near = proven = race.entry(peer, formulations, seeds, limit).median(race.goal)
        if near.most < math.inf:
            proven = race.entry(peer, PROOFS[peer], seeds, limit).median(race.goal)
        cells += [seconds_text(near), seconds_text(proven)]
        proofs.append(proven)
    least, most = map(min, zip(*proofs, strict=True))
    return [name, seconds_text(own), *cells, ratio_text(Between(least / own.most, most / own.least))]


if __name__ == "__main__":
    if not INSTANCES.is_dir():
        print("Skipping the proofs: the real days in ../shared/instances are absent.", file=sys.stderr)
        sys.exit()
    header = ["Day", "gateplan proves", *(f"{peer} {does}" for peer in PEERS for does in ("comes near", "proves"))]
    rows = [row(name, instance(name) | OPERATIONS) for name in DAYS]
    print(table("A proven 0.1% under `operations`", [*header, f"Times sooner (target {TARGET_RATIO})"], rows))
