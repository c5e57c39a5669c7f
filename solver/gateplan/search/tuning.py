"""Every tuned number of the search, by stage. None of them bears on whether a plan is valid or a bound true.

The numbers that no one value suits are genes instead, in settings.py.

The cost scale is about how much one turn's place can matter. Penalties are those of the augmented Lagrangian.
"""

from dataclasses import dataclass

CHAINS = 2
"""Runs that are made side by side, one for each of two cores. It is fixed, so that threads do not change the plan."""


@dataclass(frozen=True)
class _Proof:
    # The head start of each piece of its work, as a share of the time limit, and its range in seconds.
    # The least is the time of a live re-plan, which the proof nearly always settles.
    share_of_limit: float = 0.2
    head_start: tuple[float, float] = (0.3, 1.0)
    share_beside_auctions: float = 0.3  # Of a thread, for the plans' track while the proof uses all of them.


@dataclass(frozen=True)
class _Market:
    # Where the relaxation is tight, auctions come far closer to the bound than this, and annealing wastes time.
    poor_gap: float = 0.002
    most_bids: int = 5_500  # Bidders times stays, in an auction among stands that takes a few tenths of a second.


@dataclass(frozen=True)
class _Size:
    # Each row has several prices in memory. Further conflicts get rows that are far fewer, and bound less well.
    most_clique_rows: int = 4_000_000
    # With more, one step of column generation takes many seconds. The bound then leaves out the lanes, or all rows.
    most_priced_rows: int = 600_000
    # Pairs of zones over all transfers: in a linear program that takes a few seconds, and in the bound at all.
    most_walks_in_program: int = 100_000
    most_priced_walks: int = 400_000_000
    # From so many turns on, an auction's many small losses never all vanish, and annealing mends some of them.
    large_day: int = 1_500
    column_entries: int = 2**26  # The memory for the paths of column generation, in turns.
    # The range, within that memory. With fewer the master cannot settle, and more are not used.
    columns_per_gate: tuple[int, int] = (4, 64)


@dataclass(frozen=True)
class _Highs:
    # HiGHS keeps to a short time limit on programs up to this size, so they may be tried in this process.
    most_entries_here: int = 20_000
    # Enough for nearly every count, which saves starting a process; short enough to end soon after a stop.
    seconds_here: float = 0.4
    seconds_to_answer: float = 0.3  # A child process is told to stop this much early, to make up for its start.


@dataclass(frozen=True)
class _Counting:
    # Up to either number of choices, HiGHS settles the count in moments. Beyond, prices and auctions are quicker.
    quick_choices: int = 1_000
    quick_choices_per_turn: int = 4
    most_choices: int = 12_000  # On a larger program HiGHS's branching takes minutes, so only the relaxation is solved.
    merging: float = 0.7  # Like gates are merged for a bound if that leaves no more than this share of the kinds.
    nodes: int = 50  # Times the effort squared. The root nearly always settles the count.
    first_penalty: float = 2.0  # For column generation. A turn's price lies between 0 and its priority.
    duality_gap: float = 0.01  # The bound is rounded up to a whole turn, so more accuracy is wasted.
    rough_duality_gap: float = 1  # Where a better bound is known already, and only auctions need the prices.
    # First and last, in turns on the apron. At a half, a clash costs as much as giving up.
    auction_penalties: tuple[float, float] = (0.003, 0.5)
    auction_rounds: int = 30  # Times the effort. With no costs to tell gates apart, clashes need long to die out.
    attempts: int = 3  # At a count that merged gates have bounded, which is nearly always in reach.
    # Annealing at no cost wanders among the plans of one count until a turn fits: so many runs, times the effort.
    walks: int = 4
    tries: int = 500
    temperature: float = 0.001
    ejecting: float = 0.1
    # A re-plan first anneals the turns on the apron: so many steps at once, and so many towards a count that is in
    # reach, at this share of the cost of a move.
    first_repair_steps: int = 1
    repair_steps: int = 30
    repair_heat: float = 0.1
    repair_focus: int = 100  # So many times the tries go to a stay on the apron.


