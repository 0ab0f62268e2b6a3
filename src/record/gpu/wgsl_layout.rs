//! Rust structs that are laid out as a WGSL struct is.

/// Declares a struct with the layout of the WGSL struct that it names. That struct says what the members mean.
///
/// The members have the same names, types and order, and one whose name begins with `_` is padding. A test compares
/// the two, and finds any uniform or storage struct that is not declared so.
macro_rules! wgsl_struct {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident as $wgsl_name:ident { $($member_visibility:vis $member:ident: $type:ty,)* }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        $visibility struct $name {
            $($member_visibility $member: $type,)*
        }

        #[cfg(test)]
        impl super::gpu::wgsl_layout::WgslLayout for $name {
            fn layout() -> super::gpu::wgsl_layout::Layout {
                use super::gpu::wgsl_layout::Layout;
                let members = [$((stringify!($member), std::mem::offset_of!(Self, $member), <$type>::layout())),*];
                Layout::of_struct(stringify!($wgsl_name), size_of::<Self>(), members)
            }
        }
    };
}
pub(crate) use wgsl_struct;

#[cfg(test)]
pub(crate) use layout::{Layout, WgslLayout};

#[cfg(test)]
mod layout {
    use glam::{IVec2, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

    /// How a type lies in memory.
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) enum Layout {
        /// A scalar, a vector or a matrix, as WGSL spells it.
        Plain(String),
        Array {
            element: Box<Layout>,
            count: usize,
            stride: usize,
        },
        /// Each member is a name, an offset and a type.
        Struct {
            name: String,
            size: usize,
            members: Vec<(String, usize, Layout)>,
        },
    }

    impl Layout {
        pub(crate) fn of_struct<'a>(
            name: &str,
            size: usize,
            members: impl IntoIterator<Item = (&'a str, usize, Self)>,
        ) -> Self {
            let members = members.into_iter().filter(|(name, ..)| !name.starts_with('_'));
            let members = members.map(|(name, offset, layout)| (name.into(), offset, layout)).collect();
            Self::Struct { name: name.into(), size, members }
        }
    }

    pub(crate) trait WgslLayout {
        fn layout() -> Layout;
    }

    macro_rules! plain {
        ($($type:ty = $wgsl:literal),*) => {
            $(impl WgslLayout for $type {
                fn layout() -> Layout {
                    Layout::Plain($wgsl.into())
                }
            })*
        };
    }

    plain!(f32 = "f32", i32 = "i32", u32 = "u32", Mat4 = "mat4x4<f32>", IVec2 = "vec2<i32>");
    plain!(Vec2 = "vec2<f32>", Vec3 = "vec3<f32>", Vec4 = "vec4<f32>");
    plain!(UVec2 = "vec2<u32>", UVec3 = "vec3<u32>", UVec4 = "vec4<u32>");

    impl<T: WgslLayout, const N: usize> WgslLayout for [T; N] {
        fn layout() -> Layout {
            Layout::Array { element: Box::new(T::layout()), count: N, stride: size_of::<T>() }
        }
    }
}
