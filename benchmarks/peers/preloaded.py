"""Imported once by the process that the contenders' processes are forked from, so that each starts at once."""

import benchmarks.peers.comparison  # noqa: F401
import gateplan

gateplan.warm_up()