@dataclass(frozen=True)
class _ColumnGeneration:
    # In cost scales. One more turn off the apron can be worth many moves, and prices must get that far.
    first_penalty: float = 40
    first_penalty_without_count: float = 2  # Where the apron is a term, no price goes beyond its cost.
    pace: float = 0.3  # Prices swing ever wider at 1, and crawl at 0.1.
    # What the penalty is multiplied by after a step whose drift is below the limit: it falls as prices arrive.
    factor_by_drift: tuple[tuple[float, float], ...] = ((0.002, 0.3), (0.1, 0.55), (0.4, 1.0), (float("inf"), 2.0))
    rounds_per_step: int = 80  # Prices circle the optimum, and their mean over fewer rounds is a poor bound.
    pricings_per_step: int = 8  # A round that looks for new paths costs about as much as nine that do not.
    partners: int = 8  # Paths that a new one is balanced with, where a kind has too many to try them all.
    most_steps: int = 45  # Twice what real days need. It ends a relaxation that rounding keeps from settling.
    # The duality gap to stop at, and its range: nearly all of the target gap is left for the plan.
    share_of_target: float = 1 / 30
    tolerances: tuple[float, float] = (1e-7, 1e-4)
    loose_tolerance: float = 1e-3  # For a relaxation that leaves much out, and so is far below any plan.
    # Where split stands or soft lanes leave a wider gap than this, the duality gap need only be a share of it.
    hopeless_gap: float = 0.005
    share_of_hopeless_gap: float = 0.07
    # Kinds of gate that the cost scale is taken from, since all of them would take long on a large day.
    scale_sample: int = 32


@dataclass(frozen=True)
class _Coarse:
    """The simpler day on which column generation starts."""

    knots: tuple[float, ...] = (1, 0.3, 0.1, 0.02)  # Of its curve, as shares of the highest risk.
    rounds: int = 40  # In a step. It is new paths that are lacking at first.
    duality_gap: float = 0.3  # Relative. Rougher prices are not worth judging on the real day.
    last_penalty: float = 1.5  # In cost scales. With less, the prices of a full peak do not reach the real day's.


@dataclass(frozen=True)
class _Decomposition:
    """Solving a large schedule by days and by groups of gates."""

    least_turns: int = 1_000  # With fewer, each step's fixed costs outweigh what is saved.
    largest_share: float = (
        0.6  # Of the turns. Beside a larger subproblem, the other thread is better used for rough plans.
    )
    most_on_ground: float = 0.1  # At a seam, as a share of the gates. The next subproblem does not know of those turns.
    tolerance: float = 1e-3  # The seams lose about as much.
    # In cost scales: for the auctions, and for column generation on the whole, whose prices have nearly arrived.
    auction_penalty: float = 0.005
    whole_penalty: float = 0.1
    passes: int = 2  # Of local search, which mends the seams.


@dataclass(frozen=True)
class _Stands:
    """Pricing split stands as wholes. Penalties are in shares of the gap for one part."""

    least_gap: float = 0.005  # Auctions and branching close a narrower one sooner.
    most_stays: int = 1_500  # Beyond, one round takes most of a second, and a day needs dozens.
    penalty: float = 15
    fall: float = 0.92  # Of the penalty, in each round.
    rounds_per_step: int = 6  # Each step ends with a bound, which costs one more.
    most_steps: int = 14
    accuracy: float = 0.002  # It ends after a step that raises the bound by less than this share.
    columns: int = 48  # For each stand. About 20 are in use at a time.
    spare_columns: int = 2  # The newest are kept though unused.
    sweeps: int = 3
    far_better: float = 0.06  # If the bound rises by more, the gates' own prices are too far off to lead to plans.
    # With more choices HiGHS takes many seconds over the cost of whole turns, and proves little.
    most_choices: int = 1_500
    nodes: int = 50
    share_for_whole_turns: float = 0.13  # Of the time limit.
    row_penalty: float = 10  # In cost scales, for column generation with that program's row.
    row_tolerance: float = 1e-3
    steps_for_an_apron: int = 6  # For the prices of an auction, once it is settled who has no stand.


@dataclass(frozen=True)
class _StandAuction:
    first_penalty: float = 0.7  # In what pricing stands as wholes has added to the bound, for one part.
    rise: float = 20
    rounds: int = 80


@dataclass(frozen=True)
class _Stars:
    """Packing stars, for the bound on transfers."""

    # Nodes that a star looks at, for each gate and at most. A quarter of them are on the ground at one moment.
    reach: int = 3
    most_reach: int = 600
    moments_per_stay: int = 5
    edges_per_chain: int = 2
    growth: float = 0.5  # Slower growth packs tighter in the end, and takes far longer to get there.
    fall: float = 0.7  # Of the threshold, at each step.
    steps: tuple[int, ...] = (34, 10, 5)  # Of each packing.
    share_of_time: float = 0.2  # Of the time limit, at most.


