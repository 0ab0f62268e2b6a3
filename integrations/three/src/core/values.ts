// The plain values that a game hands in and gets back. Lengths are metres, times seconds and angles radians.

/** A place on the ground. A `Vector3` is one. */
export interface Place {
  readonly x: number;
  readonly z: number;
}

/** A point in space, with Y up. */
export interface Point extends Place {
  readonly y: number;
}

/** A rectangle on the ground. A `Box3` is one. */
export interface Area {
  readonly min: Place;
  readonly max: Place;
}

/** A disc, a line or an arc on the ground. It has its full effect within 80% of its radius, and none beyond it. */
export interface Brush {
  /** The centre. */
  at: Place;
  radius: number;
  /** Drags the disc along a line to here, as a mower does. */
  to?: Place;
  /** Keeps only the part of the disc around this direction, as a scythe does. */
  facing?: Place;
  /** How wide that part is. Default: half a turn. */
  angle?: number;
  /** The layers that it acts on. In a name `*` stands for any letters, and `!` in front leaves those out. Default: all. */
  layers?: string | readonly string[];
  /** The way that it lays plants down. Default: along its line, or away from its centre. */
  toward?: Place;
}

/** What a brush can leave. Erasing `"sow"` also undoes ages and harvests. */
export type Effect = "cut" | "wet" | "snow" | "trample" | "paint" | "lay" | "sow";

/** The names of a species and of its layer. */
export interface SpeciesName {
  layer: string;
  species: string;
}

/** What a cut or a harvest took of one species. */
export interface Taken extends SpeciesName {
  /** The clippings, counted in whole plants. */
  plants: number;
  /** The yield: those plants, each weighed by its ripeness. */
  ripe: number;
}

/** One species around a place, on average. */
export interface Stand extends SpeciesName {
  /** On a square metre. */
  plants: number;
  /** Their mean height as they stand now. */
  height: number;
  /** 0 is just sown, 1 is ripe, and 2 is withered. Stubble has none, nor has a species with no growth. */
  age?: number;
  /** The share of a full yield that they would give. */
  ripeness: number;
}

/** A straight line of up to 2 km. */
export interface Line {
  from: Point;
  to: Point;
}

/** What a ray meets first. For plants, the place is where they have come to hide half of what is behind. */
export type RayHit =
  | ({ type: "plants"; position: Point } & SpeciesName)
  | { type: "ground"; position: Point }
  /** It is unknown until a few updates after the ground along it is first asked about. */
  | { type: "nothing" | "unknown" };

/** What a cut took. Bare ground, and grass that was already as short, add nothing. */
export interface Removed {
  /** The square metres on which grass was shortened. */
  area: number;
  /** The clippings, counted in whole blades. */
  blades: number;
}

/** What has happened to the grass at a place. Each number runs from 0 to 1. */
export interface Condition {
  cut: number;
  wet: number;
  burn: number;
  /** It is above 0 while there are flames or embers. */
  heat: number;
  snow: number;
  trample: number;
  /** The opacity of the paint. */
  paint: number;
  /** The colour of the paint, as `#rrggbb`. */
  color: string;
  /** The way that it has been laid down. The length is how far. */
  lean: Place;
}

/** Something that has just happened. A cut or a fire gives at most one on each square metre, for sounds and particles. */
export type GrassEvent =
  /** The species is the one that lost the most there. */
  | ({ type: "cut"; position: Point } & SpeciesName)
  | { type: "burn"; position: Point }
  /** A mark was made to recover early, to keep the state under its ceiling on memory. */
  | { type: "recovered"; area: Area; quantity: string };

/** One plant, as it grows before anything happens to it. */
export interface Plant extends SpeciesName {
  /** Its root. */
  position: Point;
  height: number;
  width: number;
  /** Its facing, about Y from +Z. */
  yaw: number;
}

/**
 * What has become of an individual. A stump is left of one that is felled, and nothing of one that is picked. One that
 * is hidden is not drawn, since the game has put an object of its own there.
 */
export type Fate = "standing" | "felled" | "picked" | "hidden";

/** One plant of a layer with `individual = true`. */
export interface Individual extends Plant {
  /** Its lasting name, which is the same on every machine. */
  id: string;
  /** The index of its variant. */
  variant: number;
  /** The way that it grows, before any bend or wind. */
  up: Point;
  /** The radius of its trunk, or of the whole of a stone. It is 0 for a plant that is all leaves. */
  trunkRadius: number;
  /** The height of what is drawn of it: all, a stump's, or 0. */
  drawnHeight: number;
  fate: Fate;
}

/** A plant to add. What is left out is left to chance. */
export interface NewIndividual {
  layer: string;
  /** Default: the layer's first. */
  species?: string;
  at: Place;
  height?: number;
  yaw?: number;
  variant?: number;
}

/** A plant has come into a watch's range, has changed there, or has left it. */
export interface IndividualEvent {
  type: "entered" | "changed" | "left";
  plant: Individual;
}

/** A ball that bends the grass. */
export interface Ball {
  position: Point;
  /** Where it was in the last update. Default: where it is. */
  previous?: Point;
  radius: number;
  /** From 0 to 1: how flat it treads the grass, which leaves a track. Default: 0. */
  weight?: number;
  /** From 0 to 1: how far it lays plants down along its way. Default: 0. */
  lay?: number;
}

/** The counters of the last update. */
export interface Stats {
  /** The patches of plants that are in memory. */
  chunks: number;
  /** The plants in them. */
  blades: number;
  /** Those that are listed for drawing, in all views. */
  listedBlades: number;
  /** What the plants and the tiles of images take. */
  memoryBytes: number;
  /** The chunks that are still to grow. */
  pending: number;
  /** Those of them that are in view. */
  late: number;
  /** The chunks whose ground or mask has failed. */
  failed: number;
}
