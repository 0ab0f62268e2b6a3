//! Declares a struct of settings, and does what is the same for every such struct.

use super::key::Key;
use super::value::Value;
use crate::base::Result;

/// Reaches the field of `S` that holds one key, whatever its type.
pub(crate) struct Accessor<S> {
    pub(crate) get: fn(&S) -> Option<Value>,
    /// The value has to be of the key's kind.
    pub(crate) set: fn(&mut S, Value),
    pub(crate) check: fn(&S, &Key) -> Result<()>,
}

/// A struct whose fields are keys of a world file. [`settings!`] implements it.
pub(crate) trait Settings: Sized + 'static {
    const KEYS: &'static [Key];
    /// One for each key, in the same order.
    const ACCESSORS: &'static [Accessor<Self>];

    fn fields() -> impl Iterator<Item = (&'static Key, &'static Accessor<Self>)> {
        Self::KEYS.iter().zip(Self::ACCESSORS)
    }

    /// Checks each key against its range. Rules that involve several keys are the struct's own.
    fn check_ranges(&self) -> Result<()> {
        Self::fields().try_for_each(|(key, field)| (field.check)(self, key))
    }

    /// Whether the two agree in the keys that regrow plants.
    fn grows_like(&self, other: &Self) -> bool {
        let mut regrowing = Self::fields().filter(|(key, _)| key.always_regrows());
        regrowing.all(|(_, field)| (field.get)(self) == (field.get)(other))
    }

    /// The keys that have a value, each with that value.
    fn entries(&self) -> Vec<(&'static str, Value)> {
        Self::fields().filter_map(|(key, field)| Some((key.name(), (field.get)(self)?))).collect()
    }
}

/// Whether there are as many of each, and each pair grows alike.
pub(crate) fn all_grow_alike<'a, S: Settings, I: IntoIterator<Item = &'a S>>(ones: I, others: I) -> bool {
    let mut others = others.into_iter();
    ones.into_iter().all(|one| others.next().is_some_and(|other| one.grows_like(other))) && others.next().is_none()
}

/// Declares a struct whose fields are keys of a world file.
///
/// ```text
/// settings! {
///     pub struct Look {
///         /// Blades glow this much when they are lit from behind.
///         pub translucency: f32 = 0.6 => key(Drawing).within(0.0..=4.0).with_slider(0.0..=2.0);
///     }
///     impl Default;
/// }
/// ```
///
/// - The field gives the key its name, its type and, after `=`, its default.
/// - The first paragraph of the doc comment is the key's help. Later paragraphs are only for readers of the Rust API.
/// - After `=>` come what a change [invalidates](super::Invalidates), and whatever else the methods of [`Key`] can say.
///   A field with no `=>` is no key. It holds a table or a source, which its struct's own code reads and compares.
/// - The last line asks for `Default`. A struct that cannot have that ends with `fn with_defaults(source: Source);`
///   instead, which makes a private constructor. The fields' defaults may name its arguments. It may also have neither.
macro_rules! settings {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $doc:literal])*
                $(#[cfg_attr $condition:tt])*
                $field_visibility:vis $field:ident: $type:ty = $default:expr $(=> $key:expr)?;
            )+
        }
        $($constructor:tt)*
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $(
                $(#[doc = $doc])*
                $(#[cfg_attr $condition])*
                $field_visibility $field: $type,
            )+
        }

        $crate::settings::settings!(@constructor $name { $($field: $default),+ } $($constructor)*);

        impl $crate::settings::Settings for $name {
            const KEYS: &'static [$crate::settings::Key] = {
                use $crate::settings::{Invalidates::*, Setting, key};
                // A macro cannot repeat the lines of a comment inside the optional part, so each is joined here first.
                struct Docs {
                    $(#[allow(dead_code)] $field: &'static str),+
                }
                const DOCS: Docs = Docs { $($field: concat!($($doc, "\n"),*)),+ };
                &[$($(
                    $key.of_field(stringify!($field), DOCS.$field, <$type>::KIND, || <$type>::to_value(&$default)),
                )?)+]
            };

            const ACCESSORS: &'static [$crate::settings::Accessor<Self>] =
                &[$($($crate::settings::settings!(@accessor $field $key),)?)+];
        }
    };

    (@constructor $name:ident $fields:tt) => {};

    (@constructor $name:ident $fields:tt impl Default;) => {
        impl Default for $name {
            fn default() -> Self {
                Self $fields
            }
        }
    };

    (@constructor $name:ident $fields:tt fn $function:ident $arguments:tt;) => {
        impl $name {
            pub(crate) fn $function $arguments -> Self {
                Self $fields
            }
        }
    };

    (@accessor $field:ident $_key:expr) => {
        $crate::settings::Accessor {
            get: |settings| $crate::settings::Setting::to_value(&settings.$field),
            set: |settings, value| {
                settings.$field = $crate::settings::Setting::from_value(value).expect("it is of the key's kind");
            },
            check: |settings, key| $crate::settings::Setting::check(&settings.$field, key),
        }
    };
}
pub(crate) use settings;
