// Makes an airport of a single day, with its stands, rules and plan.

import { post } from "../../api.js";
import { iso } from "../../clock.js";
import { Question } from "../../controls/question.js";
import { html } from "../../html.js";
import { AirportName, arriveAt, createAirport, FollowsClock, isOver } from "../../pages/new-airport.js";
import { useState } from "../../vendor/hooks.js";
import { placedTurns, setupOf } from "../day.js";
import { turnsOf } from "../turns.js";

/** @param {{ store: Store, onClose: () => void }} props */
export function BecomeAirport({ store, onClose }) {
  const { published, airport, edits } = store.state;
  const isPast = isOver(iso(Math.max(...[...turnsOf(published).values()].map(({ start }) => start))));
  const [name, setName] = useState(airport.airport ?? "");
  const [followsClock, setFollowsClock] = useState(!isPast);

  async function onSubmit() {
    if (!published.request) return;
    const { transfers, now } = published.request;
    const path = await createAirport(name, setupOf(published.request), followsClock);
    const { version } = await post(`${path}/updates`, {
      turns: placedTurns(published),
      transfers,
      now,
      note: "From the plan of a single day",
    });
    await arriveAt(path, version);
  }

  return html`
    <${Question} title="Make it an airport" action="Set up, and open the board" ...${{ onSubmit, onClose }}>
      <p class="quiet">The airport starts with this plan's stands, rules and turns.${edits.length > 0 && " Your draft is not part of it."}</p>
      <${AirportName} value=${name} onValue=${setName} />
      <${FollowsClock} value=${followsClock} onValue=${setFollowsClock} isPast=${isPast} />
    <//>`;
}
