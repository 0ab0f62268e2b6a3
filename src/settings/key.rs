//! What is known of a key, and of a table of keys.

use std::ops::RangeInclusive;

use super::value::Value;

/// A key with no slider of its own takes its range for one, unless that is wider than this.
const WIDEST_SLIDER: f64 = 255.0;

/// What a key accepts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Bool,
    /// A whole number. Its ends are those of its type, and [`Key::range`] may narrow them.
    #[non_exhaustive]
    Integer {
        /// The least that can be written.
        least: i64,
        /// The most that can be written.
        most: u64,
    },
    /// Any number.
    Number,
    /// A number, or `{ mean, spread }`. The key's range is that of the mean. The spread runs from 0 to its end.
    Spread,
    /// Any text.
    Text,
    /// The name of a file, relative to the world file.
    Path,
    /// An sRGB colour, written as `"#rrggbb"` or `"#rgb"`. The `#` may be left out.
    Color,
    /// One of these words, in any letter case.
    Choice(&'static [&'static str]),
    /// Text that is usually one of these words.
    OpenChoice(&'static [&'static str]),
    /// A list in brackets.
    #[non_exhaustive]
    List {
        /// What it holds.
        item: &'static Kind,
        /// How many it has to hold; `None` for any number.
        length: Option<usize>,
        /// Whether one item may stand for the list, without brackets.
        or_one: bool,
    },
    /// One table.
    Table(&'static Table),
    /// A list of tables, or one alone.
    Tables(&'static Table),
    /// A table with any keys. Each holds text, a number, true or false, or a list of those.
    Map,
}

impl Kind {
    /// The keys of a [`Self::Table`], or of each of the [`Self::Tables`].
    pub fn table(self) -> Option<&'static Table> {
        match self {
            Self::Table(table) | Self::Tables(table) => Some(table),
            _ => None,
        }
    }
}

/// What has to be done again when a key changes. For a table, that is when it is added or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invalidates {
    /// Nothing has to be. The new value holds from now on.
    Nothing,
    /// The same plants are drawn in another way.
    Drawing,
    /// The plants stay the same, but others may have to be in memory.
    Streaming,
    /// The plants regrow. [`Grass::edit`](crate::Grass::edit) finds that out by itself.
    Plants,
    /// A ground, a mask, an image or a mesh is made again. Give [`Grass::edit`](crate::Grass::edit) the area that it
    /// covers, and the plants there regrow.
    Sources,
}

/// One key of a world file.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    name: &'static str,
    /// A doc comment, of which the first paragraph is the help.
    doc: &'static str,
    kind: Kind,
    invalidates: Invalidates,
    default: fn() -> Option<Value>,
    default_in_words: Option<&'static str>,
    example: Option<&'static str>,
    range: Option<[f64; 2]>,
    slider: Option<[f64; 2]>,
    is_required: bool,
    is_main: bool,
    can_be_false: bool,
    word: Option<&'static str>,
    other_kind: Option<Kind>,
    is_checked_apart: bool,
    is_compared_apart: bool,
    /// The three below change the kind of the field, which is known only later.
    names_file: bool,
    or_one: bool,
    suggestions: Option<&'static [&'static str]>,
}

impl Key {
    /// What a world file calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it means, in whole sentences. Names and values are in backticks.
    pub fn help(&self) -> String {
        let lines: Vec<_> = self.doc.lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
        lines.join(" ")
    }

    /// What it accepts.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What has to be done again when it changes.
    pub fn invalidates(&self) -> Invalidates {
        self.invalidates
    }

    /// The value that it has if a file leaves it out, and no preset or form gives it another.
    pub fn default_value(&self) -> Option<Value> {
        (self.default)().filter(|_| self.default_in_words.is_none())
    }

    /// A few words for a default that is no fixed value, such as "from the name".
    pub fn default_in_words(&self) -> Option<&'static str> {
        self.default_in_words
    }

    /// The TOML that a form writes when it adds the key: its default, unless another value is a better start.
    pub fn example_toml(&self) -> String {
        let default = || (self.default)().map(|value| value.to_string());
        let first_choice = || match self.kind {
            Kind::Choice([first, ..]) | Kind::OpenChoice([first, ..]) => Some(format!("\"{first}\"")),
            _ => None,
        };
        self.example.map(String::from).or_else(default).or_else(first_choice).unwrap_or_else(|| "{}".into())
    }

    /// Where its numbers have to lie. Other keys may narrow that further.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        self.range.map(|[least, most]| least..=most)
    }

    /// The values that are useful on a slider. A file may go beyond them.
    pub fn slider(&self) -> Option<RangeInclusive<f64>> {
        let narrow_range = self.range.filter(|[least, most]| most - least <= WIDEST_SLIDER);
        self.slider.or(narrow_range).map(|[least, most]| least..=most)
    }

    /// Whether its table has to have it.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether a form should show it even when a file leaves it out.
    pub fn is_main(&self) -> bool {
        self.is_main
    }

    /// Whether it also accepts `false`, which removes what a preset gave.
    pub fn can_be_false(&self) -> bool {
        self.can_be_false
    }

    /// A word that it also accepts in place of a value, such as `"file"`. Its help says what that means.
    pub fn word(&self) -> Option<&'static str> {
        self.word
    }

    /// A second kind of value that it accepts, such as a number beside its words. Its help says what that means.
    pub fn other_kind(&self) -> Option<Kind> {
        self.other_kind
    }

    /// The range that is checked with the usual error.
    pub(crate) fn checked_range(&self) -> Option<RangeInclusive<f64>> {
        self.range().filter(|_| !self.is_checked_apart)
    }

    /// Whether any change to its value has to regrow the plants.
    pub(super) fn always_regrows(&self) -> bool {
        self.invalidates == Invalidates::Plants && !self.is_compared_apart
    }
}

