// Where a view's texture of lit vertices has those of a bucket. It has a texel for each vertex, row after row. A batch's
// diamonds come before its far blades.

fn first_lit_texel() -> u32 {
    return layer.first_lit + select(0u, ranges.count[MIDDLE_BUCKET] * MOST_LIT_VERTICES, IS_FAR);
}
