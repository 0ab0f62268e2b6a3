//! Every key of a world file, with what a form needs to know of it. A test holds these lists to what the loader reads.

use sward::HeadShape;
use sward::edit::Value;
use sward::files::Preset;
use sward::plants::Form;

/// One kind of table.
pub struct Keys {
    /// The heading in `docs/world-file.md` that describes it.
    pub heading: &'static str,
    groups: &'static [&'static [Key]],
}

impl Keys {
    pub fn iter(&self) -> impl Iterator<Item = &'static Key> + Clone {
        self.groups.iter().copied().flatten()
    }
}

pub struct Key {
    pub name: &'static str,
    /// The TOML that it starts as when it is added: its default, if it has one.
    first: &'static str,
    pub kind: Kind,
}

impl Key {
    pub fn first_value(&self) -> Value {
        self.first.parse().expect("a test parses each")
    }
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Its value tells how to show it.
    Plain,
    /// Numbers, with the ends of their slider. The file may go beyond those.
    Between(f64, f64),
    Whole,
    /// `{ mean, spread }` or a number, with the most that a drag reaches.
    Spread(f64),
    OneOf(&'static [&'static str]),
    /// As [`Self::OneOf`], for names that the library lists.
    Listed(fn() -> Vec<&'static str>),
    /// Edited as TOML, since it may be a list of any length.
    Toml,
    Table(&'static Keys),
    List(&'static Keys),
    /// It has a part of the window to itself.
    Elsewhere,
}

use Kind::{Between, Elsewhere, List, Listed, OneOf, Plain, Spread, Table, Toml, Whole};

const fn key(name: &'static str, first: &'static str, kind: Kind) -> Key {
    Key { name, first, kind }
}

const SHARE: Kind = Between(0.0, 1.0);
const TURN: Kind = Between(-180.0, 180.0);
const SLOPE: Kind = Between(0.0, 90.0);
const MODE: Key = key("mode", "\"exclude\"", OneOf(&["exclude", "include"]));
const FEATHER: Key = key("feather", "0", Between(0.0, 10.0));
const CHANNEL: Key = key("channel", "\"r\"", OneOf(&["r", "g", "b", "a"]));
const IMAGE: Key = key("image", "\"image.png\"", Plain);

const RAW: &[Key] = &[
    key("raw_size", "[1025, 1025]", Whole),
    key("raw_type", "\"u16\"", OneOf(&["u8", "u16", "i16", "f16", "f32"])),
    key("raw_channels", "1", Whole),
    key("byte_order", "\"little\"", OneOf(&["little", "big"])),
];
const LAYING: &[Key] = &[
    key("origin", "[0, 0]", Plain),
    key("size", "[128, 128]", Plain),
    key("flip_x", "false", Plain),
    key("flip_z", "false", Plain),
    key("shared_edges", "false", Plain),
    key("first_tile", "[0, 0]", Whole),
    key("last_tile", "[0, 0]", Whole),
    key("reverse_tile_x", "false", Plain),
    key("reverse_tile_z", "false", Plain),
];
const FILTER: &[Key] = &[key("filter", "\"linear\"", OneOf(&["linear", "nearest"]))];
const PLACED_MESH: &[Key] = &[
    key("mesh", "\"mesh.glb\"", Plain),
    key("objects", "[\"*\"]", Toml),
    key("position", "[0, 0, 0]", Plain),
    key("rotation", "0", TURN),
    key("scale", "[1, 1, 1]", Plain),
];
const NOISE: &[Key] = &[
    key("kind", "\"gradient\"", OneOf(&["gradient", "perlin", "worley", "billow", "ridged_multi"])),
    key("wavelength", "50", Between(1.0, 2000.0)),
    key("octaves", "3", Whole),
    key("seed", "0", Whole),
];

pub static WORLD: Keys = Keys {
    heading: "World file",
    groups: &[&[
        key("format", "1", Elsewhere),
        key("seed", "0", Whole),
        key("terrain", "{}", Table(&TERRAIN)),
        key("wind", "{}", Table(&WIND)),
        key("look", "{}", Table(&LOOK)),
        key("field", "{ position = [0, 0, 0] }", List(&FIELD)),
        key("stream", "{}", Table(&STREAM)),
        key("state", "{}", Table(&STATE)),
        key("layer", "{}", Elsewhere),
    ]],
};

static TERRAIN: Keys = Keys {
    heading: "[terrain]",
    groups: &[
        &[
            key("height", "0", Plain),
            key("noise", "{ amplitude = 30, wavelength = 400 }", Table(&GROUND_NOISE)),
            key("heightmap", "\"heights.png\"", Plain),
            key("height_range", "[0, 60]", Plain),
            CHANNEL,
            key("encoding", "\"terrain-rgb\"", OneOf(&["terrain-rgb", "terrarium"])),
            key("alpha_holes", "false", Plain),
            key("no_data", "-9999", Plain),
            key("vertex_colors", "true", Plain),
        ],
        LAYING,
        PLACED_MESH,
        RAW,
    ],
};
static GROUND_NOISE: Keys = Keys { heading: "", groups: &[&[key("amplitude", "30", Between(0.0, 300.0))], NOISE] };

static WIND: Keys = Keys {
    heading: "[wind]",
    groups: &[&[
        key("direction", "[1, 0]", Between(-1.0, 1.0)),
        key("strength", "0.4", Between(0.0, 1.5)),
        key("speed", "5", Between(0.0, 20.0)),
        key("gust_size", "9", Between(1.0, 60.0)),
        key("vertical_strength", "0.3", Between(0.0, 1.5)),
    ]],
};

static LOOK: Keys = Keys {
    heading: "[look]",
    groups: &[&[
        key("sun_direction", "[0.55, 0.46, -0.7]", Between(-1.0, 1.0)),
        key("sun_color", "\"#fff1d8\"", Plain),
        key("sun_intensity", "2.2", Between(0.0, 6.0)),
        key("sky_color", "\"#a8c8f0\"", Plain),
        key("sky_intensity", "0.8", Between(0.0, 3.0)),
        key("soil_color", "\"#86735a\"", Plain),
        key("fog_color", "\"#cde2f6\"", Plain),
        key("fog_density", "0.0004", Between(0.00005, 0.05)),
        key("exposure", "1", Between(0.2, 4.0)),
        key("translucency", "0.6", Between(0.0, 2.0)),
        key("sheen", "0.5", Between(0.0, 2.0)),
        key("dry_color", "\"#c2b25e\"", Plain),
        key("dryness", "0.4", SHARE),
        key("patch_size", "60", Between(2.0, 500.0)),
        key("verge", "0.8", Between(0.0, 3.0)),
        key("toon", "false", Plain),
        key("shadows", "false", Plain),
        key("water_level", "0", Plain),
    ]],
};

static STREAM: Keys = Keys {
    heading: "[stream]",
    groups: &[&[key("spawn_rate", "64", Whole), key("upload_mb", "4", Plain), key("memory_mb", "128", Plain)]],
};

static STATE: Keys = Keys {
    heading: "[state]",
    groups: &[&[
        key("regrow", "600", Plain),
        key("dry", "120", Plain),
        key("melt", "0", Plain),
        key("recover", "20", Plain),
        key("fire_roughness", "0", SHARE),
        key("memory_mb", "0", Plain),
    ]],
};

static FIELD: Keys = Keys {
    heading: "[[field]]",
    groups: &[&[
        key("kind", "\"spacer\"", OneOf(&["spacer", "animation"])),
        key("shape", "\"box\"", OneOf(&["box", "ellipsoid"])),
        key("position", "[0, 0, 0]", Plain),
        key("size", "[4, 4, 4]", Plain),
        key("rotation", "0", TURN),
        key("attenuation", "0", SHARE),
        key("mask", "1", Whole),
        key("wind", "[0, 0]", Between(-2.0, 2.0)),
        key("amplitude", "0.5", Between(0.0, 3.0)),
        key("speed", "1.5", Between(0.0, 10.0)),
    ]],
};

pub static LAYER: Keys = Keys {
    heading: "[[layer]]",
    groups: &[&[
        key("name", "\"grass\"", Plain),
        key("preset", "\"meadow\"", Listed(|| Preset::ALL.iter().map(|preset| preset.name()).collect())),
        key("shape", "\"blade\"", OneOf(&["blade", "cross", "card", "billboard", "mesh"])),
        key("density", "64", Between(0.005, 1000.0)),
        key("paint_only", "false", Plain),
        key("origin", "[0, 0]", Plain),
        key("size", "[128, 128]", Plain),
        key("seed", "0", Whole),
        key("step", "16", Between(1.0, 128.0)),
        key("subdivision", "1", Whole),
        key("min_distance", "0", Between(0.0, 200.0)),
        key("max_distance", "100", Between(10.0, 2000.0)),
        key("fade", "20", Between(0.0, 500.0)),
        key("thinning", "true", Plain),
        key("full_density_distance", "12", Between(2.0, 500.0)),
        key("min_slope", "0", SLOPE),
        key("max_slope", "90", SLOPE),
        key("slope_fade", "[0, 0]", SLOPE),
        key("altitude", "[-1000, 1000]", Plain),
        key("altitude_fade", "[0, 0]", Plain),
        key("orientation", "\"up\"", OneOf(&["up", "ground"])),
        key("intersection", "true", Plain),
        key("elevation", "0", Plain),
        key("field_mask", "1", Whole),
        key("clump", "0", SHARE),
        key("clump_size", "1", Between(0.2, 50.0)),
        key("shadows", "\"near\"", OneOf(&["off", "near", "full"])),
        key("tufts", "{ spacing = 0.5 }", Table(&TUFTS)),
        key("rows", "{ spacing = 0.5 }", Table(&ROWS)),
        key("atlas", "{ image = \"card.png\" }", Table(&ATLAS)),
        key("color_map", "{ image = \"colors.png\" }", Table(&COLOR_MAP)),
        key("terrain", "{ height = 0 }", Table(&TERRAIN)),
        key("mask", "{ noise = { wavelength = 30, contrast = 4 } }", List(&MASK)),
        key("mesh_mask", "{ mesh = \"road.obj\" }", List(&MESH_MASK)),
        key("path", "{ points = [[0, 0], [40, 10]], width = 2 }", List(&PATH)),
        key("hidden", "false", Elsewhere),
        key("species", "{}", Elsewhere),
        key("paint", "{}", Elsewhere),
    ]],
};

const SPACING: Key = key("spacing", "0.5", Between(0.05, 20.0));
static TUFTS: Keys = Keys { heading: "", groups: &[&[SPACING, key("radius", "0.06", Between(0.005, 5.0))]] };
static ROWS: Keys =
    Keys { heading: "", groups: &[&[SPACING, key("width", "0.1", Between(0.005, 5.0)), key("rotation", "0", TURN)]] };

static ATLAS: Keys = Keys {
    heading: "",
    groups: &[
        &[
            IMAGE,
            key("opacity", "\"opacity.png\"", Plain),
            key("rows", "1", Whole),
            key("variation", "true", Plain),
            key("alpha_test", "0.5", SHARE),
            key("alpha_boost", "1", Between(0.0, 4.0)),
        ],
        RAW,
    ],
};
static COLOR_MAP: Keys = Keys { heading: "", groups: &[&[IMAGE, key("amount", "1", SHARE)], LAYING, FILTER, RAW] };

static MASK: Keys = Keys {
    heading: "[[layer.mask]]",
    groups: &[
        &[
            IMAGE,
            key("noise", "{ wavelength = 50 }", Table(&MASK_NOISE)),
            key("vertex_colors", "true", Plain),
            key("hollows", "{ radius = 10, depth = 0.5 }", Table(&HOLLOWS)),
            key("ridges", "{ radius = 10, height = 0.5 }", Table(&RIDGES)),
            key("combine", "\"multiply\"", OneOf(&["multiply", "min", "max", "add", "subtract"])),
            CHANNEL,
            key("invert", "false", Plain),
            key("range", "[0, 255]", Between(0.0, 255.0)),
            key("threshold", "0", SHARE),
            key("ids", "[1]", Toml),
            key("full_scale", "255", Plain),
            key("palette", "\"colors\"", OneOf(&["colors", "indices"])),
        ],
        LAYING,
        FILTER,
        RAW,
    ],
};
static MASK_NOISE: Keys =
    Keys { heading: "", groups: &[NOISE, &[key("contrast", "1", Between(0.2, 50.0)), key("ridged", "false", Plain)]] };
const AROUND: Key = key("radius", "10", Between(1.0, 100.0));
static HOLLOWS: Keys = Keys { heading: "", groups: &[&[AROUND, key("depth", "0.5", Between(0.05, 20.0))]] };
static RIDGES: Keys = Keys { heading: "", groups: &[&[AROUND, key("height", "0.5", Between(0.05, 20.0))]] };

static MESH_MASK: Keys =
    Keys { heading: "[[layer.mesh_mask]]", groups: &[PLACED_MESH, &[MODE, FEATHER, key("clearance", "2", Plain)]] };

static PATH: Keys = Keys {
    heading: "[[layer.path]]",
    groups: &[&[key("points", "[[0, 0], [40, 10]]", Toml), key("width", "2", Between(0.1, 50.0)), FEATHER, MODE]],
};

pub static SPECIES: Keys = Keys {
    heading: "[[layer.species]]",
    groups: &[&[
        key("name", "\"grass\"", Elsewhere),
        key("probability", "1", Between(0.0, 2.0)),
        key("form", "\"fern\"", Listed(|| Form::ALL.iter().map(|form| form.name()).collect())),
        key("mesh", "\"plant.glb\"", Toml),
        key("min_height", "0.3", Spread(3.0)),
        key("max_height", "0.6", Spread(3.0)),
        key("min_bend", "10", Spread(180.0)),
        key("max_bend", "25", Spread(180.0)),
        key("aspect", "0.05", Spread(0.3)),
        key("stretch", "1", Spread(3.0)),
        key("offset", "0", Spread(1.0)),
        key("rotation", "0", Spread(360.0)),
        key("base_color", "\"#2c521d\"", Plain),
        key("tip_color", "\"#86a743\"", Plain),
        key("blossom", "\"#f6f1e6\"", Plain),
        key("stiffness", "0.3", SHARE),
        key("inert", "false", Plain),
        CHANNEL,
        key("texture", "\"plant.png\"", Plain),
        key("opacity", "\"opacity.png\"", Plain),
        key("z_up", "false", Plain),
        key("head", "{ shape = \"flower\" }", Table(&HEAD)),
    ]],
};

static HEAD: Keys = Keys {
    heading: "",
    groups: &[&[
        key("shape", "\"flower\"", Listed(|| HeadShape::ALL.iter().map(|shape| shape.name()).collect())),
        key("size", "0.06", Between(0.005, 1.0)),
        key("color", "\"#f5f0e0\"", Plain),
    ]],
};
