//! The types that a TOML value can be read as.

use glam::{DVec2, DVec3, Vec2, Vec3};
use toml::de::DeValue;

use crate::field::Color;

/// What a value can be read as.
pub(super) trait Value: Sized {
    /// What to write instead of a value that does not fit, such as "a whole number".
    fn expected() -> String;
    /// `None` if the value does not fit.
    fn from_toml(value: &DeValue<'_>) -> Option<Self>;
}

/// A scale: one number for all three axes, or one for each.
pub(super) struct Scale(pub(super) DVec3);

/// One number for both ends of a band, or one for each.
pub(super) struct Ends(pub(super) [f32; 2]);

/// One name, or a list of them.
pub(super) struct Names(pub(super) Vec<String>);

/// One id, or a list of them.
pub(super) struct Ids(pub(super) Vec<u16>);

/// A colour, or `false` for none.
pub(super) struct OptionalColor(pub(super) Option<Color>);

/// Implements [`Value`] from the bodies of its two functions.
macro_rules! impl_value {
    ($type:ty, $expected:expr, |$value:ident| $read:expr) => {
        impl Value for $type {
            fn expected() -> String {
                $expected.into()
            }

            fn from_toml($value: &DeValue<'_>) -> Option<Self> {
                $read
            }
        }
    };
}

/// An integer, or a float with no fraction.
fn whole_number(value: &DeValue<'_>) -> Option<i128> {
    match value {
        DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix()).ok(),
        _ => f64::from_toml(value).filter(|number| number.fract() == 0.0).map(|number| number as i128),
    }
}

fn one_or_more<T: Value>(value: &DeValue<'_>) -> Option<Vec<T>> {
    Vec::from_toml(value).or_else(|| Some(vec![T::from_toml(value)?]))
}

impl_value!(f64, "a number, without quotes", |value| match value {
    DeValue::Float(float) => float.as_str().parse().ok(),
    DeValue::Integer(_) => whole_number(value).map(|number| number as f64),
    _ => None,
});
impl_value!(f32, f64::expected(), |value| f64::from_toml(value).map(|number| number as f32));
impl_value!(u32, "a whole number from 0 to 4294967295", |value| whole_number(value)?.try_into().ok());
impl_value!(i32, "a whole number", |value| whole_number(value)?.try_into().ok());
impl_value!(i64, "a whole number", |value| whole_number(value)?.try_into().ok());
impl_value!(u16, "a whole number from 0 to 65535", |value| whole_number(value)?.try_into().ok());
// These are seeds, so a negative one stands for its bits.
impl_value!(u64, "a whole number", |value| {
    let number = whole_number(value)?;
    u64::try_from(number).or(i64::try_from(number).map(i64::cast_unsigned)).ok()
});
impl_value!(bool, "true or false, without quotes", |value| value.as_bool());
impl_value!(String, "text in quotes", |value| value.as_str().map(String::from));
impl_value!(Color, "a colour such as \"#55aa33\"", |value| value.as_str()?.parse().ok());
impl_value!(Vec2, <[f32; 2]>::expected(), |value| <[f32; 2]>::from_toml(value).map(Self::from));
impl_value!(Vec3, <[f32; 3]>::expected(), |value| <[f32; 3]>::from_toml(value).map(Self::from));
impl_value!(DVec2, <[f64; 2]>::expected(), |value| <[f64; 2]>::from_toml(value).map(Self::from));
impl_value!(DVec3, <[f64; 3]>::expected(), |value| <[f64; 3]>::from_toml(value).map(Self::from));
impl_value!(Scale, "a number, or a list of 3", |value| match f64::from_toml(value) {
    Some(uniform) => Some(Self(DVec3::splat(uniform))),
    None => DVec3::from_toml(value).map(Self),
});

impl_value!(Ends, "a number, or a list of 2", |value| {
    f32::from_toml(value).map(|both| [both; 2]).or_else(|| Value::from_toml(value)).map(Self)
});
impl_value!(Names, "a name in quotes, or a list of them", |value| one_or_more(value).map(Self));
impl_value!(Ids, Vec::<u16>::expected(), |value| one_or_more(value).map(Self));
impl_value!(OptionalColor, format!("{}, or false", Color::expected()), |value| match value.as_bool() {
    Some(false) => Some(Self(None)),
    _ => Color::from_toml(value).map(|color| Self(Some(color))),
});

impl<T: Value, const N: usize> Value for [T; N] {
    fn expected() -> String {
        format!("a list of {N} in brackets, each {}", T::expected())
    }

    fn from_toml(value: &DeValue<'_>) -> Option<Self> {
        Vec::from_toml(value)?.try_into().ok()
    }
}

impl<T: Value> Value for Vec<T> {
    fn expected() -> String {
        format!("a list in brackets, each {}", T::expected())
    }

    fn from_toml(value: &DeValue<'_>) -> Option<Self> {
        value.as_array()?.iter().map(|item| T::from_toml(item.get_ref())).collect()
    }
}
