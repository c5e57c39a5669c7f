// A single day's plan, as the start of something else.

/** Its stands, rules and weights, as an airport's set-up has them. @param {DayRequest} request */
export function setupOf(request) {
  const { turns, transfers, now, warnings, alerts, afresh, solver, ...setup } =
    /** @type {DayRequest & Record<string, unknown>} */ (request);
  return setup;
}

/** The turns, with the plan as the places that they have. Where one has come is a fact, and stays as it is. @param {Plan} plan @returns {Turn[]} */
export function placedTurns({ request, result }) {
  const placed = new Map(result?.assignments.map((one) => [one.turn, one]));
  return (request?.turns ?? []).map((turn) => {
    const assignment = placed.get(turn.id);
    const fitted = { ...turn, previous_facilities: assignment?.facilities };
    const { previous_gate, previous_apron, previous_stays, ...own } = fitted;
    if (turn.state === "on_block" || turn.state === "departed" || !assignment) return fitted;
    if (assignment.stays) return { ...own, previous_stays: assignment.stays };
    return assignment.gate === null ? own : { ...own, previous_gate: assignment.gate };
  });
}
