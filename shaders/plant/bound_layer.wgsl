// A draw is of one layer.

@group(PLANT_GROUP) @binding(LAYER_BINDING) var<uniform> layer: Layer;

// Selecting is cheaper than indexing by a value that differs from blade to blade.
fn species_of(index: u32) -> Species {
    var species = layer.species[0];
    if MANY_SPECIES {
        if index == 1u { species = layer.species[1]; }
        if index == 2u { species = layer.species[2]; }
        if index == 3u { species = layer.species[3]; }
    }
    return species;
}
