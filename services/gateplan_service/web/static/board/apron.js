// Where the stands lie on the map, in metres east and south of the north-western one.

const METRES_IN_A_DEGREE = 111_195;
const SIZES_OF_A_STAND = { least: 20, usual: 60, most: 90 };

/** @typedef {{ gate: Gate, x: number, y: number }} Spot */

/** `size` is the room that a stand has. An apron is small enough to be flat. @param {Gate[]} gates */
export function layOut(gates) {
  const placed = gates.flatMap(({ latitude, longitude }, index) =>
    latitude === undefined || longitude === undefined ? [] : { gate: gates[index], latitude, longitude },
  );
  if (!placed.length) return null;
  const [first] = placed;
  const narrowing = Math.cos((first.latitude * Math.PI) / 180);
  const raw = placed.map(({ gate, latitude, longitude }) => {
    const east = ((longitude - first.longitude + 540) % 360) - 180; // An airport may lie across the date line.
    return { gate, x: east * narrowing * METRES_IN_A_DEGREE, y: (first.latitude - latitude) * METRES_IN_A_DEGREE };
  });
  const near = withoutStrays(raw);
  const [left, top] = [Math.min(...near.map(({ x }) => x)), Math.min(...near.map(({ y }) => y))];
  const spots = near.map(({ gate, x, y }) => ({ gate, x: x - left, y: y - top }));
  const [width, height] = [Math.max(...spots.map(({ x }) => x)), Math.max(...spots.map(({ y }) => y))];
  return { spots, width, height, size: sizeOf(spots) };
}

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** One mistyped position would shrink all the others to a dot. @param {Spot[]} spots */
function withoutStrays(spots) {
  const largestAirportMetres = 15_000;
  const [middleX, middleY] = [median(spots.map(({ x }) => x)), median(spots.map(({ y }) => y))];
  const near = spots.filter(({ x, y }) => Math.hypot(x - middleX, y - middleY) < largestAirportMetres);
  return near.length ? near : spots;
}

/** The usual distance to the nearest neighbour, so that most stands do not cover each other. @param {Spot[]} spots */
function sizeOf(spots) {
  const { least, usual, most } = SIZES_OF_A_STAND;
  if (spots.length < 2) return usual;
  /** @param {Spot} one @param {Spot} other */
  const apart = (one, other) =>
    one === other ? Infinity : Math.max(Math.abs(one.x - other.x), Math.abs(one.y - other.y));
  const nearest = spots.map((one) =>
    spots.reduce((shortest, other) => Math.min(shortest, apart(one, other)), Infinity),
  );
  return Math.min(most, Math.max(least, median(nearest)));
}
