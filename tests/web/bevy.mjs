// Plays the site that scripts/web-bevy built, on each back end that it has, and keeps a picture of each.
// Usage: node bevy.mjs SITE PICTURE_FOLDER

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { launch, open, serve } from "./browser.mjs";

const [site, pictures] = process.argv.slice(2);
/** Small, since it is drawn in software. */
const VIEWPORT = { width: 480, height: 270 };
/** The lower part of the picture, which is near ground. */
const FOREGROUND = { x: 0, y: 150, width: 480, height: 120 };
/** By how much, of 255, green changes more across than down at the side of a blade. */
const EDGE_STEP = 6;
/** Blades stand up, and the grain of the far field lies flat. Dusk has 0.06 with its blades missing, and 0.3 with them. */
const LEAST_BLADE_EDGES = 0.15;
const MOST_PICTURES = 30;
const BETWEEN_PICTURES_MS = 3000;

/** The share of a PNG's pixels that are on an upright, greenish edge. It runs in a page, which can decode one. */
async function bladeEdges([base64, edgeStep]) {
  const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  const [GREEN, BLUE, CHANNELS] = [1, 2, 4];
  const row = image.width * CHANNELS;
  let edges = 0;
  for (let at = row; at < data.length; at += CHANNELS) {
    const stepFrom = (other) => Math.abs(data[at + GREEN] - data[other + GREEN]);
    edges += data[at + GREEN] > data[at + BLUE] && stepFrom(at - CHANNELS) - stepFrom(at - row) >= edgeStep;
  }
  return edges / (image.width * image.height);
}

/** Waits until blades are in the picture. */
async function seeGrass({ page, errors }) {
  let edges;
  for (let taken = 0; taken < MOST_PICTURES && errors.length === 0; taken++) {
    const png = await page.screenshot({ clip: FOREGROUND });
    edges = await page.evaluate(bladeEdges, [png.toString("base64"), EDGE_STEP]);
    if (edges >= LEAST_BLADE_EDGES) return edges;
    await page.waitForTimeout(BETWEEN_PICTURES_MS);
  }
  assert.fail(`no grass is drawn: ${edges} of the ground is blades' edges\n${errors.join("\n")}`);
}

/** How to play each example. Frames may be slow, so these wait for what the game says. */
const PLAYS = {
  async dusk(game) {
    const { page, said } = game;
    const edges = await seeGrass(game);
    await said(/Ready/);
    await page.keyboard.press("f");
    await said(/Lit a fire/);
    await page.keyboard.press("Space");
    await said(/Cut [1-9]/);
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("p")]);
    assert.equal(download.suggestedFilename(), "dusk.png");
    return edges;
  },
  async lawn(game) {
    const edges = await seeGrass(game);
    await game.page.keyboard.press("c");
    await game.said(/Cut [1-9]/);
    return edges;
  },
};

/** The name that Bevy's log has for each back end. */
const BACK_ENDS = { webgl2: /backend: Gl/, webgpu: /backend: BrowserWebGpu/ };

async function play(url, example, backEnd) {
  const started = Date.now();
  const browser = await launch(backEnd);
  try {
    const game = await open(browser, url, { viewport: VIEWPORT });
    await game.said(BACK_ENDS[backEnd]);
    const edges = await PLAYS[example](game);
    await game.page.screenshot({ path: path.join(pictures, `${example}-${backEnd}.png`) });
    assert.deepEqual(game.errors, []);
    const seconds = Math.round((Date.now() - started) / 1000);
    console.log(`${example} on ${backEnd}: played in ${seconds} s, with ${edges.toFixed(2)} of the ground blades' edges`);
  } finally {
    await browser.close();
  }
}

const built = Object.keys(PLAYS)
  .flatMap((example) => Object.keys(BACK_ENDS).map((backEnd) => [example, backEnd]))
  .filter(([example, backEnd]) => existsSync(path.join(site, backEnd, `${example}.js`)));
assert.ok(built.length > 0, `${site} has no example; run scripts/web-bevy`);
const server = await serve(site);
try {
  for (const [example, backEnd] of built) await play(server.url, example, backEnd);
} finally {
  server.close();
}
