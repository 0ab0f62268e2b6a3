// What a game does, as it shows in pictures.

import * as THREE from "three";
import { LAWN, MIDDLE, SIDE, check } from "./rig.js";

const ORIGIN = { x: 0, z: 0 };

export async function aBodyBendsIt(rig) {
  const field = await rig.addField();
  const before = await rig.picture("upright");
  const ball = rig.add(new THREE.Mesh(new THREE.SphereGeometry(0.9)), [0, 0.4, 0]);
  ball.visible = false;
  const bender = field.addBender(ball);
  await rig.picture("added");
  rig.run(0.5);
  const after = await rig.picture("bent");
  const share = after.changedFrom(before, MIDDLE);
  check(share > 0.25 && after.changedFrom(before, SIDE) < 0.01, `${share} has changed`);
  bender.remove();
  rig.run(8);
  const left = (await rig.picture("risen")).changedFrom(before, MIDDLE);
  check(left < share / 3, `${left} is still bent`);
}

export async function aCutSurvivesASave(rig) {
  const field = await rig.addField();
  const before = await rig.picture("whole");
  const { blades } = field.grass.cut({ at: ORIGIN, radius: 1.5 }, 0.9);
  check(blades > 300, `it took ${blades} blades`);
  field.update(rig.camera, 0);
  check(field.grass.events.filter(({ type }) => type === "cut").length > 3, "it gave no events");
  rig.run(3);
  const cut = await rig.picture("cut");
  check(cut.changedFrom(before, MIDDLE) > 0.25 && cut.changedFrom(before, SIDE) < 0.01, "the cut does not show");

  const save = field.grass.save();
  check((await rig.addField()).grass.restore(save) === undefined, "the save is of another world");
  const changed = (await rig.picture("restored")).changedFrom(cut);
  check(changed < 0.01, `${changed} differs after the save`);
}

export async function paintAndFlamesShow(rig) {
  const { grass } = await rig.addField();
  grass.paint({ at: ORIGIN, radius: 1.5 }, 0x2040ff);
  const painted = (await rig.picture("painted")).mean(MIDDLE);
  check(painted.b > 2 * painted.g, `blue paint is ${painted}`);

  rig.sun.visible = rig.ambient.visible = false;
  rig.look([0, 1, 5], [0, 1, 0]);
  grass.ignite(ORIGIN, 3, 2);
  await rig.picture("dark");
  rig.run(1.2);
  // Nothing but flames is above the horizon.
  const flames = (await rig.picture("fire")).share(([red, , blue]) => red > 0.05 && red > 2 * blue, [0, 0, 1, 0.5]);
  check(flames > 0.003, `${flames} of the sky is flames`);
}

export async function everyShapeIsDrawn(rig) {
  rig.look([0, 2, 6], [0, 0.5, 0]);
  const field = await rig.addField();
  field.drawsGround = false;
  const worlds = ["blade", "card", "billboard", "cross"].map((shape) => [
    shape,
    { world: { layer: { shape, max_distance: 20 } } },
  ]);
  for (const [name, world] of [...worlds, ...["shrubs", "wildflowers"].map((preset) => [preset, { preset }])]) {
    await field.grass.setWorld(world);
    const share = (await rig.picture(name)).share(([, green]) => green > 0.01);
    check(share > 0.1, `${name} covers ${share}`);
  }
}

export async function eachHalfOfASplitScreenHasItsOwnGrass(rig) {
  const field = await rig.addField();
  field.drawsGround = false;
  const other = rig.camera.clone();
  other.position.x = 500;
  await field.load([rig.camera, other]);
  for (const camera of [rig.camera, other]) {
    const render = () => {
      field.update([rig.camera, other], 0);
      rig.renderer.render(rig.scene, camera);
    };
    const load = field.load;
    field.load = () => {};
    const share = (await rig.picture(`at ${camera.position.x}`, render)).share(([, green]) => green > 0.01);
    field.load = load;
    check(share > 0.1, `the grass covers ${share}`);
  }
}

export async function itIsSteadyFarFromTheOrigin(rig) {
  await rig.addField({ world: LAWN });
  const near = (await rig.picture("near")).mean().g;
  rig.look([20_000, 5, 0.01], [20_000, 0, 0]);
  const share = (await rig.picture("far")).mean().g / near;
  check(Math.abs(share - 1) < 0.2, `it has ${share} of the light`);
}

export async function aFelledTreeSurvivesASave(rig) {
  const text = `wind.strength = 0
    [[layer]]
    name = "trees"
    shape = "mesh"
    density = 0
    individual = true
    species = { form = "tree", min_height = 2, max_height = 4 }
    plant = { at = [0, 0], height = 4 }`;
  rig.look([0, 2, 7], [0, 2, 0]);
  const { grass } = await rig.addField({ text });
  const whole = await rig.picture("whole");
  const [{ id }] = grass.individualsIn({ min: { x: -1, z: -1 }, max: { x: 1, z: 1 } });
  grass.setFate(id, "felled");
  const felled = await rig.picture("felled");
  check(felled.changedFrom(whole, MIDDLE) > 0.1, "the tree still stands");
  const save = grass.save();
  (await rig.addField({ text })).grass.restore(save);
  check((await rig.picture("restored")).changedFrom(felled) < 0.01, "the save has lost the stump");
}
