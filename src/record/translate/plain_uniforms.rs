//! Rewrites WGSL so that each uniform struct is an array of `vec4<u32>`, which any engine's material can have.
//!
//! Each use of a member becomes a load of just its words. Copying the whole struct first would put its arrays in a GPU's
//! slowest memory.

use naga::{AddressSpace, ArraySize, Handle, Module, Scalar, ScalarKind, Type, TypeInner};

use super::text::{find_name, is_word, split_brackets};

const ROW_BYTES: u32 = 16;
const WORD_BYTES: u32 = 4;

/// `module` was parsed from a source with the same uniforms.
pub(super) fn rewrite(wgsl: &str, module: &Module) -> String {
    let mut wgsl = wgsl.to_owned();
    for (_, global) in module.global_variables.iter().filter(|(_, global)| global.space == AddressSpace::Uniform) {
        let name = global.name.as_deref().unwrap_or_default();
        let mut uniform = Uniform { module, name, root: global.ty, loaded: Vec::new() };
        let declaration = format!("var<uniform> {name}: {};", uniform.type_name(global.ty));
        let Some((before, after)) = wgsl.split_once(&declaration) else { continue };
        let rows = module.types[global.ty].inner.size(module.to_ctx()).div_ceil(ROW_BYTES);
        let [before, after] = [before, after].map(|part| uniform.rewrite(part));
        wgsl = format!("{before}var<uniform> {name}: array<vec4<u32>, {rows}>;{after}{}", uniform.loaders());
    }
    wgsl
}

struct Uniform<'a> {
    module: &'a Module,
    name: &'a str,
    root: Handle<Type>,
    /// The structs, arrays and matrices that are loaded whole, each by a function.
    loaded: Vec<Handle<Type>>,
}

/// Where a value is: so many bytes on, and then the rows of these terms further.
#[derive(Clone, Default)]
struct Place {
    bytes: u32,
    terms: String,
}

impl Place {
    fn after(&self, bytes: u32) -> Self {
        Self { bytes: self.bytes + bytes, terms: self.terms.clone() }
    }

    fn row(&self) -> String {
        format!("{}{}", self.bytes / ROW_BYTES, self.terms)
    }
}

fn scalar_name(scalar: Scalar) -> &'static str {
    match scalar.kind {
        ScalarKind::Sint => "i32",
        ScalarKind::Uint => "u32",
        _ => "f32",
    }
}

/// The name of a scalar, a vector or a matrix.
pub(super) fn plain_type_name(inner: &TypeInner) -> Option<String> {
    match *inner {
        TypeInner::Scalar(scalar) => Some(scalar_name(scalar).into()),
        TypeInner::Vector { size, scalar } => Some(format!("vec{}<{}>", size as u8, scalar_name(scalar))),
        TypeInner::Matrix { columns, rows, .. } => Some(format!("mat{}x{}<f32>", columns as u8, rows as u8)),
        _ => None,
    }
}

impl Uniform<'_> {
    fn type_name(&self, ty: Handle<Type>) -> String {
        let Type { name, inner } = &self.module.types[ty];
        match *inner {
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                format!("array<{}, {count}>", self.type_name(base))
            }
            _ => plain_type_name(inner).or(name.clone()).unwrap_or_default(),
        }
    }

    fn rewrite(&mut self, mut text: &str) -> String {
        let mut rewritten = String::new();
        while let Some(start) = find_name(text, self.name) {
            let (before, after) = (&text[..start], &text[start + self.name.len()..]);
            rewritten.push_str(before);
            // A member or a parameter may have the same name.
            if !after.starts_with('.') {
                rewritten.push_str(self.name);
                text = after;
                continue;
            }
            let (ty, place, rest) = self.follow(after);
            rewritten.push_str(&self.load(ty, &place));
            text = rest;
        }
        rewritten + text
    }

    /// Follows the members and indices that a text begins with, as far as they lead through structs and arrays.
    fn follow<'t>(&mut self, mut text: &'t str) -> (Handle<Type>, Place, &'t str) {
        let (mut ty, mut place) = (self.root, Place::default());
        loop {
            match self.module.types[ty].inner {
                TypeInner::Struct { ref members, .. } if text.starts_with('.') => {
                    let end = text[1..].find(|letter| !is_word(letter)).map_or(text.len(), |end| end + 1);
                    let is_named = |member: &&naga::StructMember| member.name.as_deref() == Some(&text[1..end]);
                    let Some(member) = members.iter().find(is_named) else { return (ty, place, text) };
                    (ty, place, text) = (member.ty, place.after(member.offset), &text[end..]);
                }
                TypeInner::Array { base, stride, .. } if text.starts_with('[') => {
                    let (index, rest) = split_brackets(text);
                    place.terms += &format!(" + i32({}) * {}", self.rewrite(index), stride / ROW_BYTES);
                    (ty, text) = (base, rest);
                }
                _ => return (ty, place, text),
            }
        }
    }

    /// The expression for a value.
    fn load(&mut self, ty: Handle<Type>, place: &Place) -> String {
        let words = match self.module.types[ty].inner {
            TypeInner::Scalar(_) => 1,
            TypeInner::Vector { size, .. } => size as usize,
            _ => {
                if !self.loaded.contains(&ty) {
                    self.loaded.push(ty);
                }
                return format!("{}({})", self.loader_name(ty), place.row());
            }
        };
        let first = (place.bytes % ROW_BYTES / WORD_BYTES) as usize;
        format!("bitcast<{}>({}[{}].{})", self.type_name(ty), self.name, place.row(), &"xyzw"[first..first + words])
    }

    fn loader_name(&self, ty: Handle<Type>) -> String {
        format!("{}_{}_at", self.name, ty.index())
    }

    /// The function for each type that is loaded whole. Those of its members join the list as it goes.
    fn loaders(&mut self) -> String {
        let mut functions = String::new();
        let start = Place { bytes: 0, terms: " + row".into() };
        let mut done = 0;
        while let Some(&ty) = self.loaded.get(done) {
            let parts: Vec<_> = match self.module.types[ty].inner {
                TypeInner::Struct { ref members, .. } => {
                    members.iter().map(|member| self.load(member.ty, &start.after(member.offset))).collect()
                }
                TypeInner::Array { base, size: ArraySize::Constant(count), stride } => {
                    (0..count.get()).map(|index| self.load(base, &start.after(index * stride))).collect()
                }
                // Every matrix here is 4 by 4.
                _ => (0..4).map(|column| format!("bitcast<vec4<f32>>({}[row + {column}])", self.name)).collect(),
            };
            let (name, type_name) = (self.loader_name(ty), self.type_name(ty));
            functions +=
                &format!("fn {name}(row: i32) -> {type_name} {{ return {type_name}({}); }}\n", parts.join(", "));
            done += 1;
        }
        functions
    }
}
