//! Saving and leaving, and the questions that keep either from losing work.

use egui::{Id, Key, Modal};
use sward::files::WorldFile;

use super::{Editor, Request, Scene};
use crate::edit::{Project, Saved};
use crate::failure::Result;
use crate::{IS_WEB, output, worlds};

/// In egui's points.
const WIDTH: f32 = 340.0;

/// What the user was about to do.
pub(super) enum Next {
    Quit,
    Open(Box<(Project, WorldFile)>),
}

pub(super) enum Question {
    Unsaved(Next),
    ChangedOnDisk(Option<Next>),
}

#[derive(Clone, Copy)]
enum Answer {
    Save,
    Discard,
    Overwrite,
    Load,
    Cancel,
}

impl Question {
    fn text(&self, project: &Project) -> String {
        let file = project.target().display();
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

impl Editor {
    /// Goes on to `next`, or asks first if that would lose work.
    pub(super) fn leave(&mut self, next: Next) {
        if self.has_unsaved_work() { self.ask(Question::Unsaved(next)) } else { self.go_on(Some(next)) }
    }

    /// Saves, and then goes on to `next`.
    pub(super) fn save(&mut self, next: Option<Next>, scene: &mut Scene<'_>) -> Result<()> {
        self.end_gesture(scene)?;
        if IS_WEB {
            self.project.save_with(&mut |path, bytes| {
                self.requests.push(Request::Download(path.display().to_string(), bytes.into()));
                Ok(())
            })?;
        } else if self.project.save()? == Saved::ChangedOnDisk {
            self.ask(Question::ChangedOnDisk(next));
            return Ok(());
        }
        self.tell_saved(next, scene);
        Ok(())
    }

    fn tell_saved(&mut self, next: Option<Next>, scene: &mut Scene<'_>) {
        scene.status.tell(format!("Saved {}", self.project.target().display()));
        self.go_on(next);
    }

    fn ask(&mut self, question: Question) {
        output::say(question.text(&self.project));
        self.question = Some(question);
    }

    fn go_on(&mut self, next: Option<Next>) {
        match next {
            None => {}
            Some(Next::Quit) => self.requests.push(Request::Quit),
            Some(Next::Open(opened)) => {
                let (project, file) = *opened;
                output::say(format_args!("Opened {}", project.target().display()));
                worlds::print_warnings(Some(project.target()), &file);
                self.project = project;
                self.gesture = None;
                self.choose_layer(0);
                self.requests.push(Request::Open(file.into()));
            }
        }
    }

    pub(super) fn show_question(&mut self, context: &egui::Context, scene: &mut Scene<'_>) {
        let Some(question) = &self.question else { return };
        let mut chosen = None;
        Modal::new(Id::new("question")).show(context, |ui| {
            ui.set_max_width(WIDTH);
            ui.label(question.text(&self.project));
            ui.horizontal_wrapped(|ui| {
                for (answer, name, key) in question.answers() {
                    if ui.button(format!("{name} ({})", key.name())).clicked() {
                        chosen = Some(answer);
                    }
                }
            });
        });
        if let Some(answer) = chosen {
            let outcome = self.answer(answer, scene);
            scene.status.tell_failure(outcome);
        }
    }

    /// Gives the answer that a key stands for, if any.
    pub(super) fn answer_with(&mut self, key: Key, scene: &mut Scene<'_>) -> Result<()> {
        let mut answers = self.question.iter().flat_map(Question::answers);
        answers.find(|&(.., own)| own == key).map_or(Ok(()), |(answer, ..)| self.answer(answer, scene))
    }

    fn answer(&mut self, answer: Answer, scene: &mut Scene<'_>) -> Result<()> {
        let next = match self.question.take() {
            Some(Question::Unsaved(next)) => Some(next),
            Some(Question::ChangedOnDisk(next)) => next,
            None => None,
        };
        match answer {
            Answer::Save => self.save(next, scene)?,
            Answer::Discard => self.go_on(next),
            Answer::Overwrite => {
                self.project.overwrite()?;
                self.tell_saved(next, scene);
            }
            // It stays open, so that an undo can bring the edits back.
            Answer::Load => self.project.take_from_disk()?,
            Answer::Cancel => {}
        }
        Ok(())
    }
}
