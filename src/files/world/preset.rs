//! The built-in looks. Each is a small world file in `world/presets/`.

use crate::base::Result;
use crate::files::table::choose;

/// A layer that is ready to use, such as wheat or heath. Its plants stand in the same places in every release.
///
/// ```
/// use sward::World;
/// use sward::files::Preset;
///
/// let mut wheat = Preset::named("wheat")?.layer();
/// wheat.density *= 0.5;
/// World::new([wheat]).validate()?;
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset {
    name: &'static str,
    text: &'static str,
}

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        impl Preset {
            /// Every preset.
            pub const ALL: &[Self] =
                &[$(Self { name: $name, text: include_str!(concat!("../../../world/presets/", $name, ".toml")) }),*];
            pub(super) const NAMES: &[&str] = &[$($name),*];
        }
    };
}

presets![
    "lawn",
    "meadow",
    "wildflowers",
    "clover",
    "prairie",
    "savanna",
    "pampas",
    "dune",
    "wheat",
    "rice",
    "lavender",
    "reeds",
    "heath",
    "alpine",
    "winter",
    "forest_floor",
    "shrubs",
    "woodland",
    "toon",
    "candy"
];

impl Preset {
    /// The one of this name, in any letter case, and with spaces or hyphens for underscores.
    pub fn named(name: &str) -> Result<Self> {
        let choices: Vec<_> = Self::ALL.iter().map(|&preset| (preset.name, preset)).collect();
        choose("preset", &name.trim().replace([' ', '-'], "_"), &choices)
    }

    /// Its name, which is also its layer's.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The commented world file that it is.
    pub fn text(self) -> &'static str {
        self.text
    }
}
