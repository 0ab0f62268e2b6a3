// Tests the tarball that `scripts/npm` has packed, in a new project. Pictures go to sward-out/three-tests/.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { launch, open, serve } from "../../../tests/web/browser.mjs";
import { TILES, TILE_METRES, writeFiles } from "./files.js";
import { PACKAGE, ROOT, makeProject } from "./project.js";

const MOST_PRESET_BYTES = 880_000;
const PATIENCE = { timeout: 180_000 };
const SMALL = { viewport: { width: 240, height: 160 } };
/** Some runs have only these tests, unless `--all` is given. */
const [MAIN, FEW] = process.argv.includes("--all")
  ? []
  : [/RedLamp|Shadows(It|AFloor)|Tenth|Bends|Survives|FarField|Lost|Terrain/, /AFloor|Bends|FarField/];
const RUNS = [
  { renderer: "webgl", only: MAIN },
  { renderer: "webgpu" },
  { renderer: "webgl", browser: "firefox" },
  { renderer: "fallback", browser: "firefox", only: FEW },
  { renderer: "webgl", three: "three-oldest", browser: "firefox", only: MAIN },
  { renderer: "webgpu", three: "three-oldest-webgpu", only: FEW },
];

const project = makeProject();
writeFiles(project);
const server = await serve(project);
const pictures = path.join(ROOT, "sward-out/three-tests");
mkdirSync(pictures, { recursive: true });
after(() => {
  server.close();
  if (!process.env.SWARD_PROJECT) rmSync(project, { recursive: true });
});

const inProject = (command, ...words) => execFileSync(command, words, { cwd: project, stdio: "inherit" });

async function visit(context, url, kind = "webgpu", options = SMALL) {
  const browser = await launch(kind);
  context.after(() => browser.close());
  const tab = await open(browser, url, options);
  // Sward warns if it has to do without its worker.
  tab.page.on("console", (message) => message.text().startsWith("Sward") && tab.errors.push(message.text()));
  return tab;
}

/** Calls a function in the page with a new rig. */
async function withRig(page, work, argument) {
  const rig = await page.evaluateHandle(async () => {
    const { Rig, makeRenderer } = await import("/rig.js");
    return new Rig(await makeRenderer());
  });
  return rig.evaluate(work, argument);
}

async function greenShare(page, name) {
  const png = await page.screenshot({ path: path.join(pictures, `${name}.png`) });
  return page.evaluate(async (base64) => {
    const picture = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
    const canvas = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
    canvas.drawImage(picture, 0, 0);
    const { data } = canvas.getImageData(0, 0, picture.width, picture.height);
    return (
      data.filter((level, at) => at % 4 === 1 && level > data[at - 1] && level > data[at + 1]).length /
      (data.length / 4)
    );
  }, png.toString("base64"));
}

test("the core runs in Node", () => inProject("node", "server.js", path.join(ROOT, "tests/fixtures")));

test("the types say what is so", () => {
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--target", "es2022", "--module", "nodenext"];
  inProject(path.join(PACKAGE, "node_modules/.bin/tsc"), ...flags, "typed.ts");
});

for (const { renderer, three = "three", browser = "webgpu", only = /./ } of RUNS) {
  const title = `${renderer} of ${three} in ${browser === "firefox" ? "Firefox" : "Chromium"}`;
  test(title, async (context) => {
    const { page, errors } = await visit(context, `${server.url}?renderer=${renderer}&three=${three}`, browser);
    for (const file of ["/light.js", "/play.js", "/scene.js", "/life.js"]) {
      const names = await page.evaluate(async (file) => Object.keys(await import(file)), file);
      for (const name of names.filter((name) => only.test(name))) {
        await context.test(name, PATIENCE, async (context) => {
          const outcome = await page.evaluate(async (which) => (await import("/rig.js")).run(...which), [file, name]);
          for (const [label, url] of Object.entries(outcome.pictures)) {
            writeFileSync(
              path.join(pictures, `${title}, ${name}, ${label}.png`),
              Buffer.from(url.split(",")[1], "base64"),
            );
          }
          for (const note of outcome.notes) context.diagnostic(note);
          assert.deepEqual([outcome.failure, ...errors.splice(0)], [undefined]);
        });
      }
    }
  });
}

test("an older WebGPURenderer is refused", async (context) => {
  const { page } = await visit(context, `${server.url}?renderer=webgpu&three=three-oldest`);
  assert.match(await withRig(page, (rig) => rig.addField().catch(String)), /use r186 or later/);
});

