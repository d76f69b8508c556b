// An NBA half court in feet. The baseline is y = 0.

const HOOP_Y = 5.25;
const THREE_POINT_RADIUS = 23.75;
const CORNER_X = 22;
const FREE_THROW_Y = 19;

/** An arc about (0, y), by angles from the x axis. @param {number} y @param {number} radius @param {number} from @param {number} to */
function arc(y, radius, from, to) {
  return Array.from({ length: 49 }, (_, i) => {
    const angle = from + ((to - from) * i) / 48;
    return [radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

/** Joins a path's two ends to the height y. @param {number[][]} path @param {number} y */
const withLegs = (path, y) => [[path[0][0], y], ...path, [path[path.length - 1][0], y]];

/** A level line about x = 0. @param {number} halfWidth @param {number} y */
const bar = (halfWidth, y) => [halfWidth, -halfWidth].map((x) => [x, y]);

const cornerAngle = Math.acos(CORNER_X / THREE_POINT_RADIUS);

/** The court's lines, each a list of [x, y]. */
export const COURT_LINES = [
  withLegs(arc(HOOP_Y, THREE_POINT_RADIUS, cornerAngle, Math.PI - cornerAngle), 0),
  withLegs(bar(8, FREE_THROW_Y), 0),
  arc(FREE_THROW_Y, 6, 0, 2 * Math.PI),
  withLegs(arc(HOOP_Y, 4, 0, Math.PI), 4), // restricted area
  arc(HOOP_Y, 0.75, 0, 2 * Math.PI),
  bar(3, 4), // backboard
  bar(25, 47), // half-way line
  arc(47, 6, Math.PI, 2 * Math.PI),
];
