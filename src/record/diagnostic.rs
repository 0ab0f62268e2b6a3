//! Debug colourings. `render` compiles this file too; see `render/twins.rs`.

/// A flat colouring that shows how the system works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Diagnostic {
    /// White.
    Coverage = 1,
    /// Red, green and blue from the finest detail level to the coarsest; heads and impostors are yellow.
    Detail,
    /// A colour for each cell.
    Cells,
    /// Orange where the interaction map or the state has laid the grass open.
    Bending,
}
