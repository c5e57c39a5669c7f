"""gateplan side by side with HiGHS and OR-Tools CP-SAT, and with two plain differential evolutions.

The measure is the time to come within 0.1% of the best-known plan: no more priority on the apron, and then the
objective. A day without such a plan first gets a run of gateplan, and is then judged by the best plan of any run. The
lead is the faster peer's median of five seeds over gateplan's. A run that does not get there shows only that its time
is more than its limit, and the medians and the lead are then given as "more than" or "less than".

Timing. Each run is alone, in a new process, with both cores, and ends when it gets there. Its clock starts with the
request parsed, the libraries imported and our kernels loaded; building arrays and models counts. `gateplan.check`
scores every plan of a peer as it comes. The clock stands for that, and for sharing a kind's stays among its gates, even
though the peer's other thread may work on. gateplan has its default settings. Its times are those of its `convergence`,
and the checker must confirm the score of its last plan.

Limits. HiGHS gets 40 times gateplan's median, but 10 to 20 s. CP-SAT runs next, and need only show whether it is
faster: it gets as long, or twice HiGHS's median if that is less, but at least 5 s. `--seconds` sets both. The first
seed tries each of a peer's formulations, for no longer than the quickest so far took. The quickest, or else the
nearest, gets the other seeds, until three have missed. A seed sets the solver's own, the noise and the neighbourhoods.
`wmsde-plain`, and SciPy's differential evolution on the same decoder, get one run of 2 s, and count for no lead.

The model is the same for both peers, and starts from a greedy plan. Interchangeable gates are one kind.

- A binary for each stay and kind, or the apron. A stay is a run of a turn's parts, so it carries its tows' cost.
- A row for each maximal set of stays that overlap at a kind, at conflicting gates, or under another limit.
- For `idle` and `risk`, a path through each kind's stays. Near successors have arcs, and the rest a waiting line.
- For lanes, a row for each movement and maximal set that it overlaps. On soft lanes a turn may pay to leave them.
- For transfers, a variable for each pair of zones, whose sums are the zones of the two ends.

The formulations, in `formulations.py`, are made of the steps in `stages.py`:

- "whole model": the solver's own search, for the apron count, then without arcs, and then with them.
- "neighbourhoods": a first plan, and then the model again and again, for some hours or some kinds at a time.
- "simplex core" and "interior core": HiGHS relaxes the model without arcs, by that method. Choices with next to no
  reduced cost get arcs, and a dive rounds the relaxation of that. Neighbourhoods follow.
"""