/// Starts to describe a field in [`settings!`](super::settings), which adds its name, type, default and help.
pub(crate) const fn key(invalidates: Invalidates) -> Key {
    Key {
        name: "",
        doc: "",
        kind: Kind::Bool,
        invalidates,
        default: || None,
        default_in_words: None,
        example: None,
        range: None,
        slider: None,
        is_required: false,
        is_main: false,
        can_be_false: false,
        word: None,
        other_kind: None,
        is_checked_apart: false,
        is_compared_apart: false,
        names_file: false,
        or_one: false,
        suggestions: None,
    }
}

/// What a declaration can say of a key.
impl Key {
    /// A key that holds one table.
    pub(crate) const fn table(name: &'static str, table: &'static Table, of: Invalidates, help: &'static str) -> Self {
        Self { name, doc: help, kind: Kind::Table(table), ..key(of) }
    }

    /// A key that holds a list of tables.
    pub(crate) const fn tables(name: &'static str, table: &'static Table, of: Invalidates, help: &'static str) -> Self {
        Self { kind: Kind::Tables(table), ..Self::table(name, table, of, help) }
    }

    /// Each of its numbers has to lie in this range.
    pub(crate) const fn within(self, range: RangeInclusive<f64>) -> Self {
        Self { range: Some([*range.start(), *range.end()]), ..self }
    }

    /// Other code checks its range, since the rule or the error is not the usual one.
    pub(crate) const fn checked_apart(self) -> Self {
        Self { is_checked_apart: true, ..self }
    }

    /// `Scatter` compares what follows from it, since different values often grow the same blades.
    pub(crate) const fn compared_apart(self) -> Self {
        Self { is_compared_apart: true, ..self }
    }

    /// Sets [`Self::slider`].
    pub(crate) const fn with_slider(self, range: RangeInclusive<f64>) -> Self {
        Self { slider: Some([*range.start(), *range.end()]), ..self }
    }

    /// Sets [`Self::example_toml`], which a key with no default needs.
    pub(crate) const fn with_example(self, toml: &'static str) -> Self {
        Self { example: Some(toml), ..self }
    }

    /// Sets [`Self::default_in_words`]. The loader works the value out.
    pub(crate) const fn by_default(self, words: &'static str) -> Self {
        Self { default_in_words: Some(words), ..self }
    }

    /// Sets [`Self::is_main`].
    pub(crate) const fn main(self) -> Self {
        Self { is_main: true, ..self }
    }

    /// Sets [`Self::is_required`]. The loader words the error.
    pub(crate) const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Sets [`Self::can_be_false`].
    pub(crate) const fn or_false(self) -> Self {
        Self { can_be_false: true, ..self }
    }

    /// Sets [`Self::word`].
    pub(crate) const fn or_word(self, word: &'static str) -> Self {
        Self { word: Some(word), ..self }
    }

    /// Sets [`Self::other_kind`].
    pub(crate) const fn or_kind(self, kind: Kind) -> Self {
        Self { other_kind: Some(kind), ..self }
    }

    /// One item may stand for its list.
    pub(crate) const fn or_one(self) -> Self {
        Self { or_one: true, ..self }
    }

    /// Its text names a file.
    pub(crate) const fn file(self) -> Self {
        Self { names_file: true, ..self }
    }

    /// Its text is usually one of these words.
    pub(crate) const fn suggesting(self, words: &'static [&'static str]) -> Self {
        Self { suggestions: Some(words), ..self }
    }

    /// Its name differs from its field's.
    pub(crate) const fn called(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// Adds what the declaration of its field says.
    pub(crate) const fn of_field(
        self,
        name: &'static str,
        doc: &'static str,
        kind: Kind,
        default: fn() -> Option<Value>,
    ) -> Self {
        let kind = match (kind, self.suggestions) {
            (Kind::Text, Some(words)) => Kind::OpenChoice(words),
            (Kind::Text, None) if self.names_file => Kind::Path,
            (Kind::List { item, length, .. }, _) => {
                Kind::List { item: if self.names_file { &Kind::Path } else { item }, length, or_one: self.or_one }
            }
            _ => kind,
        };
        Self { name: if self.name.is_empty() { name } else { self.name }, doc, kind, default, ..self }
    }
}

/// The keys that one table of a world file may have.
#[derive(Debug)]
pub struct Table {
    groups: &'static [&'static [Key]],
}

impl Table {
    pub(crate) const fn new(groups: &'static [&'static [Key]]) -> Self {
        Self { groups }
    }

    /// Its keys, in the order that suits a form.
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + Clone + use<> {
        self.groups.iter().copied().flatten()
    }

    /// The key of this name.
    pub fn key(&self, name: &str) -> Option<&'static Key> {
        self.keys().find(|key| key.name == name)
    }

    /// The table that some keys lead to, with dots between them, such as `layer.species`.
    pub fn at(&self, path: &str) -> Option<&Self> {
        path.split('.').try_fold(self, |table, name| table.key(name)?.kind.table())
    }
}
