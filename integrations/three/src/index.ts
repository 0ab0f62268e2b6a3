/**
 * Sward's grass with no drawing and no three.js: for a server, or for a game's own logic.
 * @module
 */

export type * from "../generated/world.js";
export type { Progress } from "./core/download.js";
export { SwardError, type ErrorKind } from "./core/errors.js";
export { Feed, type FeedOptions, type FeedStats } from "./core/feed.js";
export { Grass, type GrassOptions } from "./core/grass.js";
export type { WorldOptions } from "./core/origin.js";
export type * from "./core/scenery.js";
export type * from "./core/values.js";
export { IndividualWatch } from "./core/watch.js";
