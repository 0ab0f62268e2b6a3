//! Reads the numbers that are typed into fields, as people of any country write them.

use egui::{Id, Response, Slider, Ui};

/// The digits in a group of thousands.
const GROUP: usize = 3;

/// Why the last text was not taken, until the user has been told.
#[derive(Clone, Default)]
struct Refusal(String);

/// Its number counts when its field is left.
pub(super) fn add_slider(ui: &mut Ui, slider: Slider<'_>) -> Response {
    ui.add(slider.update_while_editing(false).custom_parser(parser(ui)))
}

/// For a field of egui's, which would drop what it cannot read in silence.
pub(super) fn parser(ui: &Ui) -> impl Fn(&str) -> Option<f64> + 'static {
    let context = ui.ctx().clone();
    move |typed| {
        parse(typed).map_err(|reason| context.data_mut(|data| _ = data.insert_temp(Id::NULL, Refusal(reason)))).ok()
    }
}

/// What to tell the user of a text that was not taken.
pub(super) fn take_refusal(context: &egui::Context) -> Option<String> {
    context.data_mut(|data| data.remove_temp::<Refusal>(Id::NULL)).map(|Refusal(reason)| reason)
}

fn parse(typed: &str) -> Result<f64, String> {
    // egui itself writes a true minus sign.
    let text = typed.replace(char::is_whitespace, "").replace('−', "-");
    if let Some((whole, rest)) = text.trim_start_matches('-').split_once(',')
        && rest.len() == GROUP
        && rest.bytes().all(|digit| digit.is_ascii_digit())
        && (1..=GROUP).contains(&whole.len())
        && !whole.starts_with('0')
    {
        return Err(format!("{typed} could mean two things, so the value stays; type {whole}{rest} or {whole}.{rest}"));
    }
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("\"{typed}\" is no number, so the value stays; type one such as 12.5"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_is_a_decimal_point_unless_it_could_part_thousands() {
        for (typed, number) in
            [("12,5", 12.5), (" −0,125", -0.125), ("1 000", 1e3), ("1e-3", 1e-3), ("1234,567", 1234.567)]
        {
            assert_eq!(parse(typed), Ok(number));
        }
        assert!(parse("1,000").unwrap_err().contains("type 1000 or 1.000"));
        for typed in ["", "abc", "1,2,3", "nan", "inf"] {
            assert!(parse(typed).unwrap_err().contains("is no number"), "{typed}");
        }
    }
}
