// A draw is of one layer.

@group(PLANT_GROUP) @binding(LAYER_BINDING) var<uniform> layer: Layer;
