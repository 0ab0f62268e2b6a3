//! The named parts of a mesh file: an OBJ's objects and groups, or a glTF's nodes and meshes.

use glam::DVec3;
use wildmatch::WildMatch;

use crate::files::paths;

/// The most names that a message lists.
const MOST_LISTED: usize = 12;

/// A named part. What is inside it goes by its names too.
pub(crate) struct Object {
    /// The first is the one that a modelling program shows.
    pub(crate) names: Vec<String>,
    /// One that was added before it.
    pub(crate) parent: Option<usize>,
    /// Where its own axes meet.
    pub(crate) origin: DVec3,
}

impl Object {
    /// Empty if it has none.
    pub(crate) fn name(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }
}

/// A name in any letter case, in which `*` stands for any letters and `?` for one.
pub(crate) struct NamePattern(WildMatch);

impl NamePattern {
    pub(crate) fn new(pattern: &str) -> Self {
        Self(WildMatch::new(&folded(pattern)))
    }

    pub(crate) fn matches(&self, name: &str) -> bool {
        self.0.matches(&folded(name))
    }
}

fn folded(name: &str) -> String {
    paths::case_folded(name.trim().as_ref())
}

/// A file's objects, and which of them each triangle is in.
#[derive(Default)]
pub(crate) struct Objects {
    pub(crate) list: Vec<Object>,
    of_triangles: Vec<Option<u32>>,
}

impl Objects {
    /// Returns its index.
    pub(super) fn add(&mut self, names: impl IntoIterator<Item = impl Into<String>>, parent: Option<usize>) -> usize {
        self.list.push(Object { names: names.into_iter().map(Into::into).collect(), parent, origin: DVec3::ZERO });
        self.list.len() - 1
    }

    /// Gives an object the triangles that have been added since the last call, of which there are now so many.
    pub(super) fn assign(&mut self, triangles: usize, object: Option<usize>) {
        self.of_triangles.resize(triangles, object.map(|index| index as u32));
    }

    /// The index of the object that a triangle is in.
    pub(crate) fn of_triangle(&self, triangle: usize) -> Option<usize> {
        self.of_triangles[triangle].map(|object| object as usize)
    }

    /// A value for each object. `value_of` is given its index, the object, and the value of its parent.
    pub(crate) fn inherited<T: Copy>(&self, value_of: impl Fn(usize, &Object, Option<T>) -> T) -> Vec<T> {
        let mut values: Vec<T> = Vec::new();
        for (index, object) in self.list.iter().enumerate() {
            values.push(value_of(index, object, object.parent.map(|parent| values[parent])));
        }
        values
    }

    /// Whether each triangle is in an object that a pattern matches. `*` matches every triangle.
    pub(super) fn matching(&self, pattern: &str) -> impl Iterator<Item = bool> {
        let pattern = NamePattern::new(pattern);
        let takes_unnamed = pattern.matches("");
        let matches = self.inherited(|_, object, is_inside_match| {
            is_inside_match.unwrap_or(takes_unnamed) || object.names.iter().any(|name| pattern.matches(name))
        });
        self.of_triangles.iter().map(move |object| object.map_or(takes_unnamed, |object| matches[object as usize]))
    }

    /// The first of their names, for a message; `None` if there are none.
    pub(crate) fn listed(&self) -> Option<String> {
        listed(self.list.iter().flat_map(|object| &object.names))
    }
}

/// The first of some names, each once, for a message; `None` if there are none.
pub(crate) fn listed<'a>(all: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let mut names = Vec::new();
    for name in all {
        if names.len() == MOST_LISTED {
            names.push("…");
            break;
        }
        if !name.is_empty() && !names.contains(&&**name) {
            names.push(name);
        }
    }
    (!names.is_empty()).then(|| names.join(", "))
}
