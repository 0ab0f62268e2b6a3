// The whole surface at one vertex of a thin blade, for a host that lights it only there.

fn surface_at(vertex: PlantVertex) -> SwardSurface {
    let posed = vertex.posed;
    var surface = leaf_surface(vertex.position, vertex.normal, dry_tipped(vertex), vertex.gloss, posed.gust);
    surface.along = vertex.along;
    surface.occlusion = vertex.occlusion;
    surface.emission = ember(posed.glow * (0.35 + 0.65 * vertex.along));
    var sunlight = 1.0;
    if SHADOWS {
        sunlight = sward_sunlight(vertex.position);
    }
    return with_shade_folded_in(ShadedSurface(surface, vertex.sun), sunlight);
}
