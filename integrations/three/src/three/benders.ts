// The objects that bend the grass.

import { Box3, type CapsuleGeometry, Matrix4, type Mesh, type Object3D, Vector3 } from "three";
import { invalid } from "../core/errors.js";
import type { Part } from "../core/scenery.js";
import type { Field } from "../core/wasm.js";
import { meshesOf } from "./reading.js";

/** How an object bends the grass. */
export interface BenderOptions {
  /** Makes it a ball around its origin. Default: it has the shape of its sphere or capsule, or else of its meshes' box. */
  radius?: number;
  /** From 0 to 1: how far it bends the grass. Default: 1. */
  strength?: number;
  /** From 0 to 1: how flat it treads the grass, which leaves a track. Default: 0. */
  weight?: number;
  /** From 0 to 1: how far it lays plants down along its way, as a wheel does. Default: 0. */
  lay?: number;
  /** Grass bends within 20 m of each player, of whom there may be four. With none, it bends around the cameras. */
  isPlayer?: boolean;
}

/** An object that bends the grass. It is followed as it moves; `refresh` measures its shape again. */
export interface Bender extends Part {
  /** They may change in any frame. */
  strength: number;
  weight: number;
  lay: number;
}

/** That of an object with no mesh, such as a camera. */
const USUAL_RADIUS = 0.5;
/** One that moves further than this in a frame has been put there, and leaves no track. */
const LONGEST_STEP = 10;

interface Shape {
  isCapsule: boolean;
  centre: Vector3;
  /** Half a box's size, or a capsule's radius and half its length. */
  size: Vector3;
}

function shapeOf(object: Object3D, radius?: number): Shape {
  const capsule = (radius: number, length = 0) => {
    return { isCapsule: true, centre: new Vector3(), size: new Vector3(radius, length / 2, radius) };
  };
  const meshes = meshesOf(object);
  if (radius !== undefined || meshes.length === 0) return capsule(radius ?? USUAL_RADIUS);
  const geometry = (object as Partial<Mesh>).geometry as CapsuleGeometry | undefined;
  if (geometry?.type === "SphereGeometry") return capsule(geometry.parameters.radius);
  if (geometry?.type === "CapsuleGeometry") return capsule(geometry.parameters.radius, geometry.parameters.height);

  object.updateWorldMatrix(true, true);
  const [box, inward] = [new Box3(), object.matrixWorld.clone().invert()];
  for (const { geometry, matrixWorld } of meshes) {
    geometry.computeBoundingBox();
    if (geometry.boundingBox)
      box.union(geometry.boundingBox.clone().applyMatrix4(inward.clone().multiply(matrixWorld)));
  }
  return { isCapsule: false, centre: box.getCenter(new Vector3()), size: box.getSize(new Vector3()).divideScalar(2) };
}

/** @internal */
export class FollowedBender implements Bender {
  strength: number;
  weight: number;
  lay: number;
  private shape: Shape;
  private previous?: Matrix4;

  constructor(
    private readonly object: Object3D,
    private readonly options: BenderOptions,
    readonly remove: () => void,
  ) {
    if (!(object as Object3D | undefined)?.isObject3D) throw invalid("object", "give an Object3D");
    if (!((options.radius ?? 1) > 0)) throw invalid("radius", `it is ${options.radius}; give more than 0`);
    this.strength = options.strength ?? 1;
    this.weight = options.weight ?? 0;
    this.lay = options.lay ?? 0;
    this.shape = shapeOf(object, options.radius);
  }

  refresh(): void {
    this.shape = shapeOf(this.object, this.options.radius);
  }

  addTo(field: Field): void {
    const { isCapsule, centre, size } = this.shape;
    this.object.updateWorldMatrix(true, false);
    const place = new Matrix4().setPosition(centre).premultiply(this.object.matrixWorld);
    const [now, then] = [place, this.previous ?? place].map((matrix) => new Vector3().setFromMatrixPosition(matrix));
    const previous = now.distanceTo(then) > LONGEST_STEP ? place : (this.previous ?? place);
    this.previous = place;
    const keys = Float64Array.of(...size, this.strength, this.weight, this.lay);
    field.addBody(isCapsule, Float64Array.from(place.elements), Float64Array.from(previous.elements), keys);
    if (this.options.isPlayer) field.addPlayer(now.x, now.y, now.z);
  }
}
