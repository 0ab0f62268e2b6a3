// The core in Node, with no three.js. The driver runs it in the project, with the folder of Sward's fixtures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Feed, Grass, IndividualWatch } from "sward";

const [fixtures] = process.argv.slice(2);
const ORIGIN = { x: 0, z: 0 };
const TICK = 1 / 30;
const around = (radius) => ({ min: { x: -radius, z: -radius }, max: { x: radius, z: radius } });
const lawn = () => Grass.create({ world: { layer: {} } });

test("every preset has its pinned hash, with either module", async () => {
  const lines = readFileSync(`${fixtures}/presets.txt`, "utf8").trim().split("\n");
  for (const readers of [false, true]) {
    const grass = await Grass.create({ readers });
    for (const [preset, , pinned] of lines.map((line) => line.split(" "))) {
      await grass.setWorld({ world: { layer: { preset } } });
      // The same sum as in tests/suite/pinned/plants.rs.
      const words = grass.engine.field.plantWords([-1, -1, 1, 1]);
      const hash = words.reduce((hash, word) => BigInt.asUintN(64, (hash ^ BigInt(word)) * 0x100000001b3n), 0n);
      assert.equal(hash.toString(16).padStart(16, "0"), pinned, preset);
    }
  }
});

test("every preset is on level ground", async () => {
  const grass = await lawn();
  for (const line of readFileSync(`${fixtures}/presets.txt`, "utf8").trim().split("\n")) {
    await grass.setWorld({ preset: line.split(" ")[0] });
    assert.equal(grass.groundHeight({ x: 30, z: 70 }), 0, line);
  }
});

test("a name's accents are composed, which takes the readers", async () => {
  const [one, other] = await Promise.all(
    ["pr\u00e9", "pre\u0301"].map((name) => Grass.create({ world: { layer: { name } } })),
  );
  assert.deepEqual(one.plantsIn(around(1)), other.plantsIn(around(1)));
});

test("the saves of both releases open", async () => {
  for (const version of [1, 2]) {
    const grass = await lawn();
    grass.restore(readFileSync(`${fixtures}/version-${version}.save`));
    assert.ok(grass.time > 0);
  }
});

test("cuts, water, fire and tracks can be asked about", async () => {
  const grass = await lawn();
  const tall = grass.standingHeight(ORIGIN);
  const { area } = grass.cut({ at: ORIGIN, radius: 4, facing: { x: 1, z: 0 }, angle: Math.PI / 2 }, 0.5);
  assert.ok(area > 10 && area < 13, `a quarter of the disc is ${area}`);
  assert.ok(grass.standingHeight({ x: 2, z: 0 }) < 0.6 * tall && grass.conditionAt({ x: -2, z: 0 }).cut === 0);
  grass.erase({ at: ORIGIN, radius: 9 }, "cut");
  assert.equal(grass.standingHeight({ x: 2, z: 0 }), tall);

  grass.wet({ at: { x: 22, z: 0 }, radius: 1.5 });
  grass.ignite({ x: 20, z: 0 }, 5, 2);
  grass.advance(1);
  grass.advance(1);
  assert.ok(grass.isBurning && grass.events.some(({ type }) => type === "burn"));
  grass.advance(8);
  assert.deepEqual(
    [18, 22].map((x) => grass.conditionAt({ x, z: 0 }).burn > 0.5),
    [true, false],
  );

  const far = { x: -50, y: 0, z: 0 };
  assert.ok(Number.isNaN(grass.probe([far])[0]));
  for (let tick = 0; tick < 5; tick++) grass.update(TICK, [{ position: far, radius: 1, weight: 1 }]);
  assert.ok(grass.conditionAt(far).trample > 0.5 && grass.probe([far])[0] < tall);

  grass.fields.push({ position: [0, 0, 0], size: [9, 9, 9] });
  grass.update(TICK);
  assert.equal(grass.standingHeight(ORIGIN), 0);
});

test("a crop is sown, looked through, laid and harvested, and the season outlasts new scenery", async () => {
  const species = { name: "spelt", min_height: 1, max_height: 1 };
  const wheat = { name: "wheat", density: 100, growth: { seconds: 100, sown: true }, species };
  const grass = await Grass.create({ world: { layer: [{ name: "lawn", density: 1 }, wheat] }, worker: false });
  const plot = { at: ORIGIN, radius: 4, layers: "wheat" };
  grass.sow(plot);
  grass.advance(100);
  const lines = [0.4, 3].map((y) => ({ from: { x: -6, y, z: 0 }, to: { x: 6, y, z: 0 } }));
  for (let tick = 0; tick < 30 && grass.sight(lines).some(Number.isNaN); tick++) grass.update(TICK);
  const [[low, high], [hit, miss], [[stand]]] = [grass.sight(lines), grass.raycast(lines), grass.stands([ORIGIN])];
  assert.ok(low > 0.9 && high === 0 && stand.ripeness === 1, `${low}, ${high}, ${stand.ripeness}`);
  assert.deepEqual([hit.species, miss.type, stand.layer], ["spelt", "nothing", "wheat"]);

  grass.lay({ ...plot, toward: { x: 0, z: -1 } });
  assert.ok(grass.conditionAt(ORIGIN, "wheat").lean.z < -0.95 && grass.conditionAt(ORIGIN).lean.z === 0);
  const [taken] = grass.harvest({ at: ORIGIN, radius: 6 });
  grass.update(TICK);
  assert.ok(taken.ripe > 3500 && grass.events[0].species === "spelt");
  assert.throws(() => grass.sow({ ...plot, layers: ["oats"] }), /oats/);

  grass.setSeason(1.25);
  grass.addGround(() => 1);
  grass.update(TICK);
  assert.equal(grass.season, 0.25);
});

