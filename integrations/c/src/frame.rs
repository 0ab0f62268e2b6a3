//! A frame with lights and with things that bend the grass.

use sward::glam::DVec3;
use sward::{Axes, Conventions, Frame, Grass, Interactor, InteractorShape, Result, View};

use crate::boundary::{SwardStatus, array, choice, given, guard};
use crate::conventions::yaw_in;
use crate::{SwardGrass, SwardView};

/// A camera, or a light that grass casts shadows for. Its index in the frame names it in later calls.
#[repr(C)]
pub struct SwardFrameView {
    /// Where it is, and what it sees.
    pub view: SwardView,
    /// The width and height that a camera fills, so that blades which fall between pixels are skipped; or zeros.
    pub pixels: [u32; 2],
    /// For a light: the metres from its focus at which the shadows of small plants have faded out.
    pub near_shadows: f32,
    /// Whether it is a light.
    pub is_light: bool,
    /// For an orthographic camera: whether all of its picture is thinned alike.
    pub has_even_detail: bool,
}

/// A ball around the position.
pub const SWARD_INTERACTOR_SPHERE: u32 = 0;
/// A cone on its point, which parts the grass around a walker's feet.
pub const SWARD_INTERACTOR_FUNNEL: u32 = 1;
/// A funnel drawn out along its facing.
pub const SWARD_INTERACTOR_DASH: u32 = 2;
/// An arc in front, which sweeps grass along a swing.
pub const SWARD_INTERACTOR_CRESCENT: u32 = 3;
/// A band at the radius that pushes outward.
pub const SWARD_INTERACTOR_RING: u32 = 4;

/// Something that bends the grass it touches, for one frame.
#[repr(C)]
pub struct SwardInteractor {
    /// Where it is. Above the grass or under the ground, it does nothing.
    pub position: [f64; 3],
    /// Where it was in the last frame. It sweeps all the way between.
    pub previous: [f64; 3],
    /// One of the `SWARD_INTERACTOR` numbers.
    pub shape: u32,
    /// Its size in metres.
    pub radius: f32,
    /// Where it faces, in degrees from +Z toward +X.
    pub yaw: f32,
    /// How hard it pushes; 1 lays grass flat.
    pub strength: f32,
    /// How much it shakes the grass, from 0 to 1.
    pub jitter: f32,
    /// The trample that it leaves behind, from 0 to 1.
    pub weight: f32,
    /// How far it lays plants down along its way, from 0 to 1.
    pub lay: f32,
}

/// All that you say of one frame.
#[repr(C)]
pub struct SwardFrame {
    /// The seconds since the last.
    pub dt: f64,
    /// Keep each at the same index from frame to frame.
    pub views: *const SwardFrameView,
    /// Their number.
    pub view_count: usize,
    /// The things that bend grass.
    pub interactors: *const SwardInteractor,
    /// Their number.
    pub interactor_count: usize,
    /// Up to four places, as X, Y, Z and so on, near which grass bends. With none, it bends near each view's focus.
    pub players: *const f64,
    /// The number of places.
    pub player_count: usize,
}

impl SwardFrameView {
    fn in_sward(&self, conventions: Conventions) -> View {
        let mut view = self.view.in_sward(conventions);
        if self.pixels != [0, 0] {
            view = view.with_viewport(self.pixels[0], self.pixels[1]);
        }
        if self.has_even_detail {
            view = view.with_even_detail();
        }
        if self.is_light { view.casting_shadows(self.near_shadows) } else { view }
    }
}

impl SwardInteractor {
    fn in_sward(&self, axes: Axes) -> Result<Interactor> {
        use InteractorShape::{Crescent, Dash, Funnel, Ring, Sphere};
        let shape = choice([Sphere, Funnel, Dash, Crescent, Ring], self.shape, "SWARD_INTERACTOR")?;
        let mut interactor = Interactor::new(shape, axes.to_sward(self.position), self.radius);
        interactor.previous = axes.to_sward(self.previous);
        interactor.yaw = yaw_in(axes, self.yaw);
        interactor.strength = self.strength;
        interactor.jitter = self.jitter;
        interactor.weight = self.weight;
        interactor.lay = self.lay;
        Ok(interactor)
    }
}

/// A frame in Sward's axes, in memory that is kept.
#[derive(Default)]
pub(crate) struct FrameParts {
    views: Vec<View>,
    interactors: Vec<Interactor>,
    players: Vec<DVec3>,
}

unsafe fn with_frame(
    grass: Option<&mut SwardGrass>,
    frame: Option<&SwardFrame>,
    run: impl FnOnce(&mut Grass, &Frame<'_>) -> Result<()>,
) -> Result<()> {
    let (SwardGrass { inner, conventions, frame: parts, .. }, frame) = (given(grass, "grass")?, given(frame, "frame")?);
    let views = unsafe { array(frame.views, frame.view_count, "views") }?;
    let players = unsafe { array(frame.players.cast::<[f64; 3]>(), frame.player_count, "players") }?;
    parts.views.clear();
    parts.views.extend(views.iter().map(|view| view.in_sward(*conventions)));
    parts.players.clear();
    parts.players.extend(players.iter().map(|&player| conventions.axes.to_sward(player)));
    parts.interactors.clear();
    for interactor in unsafe { array(frame.interactors, frame.interactor_count, "interactors") }? {
        parts.interactors.push(interactor.in_sward(conventions.axes)?);
    }
    run(inner, &Frame::new(frame.dt, &parts.views).interactors(&parts.interactors).players(&parts.players))
}

/// As `sward_grass_update`, for a whole frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_update_frame(
    grass: Option<&mut SwardGrass>,
    frame: Option<&SwardFrame>,
) -> SwardStatus {
    let update = |grass: &mut Grass, frame: &Frame<'_>| {
        grass.update(frame);
        Ok(())
    };
    guard(|| unsafe { with_frame(grass, frame, update) })
}

/// As `sward_grass_load`, for a whole frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_load_frame(
    grass: Option<&mut SwardGrass>,
    frame: Option<&SwardFrame>,
) -> SwardStatus {
    guard(|| unsafe { with_frame(grass, frame, |grass, frame| grass.load(frame).map(drop)) })
}
