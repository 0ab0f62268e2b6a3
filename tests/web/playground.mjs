// Drives the playground with real input. `node playground.mjs SITE SWARD` takes the built site and the native command.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { launch, open, serve } from "./browser.mjs";

const [site, sward] = process.argv.slice(2).map((argument) => path.resolve(argument));
const root = fileURLToPath(new URL("../..", import.meta.url));
const work = mkdtempSync(path.join(tmpdir(), "sward-web-"));
const pictures = path.join(root, "sward-out/web-tests");
const server = await serve(site);
after(server.close);
mkdirSync(pictures, { recursive: true });

/** The ground ahead of a player at the origin. */
const AREA = [-6, -10, 14, 10];
const DESKTOP = { viewport: { width: 640, height: 420 } };
/** The left, top, width and height of the pixels that the stroke clears. */
const STROKED = [200, 280, 240, 20];
/** The panel of keys starts open in it, with the density's number at this place. */
const WIDE = { viewport: { width: 1000, height: 360 } };
const DENSITY_FIELD = [915, 213];
const PHONE = { viewport: { width: 380, height: 560 }, hasTouch: true, isMobile: true };
const MOST_BYTES = 4_250_000;
const MOST_BLANK_STATE_BYTES = 200;

const plantsOf = (file) => execFileSync(sward, ["scatter", file, "--area", AREA.join()], { maxBuffer: 1 << 28 }).toString();
const plantsIn = (page) => page.evaluate((area) => playground.scatter(...area), AREA);
const count = (plants) => plants.split("\n").length;

/** Opens the page, and waits until its grass has grown. */
async function visit(context, kind, query, options) {
  const browser = await launch(kind);
  context.after(() => browser.close());
  const tab = await open(browser, server.url + query, options);
  if (kind !== "neither") await tab.page.locator("#loading").waitFor({ state: "hidden" });
  return tab;
}

/** Waits until the viewer has run a few frames. */
async function frames(page) {
  await page.waitForFunction((first) => playground.frames >= first + 3, await page.evaluate(() => playground.frames));
}

async function drag(page, [x0, y0], [x1, y1]) {
  await page.mouse.move(x0, y0);
  await page.mouse.down();
  await page.mouse.move(x1, y1, { steps: 3 });
  await page.mouse.up();
}

/** Saves a picture of the page, and returns the share of `STROKED` that is green. */
async function greenShare(page, name) {
  const png = await page.screenshot({ path: path.join(pictures, `${name}.png`) });
  return page.evaluate(async ([base64, part]) => {
    const picture = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
    const { width, height } = picture;
    const canvas = new OffscreenCanvas(width, height).getContext("2d");
    canvas.drawImage(picture, 0, 0);
    const { data } = canvas.getImageData(...part);
    const green = data.filter((level, at) => at % 4 === 1 && level > data[at - 1] && level > 1.3 * data[at + 1]);
    return green.length / (data.length / 4);
  }, [png.toString("base64"), STROKED]);
}

