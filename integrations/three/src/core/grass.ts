import type { FieldTable, WindTable } from "../../generated/world.js";
import { Downloads, type Progress } from "./download.js";
import { Engine } from "./engine.js";
import { SwardError, checkKeys } from "./errors.js";
import { brushOf, cornersOf, endsOf, keysOf, placeOf, placesOf, pointOf, windOf } from "./numbers.js";
import type { WorldOptions } from "./origin.js";
import type * as Scenery from "./scenery.js";
import { colorMapOf, groundOf, maskOf, obstacleOf } from "./sources.js";
import type * as Values from "./values.js";

/** How to start a grass. */
export interface GrassOptions extends WorldOptions {
  /** Called as the package's own files and the world's come in. */
  onProgress?: (progress: Progress) => void;
  /** Called for what fails later, such as a tile that cannot be had. Default: `console.error`. */
  onError?: (error: SwardError) => void;
  /** Downloads the readers of images and meshes even if this world names none, for a later `setWorld`. */
  readers?: boolean;
  /** Whether plants grow in a worker, where there are any. Default: `true`. */
  worker?: boolean;
}

const WORLD_KEYS = ["preset", "world", "text"];
/** @internal */
export const GRASS_KEYS = [...WORLD_KEYS, "onProgress", "onError", "readers", "worker"];

const USUAL_CUT = 0.8;
const USUAL_BLAST_SECONDS = 0.6;

/**
 * A world's living grass: all that a game does to it, and asks of it. It draws nothing, so it also runs in Node.
 *
 * Lengths are metres, times seconds and angles radians. The tables of a world keep the world file's units.
 * A call that throws has changed nothing.
 */
export class Grass {
  /** Volumes that hide grass, or give it a wind of their own, on top of the world's. They may change in every frame. */
  readonly fields: FieldTable[] = [];

  private lastLoad: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(private living: Engine | undefined) {}

  /** Loads a world. It rejects with a {@link SwardError} that names the key or the URL. */
  static async create(options: GrassOptions = {}): Promise<Grass> {
    checkKeys("options", options, GRASS_KEYS);
    const downloads = new Downloads(options.onProgress);
    const engine = await Engine.open(options, downloads);
    downloads.onProgress = undefined;
    return new Grass(engine);
  }

  /** @internal */
  get engine(): Engine {
    if (!this.living) throw new SwardError("invalid", "this grass has been disposed of; create another");
    return this.living;
  }

  /** Stops its worker, and lets go of its memory. */
  dispose(): void {
    this.living?.close();
    this.living = undefined;
  }

  // The world

  /** Changes to another world, and keeps the state and the scenery. The old plants stay until the new have grown. */
  async setWorld(world: WorldOptions): Promise<void> {
    checkKeys("options", world, WORLD_KEYS);
    const load = this.lastLoad.then(() => this.engine.setWorld(world));
    this.lastLoad = load.catch(() => undefined);
    return load;
  }

  /** What is probably a mistake in the world, each with its cure. */
  get warnings(): string[] {
    return this.engine.landscape.land.warnings();
  }

  /** The names of the world's layers. */
  get layers(): string[] {
    return this.engine.field.layerNames();
  }

  /** Grows the plants on this, instead of the world's terrain. Where several grounds overlap, the highest counts. */
  addGround(
    ground: Scenery.Triangles | Scenery.Heightmap | Scenery.HeightFunction,
    options: Scenery.GroundOptions = {},
  ): Scenery.Part {
    return this.engine.add(() => groundOf(ground, options));
  }

  /** Has an image say how much grows where. */
  addMask(image: Scenery.Pixels, options: Scenery.MaskOptions): Scenery.Part {
    return this.engine.add(() => maskOf(image, options));
  }

  /** Has an image in sRGB colour the plants over it. A layer takes the last that was added. */
  addColorMap(image: Scenery.Pixels, options: Scenery.ColorMapOptions): Scenery.Part {
    return this.engine.add(() => colorMapOf(image, options));
  }

  /** Keeps plants off a mesh or a path. */
  keepOff(shape: Scenery.Triangles | Scenery.Path, options: Scenery.KeepOffOptions = {}): Scenery.Part {
    return this.engine.add(() => obstacleOf(shape, options));
  }

  /** Fetches the tiles that could not be had again. */
  retry(): void {
    this.engine.retry();
  }

  // Time