@dataclass(frozen=True)
class _Auction:
    growth: float = 1.25  # Of the penalty, at each step. Faster growth freezes clashes into detours.
    # A turn with more slack than so many penalties is hardly ever bid for, and is left out of the network.
    slack_per_penalty: float = 2.5
    pace: float = 0.22  # Slower than in column generation, since whole paths come and go at once.
    # Turns in a side constraint overlap for only a part of their stays, which should cost as much as any other clash.
    row_weight: float = 6
    # Of that, for a row that counts over the whole day. Every gate answers its price, so more makes them all swing.
    total_share: float = 0.02
    # The share of gates that bid though no clash concerns them, so that they follow the prices.
    bystanders: float = 0.1
    rounds: int = 10  # At each step, times the effort.
    # A large day has more clashes to settle, and more stays to spare.
    large_day_rounds: int = 18
    large_day_slack_per_penalty: float = 1.2
    # An auction aims at the target gap, but at no less than these: a lower first penalty only takes longer.
    finest_gap: float = 2e-5
    share_of_gap: float = 1 / 20
    first_penalty: float = 1.5  # In units of that aim for one turn.
    # With soft lanes: the first and last penalty in prices of a conflict, and a factor on the rounds.
    lane_penalties: tuple[float, float] = (0.02, 2)
    lane_rounds: float = 2
    lane_row_weight: float = 1.3
    lane_slack_per_penalty: float = 0.6
    last_penalty: float = 2  # In units of the dearest detour. A clash that outlasts this will not go.


@dataclass(frozen=True)
class _RoughPlans:
    """Quick auctions beside column generation, for runs that end before it does."""

    duality_gap: float = 0.1  # Relative. Rougher prices give no better plan than the first.
    duality_gap_on_lanes: float = 0.006  # There an auction takes as long as several steps.
    share_of_penalty: float = 0.01  # Of column generation's, whose prices are about this accurate.
    # Of the penalty. The last clashes are slow to go. Chains of swaps repair them sooner, but not in side constraints.
    rise: float = 20
    # Of the auction and of local search: as much as ends within two steps of column generation.
    rounds: int = 4
    passes: int = 3
    # Where the last one missed the count: about the middle of the evolution's range. It doubles the rounds.
    pressure: float = 8


@dataclass(frozen=True)
class _LocalSearch:
    passes: int = 20  # A local optimum comes within a few; this only ends a crawl.
    least_gain: float = 2e-6  # Relative. After a pass that gains less, the next one hardly ever gains at all.
    # With more pairs of a stay and a kind, swaps try only those within so many times what one turn has to gain.
    pairs_to_try: int = 20_000
    slack: float = 10
    first_passes: int = 2  # For a plan that only starts column generation.
    longest_tails: int = 24  # Between unlike gates, longer tails hardly ever pay, and they take long to price.
    longest_chain: int = 8  # Of swaps that bring a turn in. Longer ones hardly ever succeed.
    chains_per_turn: int = 2  # Tried for one plan, times the day's turns: about the time of a pass.
    most_ejected: int = 5  # More turns hardly ever all find another gate.
    most_displaced: int = 100  # By a turn from the apron, which has far more to gain, and may stay for days.
    most_mirrored: int = 24  # Stays that change over between two stands. A longer chain hardly ever ends well.


@dataclass(frozen=True)
class _Annealing:
    least_cooling: float = 0.1  # The last temperature is at most this share of the first.
    long_run_heat: float = 1.8  # Short trials favour too cool a start.
    reheating: float = 3  # Of the first temperature, for each repetition of the first run.
    share_for_reheating: float = 0.06  # Of the time limit. A longer first run is not repeated.
    hottest: float = 2.5  # As a share of the cost. Above it, every plan has long since melted.
    first_tries: int = 1_000  # For each stay.
    growth: int = 6  # Of the tries, after a run that has gained.
    longest_stretch: float = 4  # Of a run, to fill the time that is left.
    share_beside_auctions: float = 0.12  # Of the time limit, for one run, while auctions find better plans.
    runs: int = 4  # In a generation, at most.
    least_gain: float = 0.0005  # Relative. A run that gains less has found the same valley again.
    least_share_of_gap: float = 0.1  # So has one that closes less of the gap, where auctions find other valleys.
    share_of_time: float = 0.97  # Of what is left, for a run that the time limit cuts short.
    leeway: float = 0.1  # The clock sets the pace only when it is this far ahead, so a hiccup changes no plan.
    least_steps: int = 20  # A step has one temperature.
    work_per_step: int = 20_000  # At most. It is enough to outweigh the call.
    # From so many turns on, the threads share one run. Joining their slices takes as long as a few tries.
    turns_to_share: int = 300
    tries_between_seams: int = 150


