import { SwardError } from "./errors.js";
import type { Grass } from "./grass.js";
import { placeOf } from "./numbers.js";
import type { IndividualEvent, Place } from "./values.js";
import type { Wasm } from "./wasm.js";

/** Follows the individuals around some places, so that a game can give them colliders. It needs no camera. */
export class IndividualWatch {
  private open?: InstanceType<Wasm["Watch"]>;

  /** For the plants within `range` metres of a place. They leave at a tenth more. */
  constructor(
    private readonly grass: Grass,
    range: number,
  ) {
    this.open = new grass.engine.wasm.Watch(range);
  }

  /** What has happened since the last call. With no places, all plants leave. */
  update(places: readonly Place[]): IndividualEvent[] {
    if (!this.open) throw new SwardError("invalid", "this watch has been disposed of; make another");
    const numbers = Float64Array.from(places.flatMap((place) => placeOf("places", place)));
    return this.open.update(this.grass.engine.field, numbers) as IndividualEvent[];
  }

  /** Frees it. */
  dispose(): void {
    this.open?.free();
    this.open = undefined;
  }
}