for (const renderer of ["webgl", "webgpu"]) {
  test(`every preset is a small download on ${renderer}`, async (context) => {
    const { page } = await visit(context, `${server.url}?renderer=${renderer}`);
    const lines = readFileSync(path.join(ROOT, "tests/fixtures/presets.txt"), "utf8").trim().split("\n");
    server.served.length = 0;
    const loadAll = async (rig, presets) => {
      for (const preset of presets) await rig.addField({ preset });
      await rig.field.load(rig.camera);
    };
    await withRig(
      page,
      loadAll,
      lines.map((line) => line.split(" ")[0]),
    );
    const own = [...new Set(server.served)].filter((file) => file.includes("node_modules/sward/"));
    const bytes = own.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
    context.diagnostic(`${bytes} bytes with gzip`);
    assert.ok(bytes < MOST_PRESET_BYTES && own.some((file) => file.endsWith("worker.js")), own.join());
  });
}

test("tiles come as the camera goes, with the package on another origin", PATIENCE, async (context) => {
  const cdn = await serve(project, { "Access-Control-Allow-Origin": "*" });
  context.after(cdn.close);
  const { page, errors } = await visit(context, `${server.url}?renderer=webgl&cdn=${cdn.url}`);
  const rig = await page.evaluateHandle(async () => {
    const { Rig, makeRenderer } = await import("/rig.js");
    const rig = new Rig(await makeRenderer());
    (await rig.addField({ world: "/worlds/tiled/world.toml", quality: { farField: 0 } })).drawsGround = false;
    return rig;
  });
  const isFetched = (tile) => server.served.some((file) => file.endsWith(`hill_${tile}_0.png`));
  const tile = [...Array(TILES).keys()].findLast((tile) => !isFetched(tile));
  assert.ok(tile > 0, "every tile came at once");
  const lookAtTile = async (rig, [x, y, z]) => {
    rig.look([x, y + 4, z + 0.01], [x, y, z]);
    return [(await rig.picture("tile")).mean().g, rig.field.grass.groundHeight({ x, z })];
  };
  const [green, height] = await rig.evaluate(lookAtTile, [(tile + 0.5) * TILE_METRES, tile + 0.5, TILE_METRES / 2]);
  assert.ok(isFetched(tile) && green > 0.005 && Math.abs(height - tile - 0.5) < 0.01, `${green} at ${height}`);

  const refusalOf = (world) => rig.evaluate((rig, world) => rig.addField({ world }).catch(String), world);
  assert.match(await refusalOf("/nowhere.toml"), /SwardError.*http.*\/nowhere\.toml/);
  assert.match(await refusalOf("/worlds/lacking.toml"), /terrain\.heightmap.*http.*\/worlds\/no%20such%20hills\.png/);
  // A browser logs each file that is missing, and the ends of a set of tiles are found by asking.
  assert.deepEqual(
    errors.filter((error) => !error.includes("404")),
    [],
  );
});

for (const mode of ["dev", "build"]) {
  test(`React Three Fiber needs no set-up in Vite's ${mode}`, PATIENCE, async (context) => {
    const vite = await import(pathToFileURL(path.join(project, "node_modules/vite/dist/node/index.js")));
    const root = path.join(project, "app");
    copyFileSync(path.join(project, "node_modules/sward/demo/Grass.jsx"), path.join(root, "Grass.jsx"));
    const where = { host: "127.0.0.1", port: 0 };
    const config = { root, logLevel: "error", server: { ...where, fs: { allow: [project] } }, preview: where };
    if (mode === "build") await vite.build(config);
    const site = mode === "build" ? await vite.preview(config) : await (await vite.createServer(config)).listen();
    context.after(() => site.close());
    const { page, errors } = await visit(context, site.resolvedUrls.local[0], "firefox");
    await page.waitForFunction(() => document.title === "ready");
    assert.ok((await greenShare(page, `vite ${mode}`)) > 0.9);
    assert.deepEqual(errors, []);
  });
}

test("the demo's walker cuts", PATIENCE, async (context) => {
  const { page, errors } = await visit(context, `${server.url}node_modules/sward/demo/`, "firefox");
  await page.getByText("swings the scythe").waitFor();
  await page.keyboard.down("Space");
  await page.getByText(/[1-9]\d+ blades cut/).waitFor();
  assert.ok((await greenShare(page, "demo")) > 0.3);
  assert.deepEqual(errors, []);
});
