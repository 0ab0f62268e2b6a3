//! Saving and leaving, and the questions that keep either from losing work.

use egui::{Id, Key, Modal};
use sward::edit::{Project, Saved};
use sward::files::WorldFile;

use super::session::Session;
use super::{Request, Scene};
use crate::failure::Result;
use crate::{IS_WEB, output};

/// In egui's points.
const WIDTH: f32 = 340.0;

/// What the user was about to do.
pub(super) enum Next {
    Quit,
    Open(Box<(Project, WorldFile)>),
}

impl Next {
    pub(super) fn go_on(self, session: &mut Session) {
        match self {
            Self::Quit => session.requests.push(Request::Quit),
            Self::Open(opened) => session.open(opened.0, opened.1),
        }
    }
}

enum Question {
    Unsaved(Next),
    ChangedOnDisk(Option<Next>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    Save,
    Discard,
    Overwrite,
    Load,
    Cancel,
}

impl Question {
    fn text(&self, project: &Project) -> String {
        let file = project.path().display();
        match self {
            Self::Unsaved(_) => format!("Save your edits to {file}?"),
            Self::ChangedOnDisk(_) => format!("{file} holds something that was not written here. Overwrite it?"),
        }
    }

    fn answers(&self) -> [(Answer, &'static str, Key); 3] {
        let cancel = (Answer::Cancel, "Cancel", Key::Escape);
        match self {
            Self::Unsaved(_) => [(Answer::Save, "Save", Key::Enter), (Answer::Discard, "Don't save", Key::N), cancel],
            Self::ChangedOnDisk(_) => {
                [(Answer::Overwrite, "Overwrite", Key::O), (Answer::Load, "Load it", Key::L), cancel]
            }
        }
    }
}

/// The question that waits for an answer, if any.
#[derive(Default)]
pub(super) struct Dialog(Option<Question>);

impl Dialog {
    pub(super) fn is_open(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn ask_to_save(&mut self, next: Next, project: &Project) {
        self.ask(Question::Unsaved(next), project);
    }

    /// Saves, and then goes on to `next`. It asks first if that would overwrite what something else has written.
    pub(super) fn save(&mut self, next: Option<Next>, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
        if IS_WEB {
            session.download(false)?;
        } else if session.project.save()? == Saved::ChangedOnDisk {
            self.ask(Question::ChangedOnDisk(next), &session.project);
            return Ok(());
        }
        session.note_saved(scene);
        go_on(next, session);
        Ok(())
    }

    fn ask(&mut self, question: Question, project: &Project) {
        output::say(question.text(project));
        self.0 = Some(question);
    }

    /// Returns the answer that was clicked.
    pub(super) fn show(&self, context: &egui::Context, project: &Project) -> Option<Answer> {
        let question = self.0.as_ref()?;
        let mut chosen = None;
        Modal::new(Id::new("question")).show(context, |ui| {
            ui.set_max_width(WIDTH);
            ui.label(question.text(project));
            ui.horizontal_wrapped(|ui| {
                for (answer, name, key) in question.answers() {
                    if ui.button(format!("{name} ({})", key.name())).clicked() {
                        chosen = Some(answer);
                    }
                }
            });
        });
        chosen
    }

    /// The answer that a key stands for.
    pub(super) fn answer_for(&self, key: Key) -> Option<Answer> {
        self.0.iter().flat_map(Question::answers).find(|&(.., own)| own == key).map(|(answer, ..)| answer)
    }

    pub(super) fn answer(&mut self, answer: Answer, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
        let next = match self.0.take() {
            Some(Question::Unsaved(next)) => Some(next),
            Some(Question::ChangedOnDisk(next)) => next,
            None => None,
        };
        match answer {
            Answer::Save => self.save(next, session, scene)?,
            Answer::Discard => go_on(next, session),
            Answer::Overwrite => {
                session.project.overwrite()?;
                session.note_saved(scene);
                go_on(next, session);
            }
            // It stays open, so that an undo can bring the edits back.
            Answer::Load => session.project.take_from_disk()?,
            Answer::Cancel => {}
        }
        Ok(())
    }
}

fn go_on(next: Option<Next>, session: &mut Session) {
    if let Some(next) = next {
        next.go_on(session);
    }
}