for (const [backend, query, name] of [["WebGPU", "", /\(webgpu/], ["WebGL2", "?backend=webgl2", /\(gl/]]) {
  test(`${backend}: play, paint, undo, redo, download and open again`, async (context) => {
    server.served.length = 0;
    const { page, errors, said } = await visit(context, "webgpu", query, DESKTOP);
    assert.match(await said(/^Drawing on/), name);
    const bytes = server.served.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
    context.diagnostic(`${bytes} bytes with gzip before the first picture`);
    assert.ok(bytes < MOST_BYTES);
    const meadow = await plantsIn(page);
    assert.ok(meadow === plantsOf(path.join(root, "world/meadow.toml")));
    const green = await greenShare(page, `${backend}-meadow`);
    assert.ok(green > 0.5, `${green} is green`);

    await page.keyboard.press("e");
    await drag(page, [200, 290], [440, 290]);
    await said(/^Erased grass/);
    const painted = await plantsIn(page);
    assert.ok(count(painted) < count(meadow) - 1000);
    // The rest of the field may still be growing, on a slow machine.
    let left = green;
    for (let look = 0; look < 10 && left >= green / 4; look++) {
      await frames(page);
      left = await greenShare(page, `${backend}-erased`);
    }
    assert.ok(left < green / 4, `${left} is still green`);
    await page.keyboard.press("Control+z");
    await said(/^Undid the stroke/);
    assert.ok((await plantsIn(page)) === meadow);
    await page.keyboard.press("Control+y");
    await said(/^Redid the stroke/);
    assert.ok((await plantsIn(page)) === painted);

    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Control+s")]);
    const archive = path.join(work, `${backend}-${download.suggestedFilename()}`);
    await download.saveAs(archive);
    assert.ok(plantsOf(archive) === painted);

    // With other work unsaved, opening it again asks first.
    await page.keyboard.press("Control+z");
    await said(/^Undid/);
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
    await chooser.setFiles(archive);
    await said(/^Save your edits/);
    await page.keyboard.press("n");
    await said(/^Opened/);
    assert.ok((await plantsIn(page)) === painted);

    await page.keyboard.press("Control+z");
    await said(/nothing to undo/);
    await page.keyboard.down("s");
    await frames(page);
    await page.keyboard.up("s");
    await page.keyboard.press("6");
    assert.ok(Number((await said(/^Lit at/)).match(/at (\S+),/)[1]) < 2.5);
    await page.keyboard.press("1");
    await said(/^Cut \d/);
    await frames(page);
    assert.deepEqual(errors, []);
  });
}

test("a phone with only WebGL2: walk, look, cut, paint and drop a file", async (context) => {
  const { page, errors, said } = await visit(context, "webgl2", "?preset=lawn", PHONE);
  assert.match(await said(/^Drawing on/), /\(gl/);
  const device = await page.context().newCDPSession(page);
  async function swipe(...places) {
    for (const [index, [x, y]] of places.entries()) {
      await device.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints: [{ x, y }] });
    }
    await frames(page);
    await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }
  const tap = (x, y) => page.touchscreen.tap(x, y);
  const [stick, cutButton, fireButton, eraseButton] = [[72, 464], [106, 536], [166, 536], [115, 64]];

  await tap(...cutButton);
  await said(/^Cut [1-9]/);
  await swipe(stick, [stick[0], stick[1] - 60]);
  await swipe([100, 330], [300, 330]);
  await tap(...fireButton);
  const [x, z] = (await said(/^Lit at/)).match(/-?[\d.]+/g).map(Number);
  assert.ok(z > 1.5 && Math.hypot(x, z) > 2.55, `it walked, and turned to ${x}, ${z}`);
  await tap(...eraseButton);
  await frames(page);
  await swipe([150, 380], [280, 380]);
  await said(/^Erased lawn/);
  await greenShare(page, "phone");

  const card = [...readFileSync(path.join(root, "world/stylised/tufts.png"))];
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "tufts.png"));
    return transfer;
  }, card);
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
  await said(/^Used tufts.png as a card/);
  assert.match(await plantsIn(page), /^tufts,/m);
  await frames(page);
  assert.deepEqual(errors, []);

  // The same sum as in tests/suite/pinned/plants.rs.
  const pinned = await page.evaluate(() =>
    Playground.presets().map((name) => {
      const words = Playground.presetBits(name, 1);
      const hash = words.reduce((hash, word) => BigInt.asUintN(64, (hash ^ BigInt(word)) * 0x100000001b3n), 0n);
      return [name, hash.toString(16).padStart(16, "0")];
    }),
  );
  const lines = readFileSync(path.join(root, "tests/fixtures/presets.txt"), "utf8").trim().split("\n");
  assert.deepEqual(pinned, lines.map((line) => line.split(" ")).map(([name, , hash]) => [name, hash]));
});

