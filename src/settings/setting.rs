//! The Rust types that a key can have.

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::key::{Key, Kind};
use super::value::Value;
use crate::base::{Check, Color, Result, as_f32};

/// A type that a key can have.
pub(crate) trait Setting: Sized {
    const KIND: Kind;

    /// `None` for a setting that is absent.
    fn to_value(&self) -> Option<Value>;

    /// `None` if the value is not of [`Self::KIND`].
    fn from_value(value: Value) -> Option<Self>;

    /// Checks it against the key's range. This allocates only for an error, since each frame checks its fields.
    fn check(&self, _key: &Key) -> Result<()> {
        Ok(())
    }
}

impl Setting for bool {
    const KIND: Kind = Kind::Bool;

    fn to_value(&self) -> Option<Value> {
        Some(Value::Bool(*self))
    }

    fn from_value(value: Value) -> Option<Self> {
        if let Value::Bool(is_on) = value { Some(is_on) } else { None }
    }
}

impl Setting for f64 {
    const KIND: Kind = Kind::Number;

    fn to_value(&self) -> Option<Value> {
        Some((*self).into())
    }

    fn from_value(value: Value) -> Option<Self> {
        value.as_f64()
    }

    fn check(&self, key: &Key) -> Result<()> {
        key.checked_range().map_or(Ok(()), |range| self.within(key.name(), range))
    }
}

impl Setting for f32 {
    const KIND: Kind = Kind::Number;

    fn to_value(&self) -> Option<Value> {
        Some((*self).into())
    }

    fn from_value(value: Value) -> Option<Self> {
        f64::from_value(value).map(|number| number as Self)
    }

    fn check(&self, key: &Key) -> Result<()> {
        key.checked_range().map_or(Ok(()), |range| self.within(key.name(), as_f32(range)))
    }
}

macro_rules! integer_settings {
    ($($type:ty: from $least:expr),*) => {$(
        impl Setting for $type {
            const KIND: Kind = Kind::Integer { least: $least, most: Self::MAX as u64 };

            fn to_value(&self) -> Option<Value> {
                Some(Value::Integer(*self as i64))
            }

            fn from_value(value: Value) -> Option<Self> {
                if let Value::Integer(number) = value { Some(number as Self) } else { None }
            }

            fn check(&self, key: &Key) -> Result<()> {
                (*self as f64).check(key)
            }
        }
    )*};
}

// A `u64` is a seed, so a negative number stands for its bits.
integer_settings!(u16: from 0, u32: from 0, u64: from i64::MIN, i32: from i32::MIN as i64, i64: from i64::MIN);

impl Setting for String {
    const KIND: Kind = Kind::Text;

    fn to_value(&self) -> Option<Value> {
        Some(Value::Text(self.clone()))
    }

    fn from_value(value: Value) -> Option<Self> {
        if let Value::Text(text) = value { Some(text) } else { None }
    }
}

impl Setting for Color {
    const KIND: Kind = Kind::Color;

    fn to_value(&self) -> Option<Value> {
        Some((*self).into())
    }

    fn from_value(value: Value) -> Option<Self> {
        String::from_value(value)?.parse().ok()
    }

    fn check(&self, key: &Key) -> Result<()> {
        self.validate(key.name())
    }
}

impl Setting for Value {
    const KIND: Kind = Kind::Map;

    fn to_value(&self) -> Option<Value> {
        Some(self.clone())
    }

    fn from_value(value: Value) -> Option<Self> {
        matches!(value, Self::Table(_)).then_some(value)
    }
}

impl<T: Setting> Setting for Option<T> {
    const KIND: Kind = T::KIND;

    fn to_value(&self) -> Option<Value> {
        self.as_ref()?.to_value()
    }

    /// The `false` of a key that [can be false](Key::can_be_false) is no `T`, and so leaves it absent.
    fn from_value(value: Value) -> Option<Self> {
        Some(T::from_value(value))
    }

    fn check(&self, key: &Key) -> Result<()> {
        self.as_ref().map_or(Ok(()), |setting| setting.check(key))
    }
}

impl<T: Setting> Setting for Vec<T> {
    const KIND: Kind = Kind::List { item: &T::KIND, length: None, or_one: false };

    fn to_value(&self) -> Option<Value> {
        list_of(self)
    }

    fn from_value(value: Value) -> Option<Self> {
        let Value::List(items) = value else { return None };
        items.into_iter().map(T::from_value).collect()
    }

    fn check(&self, key: &Key) -> Result<()> {
        self.iter().try_for_each(|item| item.check(key))
    }
}

impl<T: Setting, const N: usize> Setting for [T; N] {
    const KIND: Kind = Kind::List { item: &T::KIND, length: Some(N), or_one: false };

    fn to_value(&self) -> Option<Value> {
        list_of(self)
    }

    fn from_value(value: Value) -> Option<Self> {
        Vec::from_value(value)?.try_into().ok()
    }

    fn check(&self, key: &Key) -> Result<()> {
        self.iter().try_for_each(|item| item.check(key))
    }
}

fn list_of(items: &[impl Setting]) -> Option<Value> {
    items.iter().map(Setting::to_value).collect::<Option<_>>().map(Value::List)
}

macro_rules! vector_settings {
    ($($type:ty: $array:ty),*) => {$(
        impl Setting for $type {
            const KIND: Kind = <$array>::KIND;

            fn to_value(&self) -> Option<Value> {
                self.to_array().to_value()
            }

            fn from_value(value: Value) -> Option<Self> {
                <$array>::from_value(value).map(Self::from)
            }

            fn check(&self, key: &Key) -> Result<()> {
                self.to_array().check(key)
            }
        }
    )*};
}

vector_settings!(Vec2: [f32; 2], Vec3: [f32; 3], DVec2: [f64; 2], DVec3: [f64; 3]);

/// An enum whose variants a world file names. [`choices!`] implements it.
pub(crate) trait Choice: Copy + 'static {
    const VARIANTS: &'static [Self];
    /// Those of the variants, in the same order.
    const WORDS: &'static [&'static str];

    /// What a world file calls it.
    fn word(self) -> &'static str;
}

impl<T: Choice> Setting for T {
    const KIND: Kind = Kind::Choice(T::WORDS);

    fn to_value(&self) -> Option<Value> {
        Some(Value::Text(self.word().into()))
    }

    fn from_value(value: Value) -> Option<Self> {
        let word = String::from_value(value)?;
        T::VARIANTS.iter().copied().find(|variant| variant.word() == word)
    }
}

/// Gives each variant of an enum its word in a world file. It does not compile if one is left out.
macro_rules! choices {
    ($type:ty { $($variant:ident = $word:literal),+ $(,)? }) => {
        impl $crate::settings::Choice for $type {
            const VARIANTS: &'static [Self] = &[$(Self::$variant),+];
            const WORDS: &'static [&'static str] = &[$($word),+];

            fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }
    };
}
pub(crate) use choices;
