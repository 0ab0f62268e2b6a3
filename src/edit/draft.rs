//! The world file's text as it is now, and the texts that undo and redo lead to.

use std::collections::VecDeque;
use std::ops::Range;

use super::document::Document;

/// The most steps that can be undone.
const MOST_STEPS: usize = 1000;

/// How to get from the text on one side of a step to that on the other, and what the step is called.
struct Step {
    label: String,
    /// The bytes that differ, and what is in their place on the far side.
    range: Range<usize>,
    other: String,
}

impl Step {
    /// It keeps only the part that differs, since a painted world's text is long.
    fn between(label: String, near: &str, far: &str) -> Self {
        fn common(pairs: impl Iterator<Item = (char, char)>) -> usize {
            pairs.take_while(|(one, other)| one == other).map(|(letter, _)| letter.len_utf8()).sum()
        }
        let start = common(near.chars().zip(far.chars()));
        let end = common(near[start..].chars().rev().zip(far[start..].chars().rev()));
        Self { label, range: start..near.len() - end, other: far[start..far.len() - end].into() }
    }

    /// The text on its far side.
    fn taken_from(&self, near: &str) -> String {
        [&near[..self.range.start], &self.other, &near[self.range.end..]].concat()
    }
}

pub(super) struct Draft {
    text: String,
    /// `None` while the text is not TOML.
    document: Option<Document>,
    done: VecDeque<Step>,
    undone: Vec<Step>,
    /// Whether the next change joins the last step, if it has the same label.
    is_step_open: bool,
}

impl Draft {
    pub(super) fn new(text: String) -> Self {
        let document = text.parse().ok();
        Self { text, document, done: VecDeque::new(), undone: Vec::new(), is_step_open: false }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn document(&self) -> Option<&Document> {
        self.document.as_ref()
    }

    /// Changes the document. Changes with one label are one step, as those of a drag are, until [`Self::end_step`].
    pub(super) fn edit(&mut self, label: &str, change: impl FnOnce(&mut Document)) {
        if let Some(text) = self.changed(change) {
            self.replace(label, text);
        }
    }

    /// The text that a change would give; `None` if it would change nothing.
    pub(super) fn changed(&self, change: impl FnOnce(&mut Document)) -> Option<String> {
        let mut document = self.document.clone()?;
        let before = document.to_string();
        change(&mut document);
        Some(document.to_string()).filter(|after| *after != before)
    }

    /// Takes another text, as one change.
    pub(super) fn replace(&mut self, label: &str, text: String) {
        if text == self.text {
            return;
        }
        let mut earlier = self.swap_text(text);
        if let Some(open) = self.done.pop_back_if(|step| self.is_step_open && step.label == label) {
            earlier = open.taken_from(&earlier);
        }
        self.done.push_back(Step::between(label.into(), &self.text, &earlier));
        if self.done.len() > MOST_STEPS {
            self.done.pop_front();
        }
        self.undone.clear();
        self.is_step_open = true;
    }

    pub(super) fn end_step(&mut self) {
        self.is_step_open = false;
    }

    /// The label of the step that would be undone.
    pub(super) fn next_undo(&self) -> Option<&str> {
        self.done.back().map(|step| &*step.label)
    }

    pub(super) fn next_redo(&self) -> Option<&str> {
        self.undone.last().map(|step| &*step.label)
    }

    /// Returns the step's label, or `None` if there is none.
    pub(super) fn undo(&mut self) -> Option<String> {
        let back = self.done.pop_back().map(|step| self.take(step))?;
        Some(self.undone.push_mut(back).label.clone())
    }

    pub(super) fn redo(&mut self) -> Option<String> {
        let back = self.undone.pop().map(|step| self.take(step))?;
        Some(self.done.push_back_mut(back).label.clone())
    }

    /// Goes to the far side of a step, and returns the way back.
    fn take(&mut self, step: Step) -> Step {
        let left = self.swap_text(step.taken_from(&self.text));
        self.end_step();
        Step::between(step.label, &self.text, &left)
    }

    fn swap_text(&mut self, text: String) -> String {
        self.document = text.parse().ok();
        std::mem::replace(&mut self.text, text)
    }
}