test("WebGL2: paste, Tab, a file that is refused, and a lost context", async (context) => {
  const { page, errors, said } = await visit(context, "webgl2", "?preset=toon", WIDE);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.setInputFiles("#files", { name: "notes.txt", mimeType: "text/plain", buffer: Buffer.from("Buy seed.") });
  await said(/^notes.txt cannot be used/);
  assert.equal(await page.evaluate(() => playground.hasUnsavedWork), false);

  await page.mouse.move(...DENSITY_FIELD);
  await frames(page);
  await page.mouse.click(...DENSITY_FIELD);
  await page.waitForFunction(() => playground.isTyping);
  await page.evaluate(() => navigator.clipboard.writeText("12,5"));
  await page.keyboard.press("Control+v");
  await frames(page);
  await page.keyboard.press("Tab");
  await page.waitForFunction(() => playground.hasUnsavedWork && !playground.isTyping);
  await frames(page);
  const thinned = await plantsIn(page);
  await page.keyboard.press("Shift+Tab");
  assert.equal(await page.evaluate(() => document.activeElement.id), "code");

  const loser = await page.evaluateHandle(() => document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context"));
  await loser.evaluate((extension) => extension.loseContext());
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download your work").click()]);
  const archive = path.join(work, "rescued.zip");
  await download.saveAs(archive);
  assert.ok(plantsOf(archive) === thinned);
  assert.match(execFileSync(sward, ["check", archive]).toString(), / 12.5 per m²/);
  await loser.evaluate((extension) => extension.restoreContext());
  await said(/^Drawing on/);
  await frames(page);
  await greenShare(page, "restored");
  assert.ok(await page.getByRole("alert").isHidden());
  assert.deepEqual(errors, []);
});

test("a link shares the paint, the cuts and the place, and the code fits the world", async (context) => {
  const { page, errors, said } = await visit(context, "webgl2", "?preset=lawn", DESKTOP);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  async function copied(what, act) {
    await page.evaluate(() => (document.querySelector("#hint").textContent = ""));
    await act();
    await page.getByText(`Copied ${what}.`).waitFor({ state: "attached" });
    return page.evaluate(() => navigator.clipboard.readText());
  }
  const codeFor = (engine) => copied(`the code for ${engine}`, () => page.selectOption("#code", engine));
  assert.match(await codeFor("three.js"), /create\(renderer, \{ preset: "lawn" \}\)/);
  assert.match(await codeFor("Bevy"), /Grass::preset\("lawn"\)/);
  assert.match(await codeFor("Godot"), /field.preset = "lawn"/);

  await page.keyboard.down("w");
  await frames(page);
  await page.keyboard.up("w");
  await page.keyboard.press("1");
  await said(/^Cut [1-9]/);
  await page.keyboard.press("e");
  await drag(page, [200, 290], [440, 290]);
  await said(/^Erased/);
  assert.match(await codeFor("three.js"), /world: "field.zip"/);
  const link = await copied("the link", () => page.click("#share"));
  context.diagnostic(`the link has ${link.length} letters`);
  const sight = (tab) => tab.evaluate(() => [[...playground.pose()], playground.hasUnsavedWork, playground.state().length]);
  const [plants, [pose, isUnsaved]] = [await plantsIn(page), await sight(page)];
  assert.ok(isUnsaved && pose[0] > 0);
  await page.close();

  const other = await visit(context, "webgl2", link.slice(server.url.length), DESKTOP);
  const [othersPose, , stateBytes] = await sight(other.page);
  assert.ok((await plantsIn(other.page)) === plants);
  assert.deepEqual(othersPose, pose);
  assert.ok(stateBytes > MOST_BLANK_STATE_BYTES, `its state has ${stateBytes} bytes`);
  await other.page.goto(link.slice(0, -20));
  await other.page.getByRole("alert").getByText("link is damaged").waitFor();
  assert.deepEqual([...errors, ...other.errors], []);
});

test("Firefox: play and paint", async (context) => {
  const { page, errors, said } = await visit(context, "firefox", "?backend=webgl2", DESKTOP);
  const meadow = await plantsIn(page);
  assert.ok(meadow === plantsOf(path.join(root, "world/meadow.toml")));
  assert.ok((await greenShare(page, "firefox")) > 0.5);
  await page.keyboard.press("1");
  await said(/^Cut [1-9]/);
  await page.keyboard.press("e");
  await drag(page, [200, 290], [440, 290]);
  await said(/^Erased grass/);
  assert.ok(count(await plantsIn(page)) < count(meadow) - 1000);
  assert.deepEqual(errors, []);
});

test("a browser with neither says so", async (context) => {
  const { page, errors } = await visit(context, "neither", "", DESKTOP);
  await page.getByRole("alert").getByText("neither WebGPU nor WebGL2").waitFor();
  assert.deepEqual(errors, []);
});
