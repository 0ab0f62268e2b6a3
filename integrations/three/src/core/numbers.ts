// Plain values, as the lists of numbers that the WebAssembly takes.

import type { WindTable } from "../../generated/world.js";
import { checkKeys, invalid } from "./errors.js";
import type { Area, Brush, Line, Place, Point } from "./values.js";

export function placeOf(key: string, place: Place | undefined): [number, number] {
  if (typeof place?.x !== "number" || typeof place.z !== "number") {
    throw invalid(key, "give an object with an x and a z, such as a Vector3");
  }
  return [place.x, place.z];
}

export function pointOf(key: string, point: Point): [number, number, number] {
  const [x, z] = placeOf(key, point);
  return [x, point.y, z];
}

export function cornersOf(area: Partial<Area> | undefined): Float64Array {
  return Float64Array.of(...placeOf("area.min", area?.min), ...placeOf("area.max", area?.max));
}

export function placesOf(places: readonly Place[]): Float64Array {
  return Float64Array.from(places.flatMap((place) => placeOf("places", place)));
}

export function endsOf(lines: readonly Line[]): Float64Array {
  return Float64Array.from(lines.flatMap(({ from, to }) => [...pointOf("from", from), ...pointOf("to", to)]));
}

/** Its shape, and the names of its layers. */
export function brushOf(brush: Brush): [Float64Array, string[]] {
  checkKeys("brush", brush, ["at", "radius", "to", "facing", "angle", "layers", "toward"]);
  const { toward, layers = [] } = brush;
  const shape = Float64Array.of(...shapeOf(brush), ...(toward ? placeOf("toward", toward) : []));
  return [shape, [layers].flat().map(String)];
}

function shapeOf({ at, radius, to, facing, angle }: Brush): Float64Array {
  const centre = placeOf("at", at);
  if (facing && to) throw invalid("facing", "a brush is a line or an arc; give either to or facing");
  if (facing) return Float64Array.of(...centre, ...placeOf("facing", facing), radius, angle ?? Math.PI);
  if (angle !== undefined) throw invalid("angle", "only an arc has one; give facing too");
  return Float64Array.of(...centre, ...placeOf("to", to ?? at), radius, NaN);
}

/** NaN stands for each that is left out. */
export function keysOf(...keys: (number | undefined)[]): Float32Array {
  return Float32Array.from(keys, (key) => key ?? NaN);
}

export function windOf(wind: WindTable): Float32Array {
  checkKeys("wind", wind, ["direction", "strength", "speed", "gust_size", "vertical_strength"]);
  const { direction, ...amounts } = wind;
  if (direction !== undefined && !(direction.length === 2 && direction.every(Number.isFinite))) {
    throw invalid("direction", "give its X and Z, as in [1, 0]");
  }
  for (const [key, amount] of Object.entries(amounts))
    if (!Number.isFinite(amount ?? 0)) throw invalid(key, "give a number");
  return keysOf(direction?.[0], direction?.[1], wind.strength, wind.speed, wind.gust_size, wind.vertical_strength);
}
