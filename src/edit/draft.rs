//! The world file's text as it is now, and the texts that undo and redo lead to.

use std::collections::VecDeque;

use super::document::Document;

/// The most steps that can be undone.
const MOST_STEPS: usize = 1000;

/// The text on the far side of a step, and what the step is called.
struct Step {
    label: String,
    text: String,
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
        let Some(mut document) = self.document.clone() else { return };
        let before = document.to_string();
        change(&mut document);
        let after = document.to_string();
        if after != before {
            self.replace(label, after);
        }
    }

    /// Takes another text, as one change.
    pub(super) fn replace(&mut self, label: &str, text: String) {
        if text == self.text {
            return;
        }
        let earlier = self.swap_text(text);
        if !self.is_step_open || self.next_undo() != Some(label) {
            self.done.push_back(Step { label: label.into(), text: earlier });
        }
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
        let Step { label, text } = self.done.pop_back()?;
        let text = self.swap_text(text);
        self.end_step();
        Some(self.undone.push_mut(Step { label, text }).label.clone())
    }

    pub(super) fn redo(&mut self) -> Option<String> {
        let Step { label, text } = self.undone.pop()?;
        let text = self.swap_text(text);
        self.end_step();
        Some(self.done.push_back_mut(Step { label, text }).label.clone())
    }

    fn swap_text(&mut self, text: String) -> String {
        self.document = text.parse().ok();
        std::mem::replace(&mut self.text, text)
    }
}
