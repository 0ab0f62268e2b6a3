//! The named parts of a mesh file: an OBJ's objects and groups, or a glTF's nodes and meshes.

use wildmatch::WildMatch;

use crate::files::paths;

/// The most names that a message lists.
const MOST_LISTED: usize = 12;

/// A named part. What is inside it goes by its names too.
struct Object {
    names: Vec<String>,
    /// One that was added before it.
    parent: Option<usize>,
}

/// A file's objects, and which of them each triangle is in.
#[derive(Default)]
pub(crate) struct Objects {
    list: Vec<Object>,
    of_triangles: Vec<Option<u32>>,
}

impl Objects {
    /// Returns its index.
    pub(super) fn add(&mut self, names: impl IntoIterator<Item = impl Into<String>>, parent: Option<usize>) -> usize {
        self.list.push(Object { names: names.into_iter().map(Into::into).collect(), parent });
        self.list.len() - 1
    }

    /// Gives an object the triangles that have been added since the last call, of which there are now so many.
    pub(super) fn assign(&mut self, triangles: usize, object: Option<usize>) {
        self.of_triangles.resize(triangles, object.map(|index| index as u32));
    }

    /// Whether each triangle is in an object that a pattern matches, in any letter case. `*` matches every triangle.
    pub(super) fn matching(&self, pattern: &str) -> impl Iterator<Item = bool> {
        let folded = |name: &str| paths::case_folded(name.trim().as_ref());
        let pattern = WildMatch::new(&folded(pattern));
        let takes_unnamed = pattern.matches("");
        let mut matches: Vec<bool> = Vec::new();
        for Object { names, parent } in &self.list {
            let is_inside_match = parent.map_or(takes_unnamed, |parent| matches[parent]);
            matches.push(is_inside_match || names.iter().any(|name| pattern.matches(&folded(name))));
        }
        self.of_triangles.iter().map(move |object| object.map_or(takes_unnamed, |object| matches[object as usize]))
    }

    /// The first of their names, for a message; `None` if there are none.
    pub(crate) fn listed(&self) -> Option<String> {
        let mut names = Vec::new();
        for name in self.list.iter().flat_map(|object| &object.names) {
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
}