@dataclass(frozen=True)
class _Steering:
    bulky: float = 4  # In mean stays.
    # For each mean stay beyond that, in turns' costs: on the apron, and for each resource that its gate uses.
    on_apron: float = 2.5
    in_rows: float = 0.08


@dataclass(frozen=True)
class _Evolution:
    # Each member costs a trial, so a run has few members and few generations.
    population: int = 12
    islands: int = 2
    migration_interval: int = 2
    elite: int = 4
    # So many generations come first, within this share of the time limit, unless the limit is under these seconds.
    generations_first: int = 5
    share_of_time: float = 0.5
    least_seconds: float = 5
    trial_tries: int = 600  # For each stay, after an auction: about the time of that auction.
    short_trial: int = 100_000  # In all, without an auction: some hundredths of a second.
    short_trial_time: float = 0.0025  # At most, as a share of the time limit.
    most_effort: int = 5  # After the first generations, each has longer trials. Beyond this, more beat longer ones.


@dataclass(frozen=True)
class _Branching:
    # Fruitless splits times turns, and at least so many splits: a small day's are cheap.
    patience: int = 4_000
    least_patience: int = 6
    spread_patience: int = (
        2  # With many side constraints a wide gap is spread over the whole day, and no split narrows it.
    )
    fruitful: float = 0.1  # The share of the gap that must go to renew the patience.
    # A split that raises neither bound by this share of the gap only doubles the work, so the next one is tried.
    least_rise: float = 0.08
    most_leaves: int = 200  # Each keeps its prices, and a tree of this size does not close.
    # In cost scales. A branch starts from its parent's prices, which have less far to go than the root's.
    first_penalty: float = 10
    accuracy: float = 0.02  # Branches are priced to this share of their parent's gap, which is enough to rank them.
    # A branch has one auction, which starts at this share of one turn's gap and is slower than the evolution's.
    auction_penalty: float = 0.3
    auction_rounds: int = 15
    auction_pace: float = 0.25
    splits_offered: int = 4  # On turns. If these fail, so do the rest.
    # The master has not quite settled, so a smaller fraction of a count, or of a turn at a gate, means nothing.
    noise: float = 0.04
    least_share: float = 0.01
    least_stake: float = 0.25  # A count is split on only if its fraction costs this share of the gap.
    # A turn that the rules force apart is mostly cut in halves. Other shares tend to be ties, and not worth it.
    preference_for_halves: int = 8


@dataclass(frozen=True)
class _ArcProgram:
    # It grows with each round, so that HiGHS takes about as long as a generation of auctions.
    arcs_per_effort: int = 4_000
    most_arcs: int = 60_000
    nodes_per_effort: int = 200
    pairs_per_arc: int = 200  # With more pairs of turns than this to look through, there would be too many arcs anyway.
    margins: tuple[float, ...] = (1, 0.5, 0.25)  # Shares of what is left to prove, tried until the arcs are few enough.
    least_progress: float = 1.2  # A part of the margin is tried only if it is so many times what is proven already.


SIZE, HIGHS, COUNTING, COLUMN_GENERATION = _Size(), _Highs(), _Counting(), _ColumnGeneration()
AUCTION, ROUGH_PLANS, LOCAL_SEARCH, ANNEALING = _Auction(), _RoughPlans(), _LocalSearch(), _Annealing()
EVOLUTION, BRANCHING, ARC_PROGRAM, STANDS = _Evolution(), _Branching(), _ArcProgram(), _Stands()
DECOMPOSITION, STARS = _Decomposition(), _Stars()
PROOF, MARKET, COARSE, STEERING = _Proof(), _Market(), _Coarse(), _Steering()
STAND_AUCTION = _StandAuction()
