// Downloads the site's files, and tells how far that has got.

/** The site's large files, from their paths to their sizes in bytes. */
export async function listFiles() {
  const lines = (await (await fetchOk("files.txt")).text()).trim().split("\n");
  return new Map(lines.map((line) => line.trim().split(" ")).map(([size, path]) => [path, Number(size)]));
}

/** From each of `paths` to its bytes. `onProgress` is given the share of them all that has come. */
export async function fetchAll(paths, sizes, onProgress) {
  // The listed sizes count, since a server that compresses gives another length.
  const total = paths.reduce((sum, path) => sum + sizes.get(path), 0);
  let received = 0;
  async function fetchOne(path) {
    const counter = new TransformStream({
      transform(chunk, controller) {
        received += chunk.length;
        onProgress(received / total);
        controller.enqueue(chunk);
      },
    });
    const body = (await fetchOk(path)).body.pipeThrough(counter);
    return [path, new Uint8Array(await new Response(body).arrayBuffer())];
  }
  return new Map(await Promise.all(paths.map(fetchOne)));
}

async function fetchOk(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} cannot be downloaded (${response.status})`);
  return response;
}
