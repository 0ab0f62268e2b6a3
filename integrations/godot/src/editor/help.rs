//! The page of Godot's help that lists the world's keys. The inspector takes its tooltips from there.

use godot::prelude::*;
use sward::schema;

use crate::field::{EDITED_LAYER, EDITED_SPECIES, keys};

const INTRODUCTION: &str = "The keys of a world file, which a [SwardField] shows in the inspector.

In a script, give [method SwardField.set_setting] a key's path with dots and indices, as in `layer[1].density`.
A key with a mean and a spread is a [Vector2] of those two. A list, or a table that the world does not have yet, is written as TOML.";

const CHOICES: [(&str, &str); 2] = [
    (EDITED_LAYER, "The layer whose keys are shown, and which the brushes paint."),
    (EDITED_SPECIES, "The species of that layer whose keys are shown."),
];

/// From text with backticks to Godot's markup, in XML.
fn markup(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let pieces = escaped.split('`').enumerate();
    pieces.map(|(index, piece)| if index % 2 == 1 { format!("[code]{piece}[/code]") } else { piece.into() }).collect()
}

fn member(name: &str, kind: VariantType, help: &str) -> String {
    format!(
        "<member name=\"{name}\" type=\"{}\" setter=\"\" getter=\"\">{}</member>\n",
        godot::global::type_string(kind.ord().into()),
        markup(help)
    )
}

/// Godot keeps no page that it is given before it has gathered its own, unless that is of a class. It gathers them on a
/// thread, and has waited for that once the inspector has shown anything.
pub fn add_help_of_keys() {
    let mut members: String = CHOICES.iter().map(|(name, help)| member(name, VariantType::INT, help)).collect();
    keys::walk(schema::world_file(), "", &mut |path, key| {
        let default = key.default_value().map(|value| format!("`{value}`")).or(key.default_in_words().map(Into::into));
        let default = default.map(|default| format!(" The default is {default}.")).unwrap_or_default();
        members += &member(path, keys::form_of(key).variant_type(), &(key.help() + &default));
        true
    });
    let (brief, rest) = INTRODUCTION.split_once("\n\n").unwrap_or_default();
    let xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<class name=\"{}\"><brief_description>{}</brief_description>\
         <description>{}</description><members>{members}</members></class>",
        keys::CATEGORY,
        markup(brief),
        markup(rest),
    );
    // SAFETY: the editor is running, and it copies so many bytes of UTF-8.
    unsafe {
        godot::sys::interface_fn!(editor_help_load_xml_from_utf8_chars_and_len)(xml.as_ptr().cast(), xml.len() as i64)
    };
}