  /** Runs one tick of a server, in which heavy balls leave tracks. A `SwardField` does this in its own `update`. */
  update(seconds: number, balls: readonly Values.Ball[] = []): void {
    const placed = (point: Values.Point) =>
      Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...pointOf("position", point), 1);
    const bodies = balls.map(({ position, previous = position, radius, weight = 0, lay = 0 }) => {
      return [placed(position), placed(previous), Float64Array.of(radius, 0, radius, 1, weight, lay)] as const;
    });
    for (const body of bodies) this.engine.field.addBody(true, ...body);
    this.runFrame(seconds, false);
  }

  /** Skips any length of time: fires burn on, and grass dries and regrows. A server may call only this. */
  advance(seconds: number): void {
    this.engine.field.advance(seconds);
    this.engine.sendJobs();
  }

  /** @internal */
  runFrame(seconds: number, waits: boolean): void {
    const { field } = this.engine;
    for (const { kind, shape, position, size, rotation, attenuation, wind, amplitude, speed, mask } of this.fields) {
      const sides = typeof size === "number" ? [size, size, size] : [size?.[0], size?.[1], size?.[2]];
      const keys = keysOf(...sides, rotation, attenuation, wind?.[0], wind?.[1], amplitude, speed);
      field.addVolume(
        kind === "animation",
        shape === "ellipsoid",
        Float64Array.from(position ?? [0, 0, 0]),
        keys,
        mask,
      );
    }
    field.update(seconds, waits);
    this.engine.sendJobs();
  }

  /** The seconds since the world began. */
  get time(): number {
    return this.engine.field.time();
  }

  /** The counters of the last update. */
  get stats(): Values.Stats {
    return this.engine.field.stats() as Values.Stats;
  }

  /** What happened in the last update or advance, and just before it. */
  get events(): Values.GrassEvent[] {
    return this.engine.field.events() as Values.GrassEvent[];
  }

  // Acting

  /** Cuts a share of the height away, and says what that took. */
  cut(brush: Values.Brush, amount = USUAL_CUT): Values.Removed {
    return this.apply(brush, "cut", amount);
  }

  /** Wets the grass, which then shines, and does not burn until it has dried. */
  wet(brush: Values.Brush, amount = 1): void {
    this.apply(brush, "wet", amount);
  }

  /** Lays snow on it. */
  snow(brush: Values.Brush, amount = 1): void {
    this.apply(brush, "snow", amount);
  }

  /** Treads it flat. */
  trample(brush: Values.Brush, amount = 1): void {
    this.apply(brush, "trample", amount);
  }

  /** Stains it for good, with a colour such as `"#c03020"` or `0xc03020`. */
  paint(brush: Values.Brush, color: string | number, opacity = 1): void {
    this.apply(brush, "paint", opacity, typeof color === "number" ? color.toString(16).padStart(6, "0") : color);
  }

  /** Lays it down, for as long as the world's `state.straighten` says. */
  lay(brush: Values.Brush, amount = 1): void {
    this.apply(brush, "lay", amount);
  }

  /** Sows the layers that have `growth`. A crop that is there already grows on. */
  sow(brush: Values.Brush): void {
    this.apply(brush, "sow", 1);
  }

  /** Gives what stands of them an age: 0 is just sown, 1 is ripe, and 2 is withered. */
  setAge(brush: Values.Brush, age: number): void {
    this.apply(brush, "age", age);
  }

  /** Adds to their age. */
  hasten(brush: Values.Brush, amount: number): void {
    this.apply(brush, "hasten", amount);
  }

  /** Harvests them, which leaves stubble, and gives the yield of each species. */
  harvest(brush: Values.Brush): Values.Taken[] {
    this.apply(brush, "harvest", 1);
    return this.taken;
  }

  /** What the last cut or harvest took of each species. */
  get taken(): Values.Taken[] {
    return this.engine.field.taken() as Values.Taken[];
  }

  /** Takes one effect away. */
  erase(brush: Values.Brush, effect: Values.Effect): void {
    this.engine.field.erase(...brushOf(brush), String(effect));
  }

  /** Lights a fire, which spreads at `speed` metres a second in still air, out to a radius. A replica cannot. */
  ignite(at: Values.Place, radius: number, speed = 1): void {
    this.engine.field.ignite(...placeOf("at", at), radius, speed);
  }

  /** Sends a ring of bending out to a radius. */
  blast(centre: Values.Point, radius: number, seconds = USUAL_BLAST_SECONDS): void {
    this.engine.field.blast(...pointOf("centre", centre), radius, seconds);
  }

  /** Sets the rain and the snow over the whole world, each from 0 to 1. A replica cannot. */
  setWeather(weather: { rain?: number; snow?: number }): void {
    checkKeys("weather", weather, ["rain", "snow"]);
    this.engine.field.setWeather(weather.rain ?? 0, weather.snow ?? 0);
  }

  /** The time of year, if any: 0 is the start of spring, and 0.5 of autumn. */
  get season(): number | undefined {
    return this.engine.field.season();
  }

  /** Sets it, as often as you like, since nothing regrows. A replica cannot. */
  setSeason(season: number | undefined): void {
    this.engine.field.setSeason(season);
  }

  /** Changes some of the wind's keys. The grass eases into it. */
  setWind(wind: WindTable): void {
    this.engine.field.setWind(windOf(wind));
  }

  private apply(brush: Values.Brush, effect: string, amount: number, color = ""): Values.Removed {
    return this.engine.field.apply(...brushOf(brush), effect, String(color), amount) as Values.Removed;
  }

  // Asking

  /** What has happened to the grass at a place. With a layer's name, the marks that it has of its own count too. */
  conditionAt(at: Values.Place, layer?: string): Values.Condition {
    return this.engine.field.condition(
      ...placeOf("at", at),
      typeof layer === "string" ? layer : undefined,
    ) as Values.Condition;
  }

  /** Whether any fire is alight. */
  get isBurning(): boolean {
    return this.engine.field.isBurning();
  }

  /**
   * The mean height of what stands at a place, which is 0 on bare ground. The first call in each 8 m square takes longer.
   * It throws while a tile of the ground or of a mask is on its way.
   */
  standingHeight(at: Values.Place): number {
    return this.engine.field.standingHeight(...placeOf("at", at));
  }

  /** The same for many places, and it never takes long. A height is NaN until a few updates after it is first asked for. */
  probe(places: readonly Values.Place[]): Float32Array {
    return this.engine.field.probe(placesOf(places));
  }

  /** The species at each place, with the most plentiful first. They are `undefined` until known, as for `probe`. */
  stands(places: readonly Values.Place[]): (Values.Stand[] | undefined)[] {
    return this.engine.field.stands(placesOf(places)) as (Values.Stand[] | undefined)[];
  }

  /** The share of each line's end that is hidden from its start: 1 if the ground is in the way, and NaN until known. */
  sight(lines: readonly Values.Line[]): Float32Array {
    return this.engine.field.sight(endsOf(lines));
  }

  /** What each ray meets first. */
  raycast(rays: readonly Values.Line[]): Values.RayHit[] {
    return this.engine.field.raycast(endsOf(rays)) as Values.RayHit[];
  }

  /** The height of the ground. It is `undefined` where there is none, and while its tile is on its way. */
  groundHeight(at: Values.Place): number | undefined {
    return this.engine.field.groundHeight(...placeOf("at", at));
  }

  /** Grows every plant in an area, here and now. They are the same on every machine. */
  plantsIn(area: Values.Area): Values.Plant[] {
    return this.engine.field.plants(cornersOf(area)) as Values.Plant[];
  }

  // Individuals

  /** The plants of the layers with `individual = true` that are rooted in an area, whatever their fate. */
  individualsIn(area: Values.Area): Values.Individual[] {
    return this.engine.field.individuals(cornersOf(area)) as Values.Individual[];
  }

  /** One of them, or `undefined` if this world has no such plant. */
  individual(id: string): Values.Individual | undefined {
    return this.engine.field.individual(String(id)) as Values.Individual | undefined;
  }

  /** Fells, picks or hides one, or stands it up again. That is saved and replicated. A replica cannot. */
  setFate(id: string, fate: Values.Fate): void {
    this.engine.field.setFate(String(id), String(fate));
  }

  /** Adds one, and returns its id. Picking it takes it away for good. A replica cannot. */
  addIndividual(plant: Values.NewIndividual): string {
    checkKeys("plant", plant, ["layer", "species", "at", "height", "yaw", "variant"]);
    const { layer, species, at, height = NaN, yaw = NaN, variant = NaN } = plant;
    const keys = Float64Array.of(...placeOf("at", at), height, yaw, variant);
    return this.engine.field.addIndividual(String(layer), species && String(species), keys);
  }

  // Saving

  /** All that has happened to the grass. Sward reads it in any engine. */
  save(): Uint8Array {
    return this.engine.field.save();
  }

  /** Goes back to a save. If that is of another world it is loaded all the same, and this says how they differ. */
  restore(save: Uint8Array | ArrayBuffer): string | undefined {
    return this.engine.field.restore(new Uint8Array(save));
  }

  // Replication

  /** Clears the state, and makes this a replica of the server whose `Feed` gets its receipts. */
  join(): void {
    this.engine.field.join();
  }

  /** Says what this replica has received. Send one ten or more times a second, from the start. They may be lost. */
  receipt(): Uint8Array {
    return this.engine.field.receipt();
  }

  /** Takes in a datagram from a `Feed`. They may come in any order, or twice. */
  receive(datagram: Uint8Array | ArrayBuffer): void {
    this.engine.field.receive(new Uint8Array(datagram));
  }

  /**
   * On a replica, the number of the last brush. A brush shows there at once, and is taken back when the server has
   * confirmed that number and its own result has come, or after four seconds.
   */
  get prediction(): bigint | undefined {
    return this.engine.field.prediction();
  }

  /** The steps of 1/30 s that the state has taken. */
  get tick(): number {
    return this.engine.field.tick();
  }

  /** A hash of the state in an area. A replica that has caught up has its server's, at the same tick. */
  digest(area: Values.Area): bigint {
    return this.engine.field.digest(cornersOf(area));
  }

  /** A moment in the state's history, for `changesSince`. */
  get revision(): bigint {
    return this.engine.field.revision();
  }

  /** A packet of all that has changed since a revision, anywhere, for a reliable stream or a replay. `0n` asks for all. */
  changesSince(revision: bigint): Uint8Array {
    return this.engine.field.changesSince(BigInt(revision));
  }

  /** Takes in such a packet. After an error of the kind `gap`, ask for the changes since `followedRevision`. */
  applyChanges(packet: Uint8Array | ArrayBuffer): void {
    this.engine.field.applyChanges(new Uint8Array(packet));
  }

  /** The sender's revision that the packets so far lead to. */
  get followedRevision(): bigint {
    return this.engine.field.followedRevision();
  }
}
