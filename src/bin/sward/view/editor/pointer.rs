//! The left button, which either turns the camera or makes a gesture with a tool.

use egui::{Pos2, Vec2};
use sward::World;

use super::gesture::Gesture;
use super::session::Session;
use super::tools::{Tool, Tools};
use super::{Projector, Scene};
use crate::failure::Result;

#[derive(Default)]
pub(super) struct Pointer {
    gesture: Option<Gesture>,
    /// Where the cursor last was while the look tool is dragged, and how far it has gone in this frame.
    looking_from: Option<Pos2>,
    looked: Vec2,
}

impl Pointer {
    pub(super) fn has_gesture(&self) -> bool {
        self.gesture.is_some()
    }

    pub(super) fn press(
        &mut self,
        cursor: Pos2,
        tools: &Tools,
        projector: &Projector,
        session: &mut Session,
        scene: &mut Scene<'_>,
    ) -> Result<()> {
        self.release(session, scene)?;
        if tools.tool == Tool::Look {
            self.looking_from = Some(cursor);
        } else {
            self.gesture = Gesture::begin(cursor, tools, projector, session, scene)?;
        }
        Ok(())
    }

    pub(super) fn move_to(
        &mut self,
        cursor: Pos2,
        projector: &Projector,
        session: &Session,
        world: &World,
    ) -> Result<()> {
        if let Some(last) = &mut self.looking_from {
            self.looked += cursor - std::mem::replace(last, cursor);
        }
        let Some(gesture) = &mut self.gesture else { return Ok(()) };
        gesture.move_to(cursor, projector, &*world.ground_of(&world.layers[session.selection.layer]))
    }

    pub(super) fn release(&mut self, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
        self.looking_from = None;
        self.gesture.take().map_or(Ok(()), |gesture| gesture.end(session, scene))
    }

    /// Shows the gesture as far as it has got. Returns how far the look tool was dragged in this frame.
    pub(super) fn end_frame(&mut self, session: &mut Session, scene: &mut Scene<'_>) -> Vec2 {
        if let Some(gesture) = &mut self.gesture {
            scene.status.tell_failure(gesture.show(session, scene.grass));
        }
        std::mem::take(&mut self.looked)
    }
}
