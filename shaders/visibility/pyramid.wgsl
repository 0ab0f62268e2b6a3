// The layout of the occluder pyramid, which holds the furthest of the host's depths in square tiles of pixels.
//
// A tile of level 0 is TILE_PIXELS wide, and each level doubles that. A tile of TOP_LEVEL is a *block*. Blocks are
// stored row by row, and each holds its levels from the top down. Depths are signed so that greater is nearer.

const BLOCK_PIXELS = TILE_PIXELS << TOP_LEVEL;

// The tiles of one level along a block's edge.
fn tiles_across(level: u32) -> u32 {
    return 1u << (TOP_LEVEL - level);
}

// Where a level begins in its block: after 1, 4, 16 and so on.
fn level_start(level: u32) -> u32 {
    return BLOCK_TILES >> (2u * (level + 1u));
}

// Where a block begins, in a pyramid over so many pixels of width.
fn block_start(block: vec2<u32>, width: u32) -> u32 {
    let blocks_across = (width + BLOCK_PIXELS - 1u) / BLOCK_PIXELS;
    return (block.y * blocks_across + block.x) * BLOCK_TILES;
}

// The tile of a level that holds a pixel.
fn tile_index(pixel: vec2<u32>, level: u32, width: u32) -> u32 {
    let tile = (pixel % BLOCK_PIXELS / TILE_PIXELS) >> vec2(level);
    return block_start(pixel / BLOCK_PIXELS, width) + level_start(level) + tile.y * tiles_across(level) + tile.x;
}