test("a replica catches up over a link that loses datagrams, and a refused prediction is taken back", async () => {
  const [server, client] = await Promise.all([lawn(), lawn()]);
  const feed = new Feed(server);
  feed.setInterest(around(32));
  client.join();
  let sent = 0;
  function exchange(ticks) {
    for (let tick = 0; tick < ticks; tick++) {
      feed.receive(client.receipt());
      server.advance(TICK);
      client.advance(TICK);
      for (const datagram of feed.update(TICK)) if (++sent % 3 !== 0) client.receive(datagram);
    }
  }
  server.cut({ at: ORIGIN, to: { x: 20, z: 0 }, radius: 2 });
  exchange(60);
  const refused = { x: 0, z: 9 };
  client.cut({ at: refused, radius: 1 });
  assert.ok(client.conditionAt(refused).cut > 0.5);
  feed.confirm(client.prediction);
  exchange(60);
  assert.ok(feed.isDelivered && client.conditionAt(refused).cut === 0 && client.conditionAt(ORIGIN).cut > 0.5);
  // An idle feed sends its clock once a second.
  for (const datagram of feed.update(1)) client.receive(datagram);
  assert.deepEqual([client.tick, client.digest(around(32))], [server.tick, server.digest(around(32))]);
  assert.throws(() => client.ignite(ORIGIN, 1), /replica/);

  const follower = await lawn();
  follower.applyChanges(server.changesSince(0n));
  assert.deepEqual(follower.conditionAt(ORIGIN), server.conditionAt(ORIGIN));
});

test("worlds come from disk, and mistakes name their key or their file", async () => {
  assert.ok((await Grass.create({ world: "worlds/starter/world.toml" })).plantsIn(around(8)).length > 100);
  await assert.rejects(Grass.create({ world: "worlds/bad.toml" }), { kind: "invalid", line: 2, url: /bad\.toml$/ });
  await assert.rejects(Grass.create({ world: "worlds/lacking.toml" }), { url: /no%20such%20hills\.png$/ });
  const grass = await lawn();
  await assert.rejects(grass.setWorld({ world: "worlds/starter.zip" }), { key: "readers" });
  assert.throws(() => grass.cut({ at: ORIGIN, radius: NaN }), { key: "radius" });
  assert.throws(() => grass.cut({ radius: 1 }), { key: "at" });
  assert.throws(() => grass.paint({ at: ORIGIN, radius: 1 }, "reddish"), { key: "color" });
  assert.throws(() => grass.restore(new Uint8Array(50)), { kind: "damaged" });
  assert.throws(() => grass.plantsIn(around(1e4)), { key: "area" });
  assert.ok(grass.cut({ at: ORIGIN, radius: 1 }).blades > 0);
});

test("individuals are listed, watched, felled, added and saved", async () => {
  const species = { name: "oak", form: "tree", min_height: 3, max_height: 9 };
  const world = { layer: { name: "trees", shape: "mesh", density: 0.02, spacing: 4, individual: true, species } };
  const [grass, other] = await Promise.all([Grass.create({ world }), Grass.create({ world })]);
  const watch = new IndividualWatch(grass, 20);
  const told = (place) => watch.update([place]).map(({ type, plant }) => [type, plant.id]);
  const [[entered, id], ...more] = told(ORIGIN);
  assert.ok(entered === "entered" && more.length > 10 && grass.individual(id).trunkRadius > 0.05);

  grass.setFate(id, "felled");
  assert.deepEqual(told(ORIGIN), [["changed", id]]);
  const added = grass.addIndividual({ layer: "trees", at: { x: 1, z: 2 }, height: 4 });
  assert.deepEqual(told(ORIGIN), [["entered", added]]);
  other.restore(grass.save());
  assert.deepEqual(other.individualsIn(around(30)), grass.individualsIn(around(30)));
  assert.ok(other.individual(id).fate === "felled" && Math.abs(other.individual(added).height - 4) < 0.01);
  assert.throws(() => grass.setFate(id, "eaten"), { key: "fate" });
  assert.throws(() => grass.individual("12"), { key: "id" });
  watch.dispose();
});
