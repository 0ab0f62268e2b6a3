// Sward's grass: streaming, state, and each frame as commands. Generated: run the tests with SWARD_UPDATE_HEADER=1.
//
// Errors     A function that can fail returns a SwardStatus, and sward_last_error() says why. Outputs are
//            written only on SWARD_STATUS_OK. No panic crosses this boundary.
// Pointers   Null is refused, except for an array of length 0, by the functions that free, and where a member
//            allows it. Any other pointer must be valid, aligned, and as long as its count says. Text is
//            UTF-8 and ends in 0.
// Ownership  What a function makes, you free, once, with its own function. Inputs are copied. A chunk's
//            blades are borrowed until the next update, load or free of their grass.
// Threads    A handle may move between threads. Calls that take it as const may overlap; no other call on
//            it may. The terrain callback runs on several threads at once. It must not throw or jump out,
//            and must not call into the grass that is asking.
// Growth     These structs and numbers never change; new things come as new functions.

#ifndef SWARD_H
#define SWARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Sward's own axes, and those of Godot and three.js.
#define SWARD_AXES_Y_UP_RIGHT_HANDED 0

// As in Unity.
#define SWARD_AXES_Y_UP_LEFT_HANDED 1

// As in Blender.
#define SWARD_AXES_Z_UP_RIGHT_HANDED 2

// As in Unreal.
#define SWARD_AXES_Z_UP_LEFT_HANDED 3

// Y is up and depth runs from 0 to 1, as in WebGPU, Direct3D and Metal. It is Sward's own.
#define SWARD_CLIP_SPACE_WEBGPU 0

// Y is down and depth runs from 0 to 1.
#define SWARD_CLIP_SPACE_VULKAN 1

// Y is up, depth runs from -1 to 1, and a texture's first row is its bottom.
#define SWARD_CLIP_SPACE_OPENGL 2

// As that, but depth runs from 0 to 1, as `glClipControl` allows.
#define SWARD_CLIP_SPACE_OPENGL_ZERO_TO_ONE 3

// Nobody has sown, aged or harvested the plants, so they are as the world has them.
#define SWARD_MATURITY_UNTOUCHED 0

// The layer has to be sown, and is not.
#define SWARD_MATURITY_BARE 1

// They have an age of their own.
#define SWARD_MATURITY_AGED 2

// They have been harvested or burnt.
#define SWARD_MATURITY_STUBBLE 3

// A ball around the position.
#define SWARD_INTERACTOR_SPHERE 0

// A cone on its point, which parts the grass around a walker's feet.
#define SWARD_INTERACTOR_FUNNEL 1

// A funnel drawn out along its facing.
#define SWARD_INTERACTOR_DASH 2

// An arc in front, which sweeps grass along a swing.
#define SWARD_INTERACTOR_CRESCENT 3

// A band at the radius that pushes outward.
#define SWARD_INTERACTOR_RING 4

// It is whole.
#define SWARD_FATE_STANDING 0

// A stump is left of a living mesh, and nothing of any other plant.
#define SWARD_FATE_FELLED 1

// Nothing is left of it. One that you added is forgotten, and its id with it.
#define SWARD_FATE_PICKED 2

// It is not drawn, since you have put an object of your own there.
#define SWARD_FATE_HIDDEN 3

// It was listed, and is no event.
#define SWARD_INDIVIDUAL_LISTED 0

// It has come into range, or has been added there.
#define SWARD_INDIVIDUAL_ENTERED 1

// It has another fate, or the world was edited.
#define SWARD_INDIVIDUAL_CHANGED 2

// It is out of range, or is no more.
#define SWARD_INDIVIDUAL_LEFT 3

// Grass was cut. The position is where the clippings fall from.
#define SWARD_STATE_EVENT_CUT 0

// Grass caught fire. The position is on the ground.
#define SWARD_STATE_EVENT_BURN 1

// A mark was made to recover early, to keep under the ceiling. The position is the middle of its 8 m tile, with a Y of 0.
#define SWARD_STATE_EVENT_RECOVERED 2

// A kind that this header has no number for.
#define SWARD_STATE_EVENT_OTHER 255

// Stands for no buffer and no bind group.
#define SWARD_NONE 4294967295

// The buffer holds a shader's uniforms.
#define SWARD_BUFFER_UNIFORM 1

// It holds a draw's indices.
#define SWARD_BUFFER_INDEX 2

// It holds vertices or instances.
#define SWARD_BUFFER_VERTEX 4

// It is a compute shader's storage.
#define SWARD_BUFFER_STORAGE 8

// It holds the arguments of draws and dispatches.
#define SWARD_BUFFER_INDIRECT 16

// It may be read back.
#define SWARD_BUFFER_COPIED 32

// Texels are written to the texture.
#define SWARD_TEXTURE_WRITTEN 1

// It is copied from or to.
#define SWARD_TEXTURE_COPIED 2

// A pass draws into it.
#define SWARD_TEXTURE_DRAWN 4

// A compute shader writes to it.
#define SWARD_TEXTURE_STORAGE 8

// The sampler repeats its texture. Otherwise it clamps to the edge.
#define SWARD_SAMPLER_REPEATS 1

// It blends between mip levels. Otherwise the texture has only one.
#define SWARD_SAMPLER_BLENDS_MIP_LEVELS 2

// It compares, and passes a depth that is less or equal.
#define SWARD_SAMPLER_LESS_EQUAL 4

// It compares, and passes a depth that is greater or equal.
#define SWARD_SAMPLER_GREATER_EQUAL 8

// The vertex stage.
#define SWARD_STAGE_VERTEX 1

// The fragment stage.
#define SWARD_STAGE_FRAGMENT 2

// A compute shader.
#define SWARD_STAGE_COMPUTE 4

// WGSL.
#define SWARD_LANGUAGE_WGSL 0

// SPIR-V 1.0, for Vulkan. A bind group is a descriptor set.
#define SWARD_LANGUAGE_SPIRV 1

// OpenGL's GLSL: from version 330, or from 430 with compute.
#define SWARD_LANGUAGE_GLSL 2

// GLSL ES: from version 300, or from 310 with compute.
#define SWARD_LANGUAGE_GLSL_ES 3

// HLSL of shader model 5.0.
#define SWARD_LANGUAGE_HLSL 4

// Metal's language, in version 2.1.
#define SWARD_LANGUAGE_MSL 5

// Plants in Sward's own light.
#define SWARD_OUTPUT_COLOR 0

// Their depth alone, for a shadow map or a prepass.
#define SWARD_OUTPUT_DEPTH 1

// In red and green, how far each pixel has moved since the last frame, in UV units whose V runs down the picture.
#define SWARD_OUTPUT_MOTION 2

// Plants in your own `shading`, or in your own materials.
#define SWARD_OUTPUT_SHADED 3

// Your own `shading`, run for the vertices of thin blades. Its draws come with a pass of their own.
#define SWARD_OUTPUT_VERTEX_LIGHTING 4

// Flames, smoke and clippings. Draw them after all that is opaque, and after the sky.
#define SWARD_OUTPUT_EFFECTS 5

// The far field, blended over your terrain. Draw it after all that is opaque. It needs `sward_grass_set_far_field`.
#define SWARD_OUTPUT_CANOPY 6

// The pass draws into floats, which get linear light.
#define SWARD_COLOR_FLOAT 0

// It draws into a format that encodes sRGB as it is written to.
#define SWARD_COLOR_SRGB 1

// It draws into any other, for which the shader encodes sRGB.
#define SWARD_COLOR_UNORM 2

// The fog of the world's light.
#define SWARD_FOG_WORLD 0

// From nothing at the first distance to everything at the second.
#define SWARD_FOG_LINEAR 1

// `1 - exp(-density * distance)`.
#define SWARD_FOG_EXPONENTIAL 2

// `1 - exp(-(density * distance)^2)`.
#define SWARD_FOG_EXPONENTIAL_SQUARED 3

// The ground along the ray is not surveyed yet, or has failed.
#define SWARD_HIT_UNKNOWN 0

// It gets to its end.
#define SWARD_HIT_NOTHING 1

// It meets the ground.
#define SWARD_HIT_GROUND 2

// It meets plants. The place is where they have come to hide half of what is behind.
#define SWARD_HIT_PLANTS 3

// Takes that share of the height off.
#define SWARD_EFFECT_CUT 0

// Soaks it.
#define SWARD_EFFECT_WET 1

// Covers it with snow.
#define SWARD_EFFECT_SNOW 2

// Treads it flat.
#define SWARD_EFFECT_TRAMPLE 3

// Colours it.
#define SWARD_EFFECT_PAINT 4

// Lays it down along the stroke, or away from the centre of a circle.
#define SWARD_EFFECT_LAY 5

// Starts plants at an age of 0, whatever the amount. This and the next three act only on layers with `growth`.
#define SWARD_EFFECT_SOW 6

// Gives what stands there the amount as its age: 1 is ripe, and 2 is withered.
#define SWARD_EFFECT_AGE 7

// Adds the amount to its age.
#define SWARD_EFFECT_HASTEN 8

// Takes it, whatever the amount, and leaves stubble. `sward_grass_taken` has the yield.
#define SWARD_EFFECT_HARVEST 9

// A terrain callback has answered for every point.
#define SWARD_GROUND_READY 0

// Its data is on its way, and Sward asks again shortly. Any other number is reported as a fault.
#define SWARD_GROUND_NOT_LOADED 1

// How a call ended.
typedef enum SwardStatus {
  // It worked.
  SWARD_STATUS_OK,
  // A setting or an argument is wrong.
  SWARD_STATUS_INVALID,
  // A file could not be read.
  SWARD_STATUS_IO,
  // Stored data is not what it claims to be.
  SWARD_STATUS_DAMAGED,
  // The data is from a newer release, or too large.
  SWARD_STATUS_UNSUPPORTED,
  // The ground or a mask could not answer.
  SWARD_STATUS_SOURCE,
  // A fault in Sward itself. Free the handle and report it.
  SWARD_STATUS_INTERNAL,
  // A packet of changes follows one that never came. Ask for those since `followed_revision`.
  SWARD_STATUS_GAP,
  // The ceiling on the state's memory leaves no room.
  SWARD_STATUS_FULL,
} SwardStatus;

// What a command does. Each sees the results of all those before it. The last three are only for a device with compute.
enum SwardCommandKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // See `create_buffer`.
  SWARD_COMMAND_KIND_CREATE_BUFFER,
  // See `create_texture`.
  SWARD_COMMAND_KIND_CREATE_TEXTURE,
  // See `create_bind_group`.
  SWARD_COMMAND_KIND_CREATE_BIND_GROUP,
  // See `create_pipeline`.
  SWARD_COMMAND_KIND_CREATE_PIPELINE,
  // See `write_buffer`.
  SWARD_COMMAND_KIND_WRITE_BUFFER,
  // See `write_texture`.
  SWARD_COMMAND_KIND_WRITE_TEXTURE,
  // See `copy_texture`.
  SWARD_COMMAND_KIND_COPY_TEXTURE,
  // See `begin_pass`.
  SWARD_COMMAND_KIND_BEGIN_PASS,
  // See `draw`.
  SWARD_COMMAND_KIND_DRAW,
  // Ends the pass that was begun.
  SWARD_COMMAND_KIND_END_PASS,
  // Frees the buffer `id`, once the GPU has finished with it.
  SWARD_COMMAND_KIND_FREE_BUFFER,
  // Frees the texture `id`, likewise.
  SWARD_COMMAND_KIND_FREE_TEXTURE,
  // Frees the bind group `id`, likewise.
  SWARD_COMMAND_KIND_FREE_BIND_GROUP,
  // Sets the buffer `id` to zeros.
  SWARD_COMMAND_KIND_CLEAR_BUFFER,
  // See `dispatch`.
  SWARD_COMMAND_KIND_DISPATCH,
  // See `read_back`.
  SWARD_COMMAND_KIND_READ_BACK,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum SwardCommandKind SwardCommandKind;
#else
typedef uint32_t SwardCommandKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The format of a texture's texels.
enum SwardFormat
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // No texture.
  SWARD_FORMAT_NONE,
  // Four bytes, which are filtered.
  SWARD_FORMAT_RGBA8_UNORM,
  // The same, in sRGB.
  SWARD_FORMAT_RGBA8_UNORM_SRGB,
  // Four half floats, which are drawn and blended.
  SWARD_FORMAT_RGBA16_FLOAT,
  // Two floats, which are never filtered.
  SWARD_FORMAT_RG32_FLOAT,
  // Two words.
  SWARD_FORMAT_RG32_UINT,
  // Four words.
  SWARD_FORMAT_RGBA32_UINT,
  // Only the blank that stands in for a shadow map has it.
  SWARD_FORMAT_DEPTH32_FLOAT,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum SwardFormat SwardFormat;
#else
typedef uint32_t SwardFormat;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The kind of resource that a place in a bind group takes.
enum SwardBindingKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // A uniform buffer.
  SWARD_BINDING_KIND_UNIFORM,
  // A storage buffer that is only read.
  SWARD_BINDING_KIND_READ_STORAGE,
  // One that is written too.
  SWARD_BINDING_KIND_WRITE_STORAGE,
  // A texture of floats that is filtered.
  SWARD_BINDING_KIND_COLOR_TEXTURE,
  // A texture of floats that is only loaded from.
  SWARD_BINDING_KIND_FLOAT_TEXTURE,
  // A texture of unsigned integers.
  SWARD_BINDING_KIND_INTEGER_TEXTURE,
  // A texture of depths, which are compared.
  SWARD_BINDING_KIND_DEPTH_TEXTURE,
  // A texture of `SWARD_FORMAT_RGBA32_UINT` that a compute shader writes to.
  SWARD_BINDING_KIND_STORAGE_TEXTURE,
  // A sampler that filters.
  SWARD_BINDING_KIND_SAMPLER,
  // One that compares.
  SWARD_BINDING_KIND_COMPARING_SAMPLER,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum SwardBindingKind SwardBindingKind;
#else
typedef uint32_t SwardBindingKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a resource in a bind group is.
enum SwardResourceKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // A part of a buffer.
  SWARD_RESOURCE_KIND_BUFFER,
  // All of a texture.
  SWARD_RESOURCE_KIND_TEXTURE,
  // One of your own textures.
  SWARD_RESOURCE_KIND_HOST_TEXTURE,
  // A sampler, which filters linearly within a mip level.
  SWARD_RESOURCE_KIND_SAMPLER,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum SwardResourceKind SwardResourceKind;
#else
typedef uint32_t SwardResourceKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a fragment's colour meets what is in its pixel.
enum SwardBlend
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It replaces it.
  SWARD_BLEND_REPLACE,
  // It replaces the colour, while alpha is `new + old * (1 - new)`.
  SWARD_BLEND_KEEP_OPAQUE,
  // All four channels are `new + old * (1 - new alpha)`.
  SWARD_BLEND_PREMULTIPLIED,
  // Each channel is the greater of the two.
  SWARD_BLEND_GREATEST,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum SwardBlend SwardBlend;
#else
typedef uint32_t SwardBlend;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A server's link to one client. You carry its datagrams, and the client's receipts, by any transport. They may be
// lost, repeated or reordered.
typedef struct SwardFeed SwardFeed;

// A world's living grass.
typedef struct SwardGrass SwardGrass;

// A list of individuals, which you own.
typedef struct SwardIndividuals SwardIndividuals;

// Turns each frame of a grass into commands for one back end, and remembers what that holds. After a lost device, make a
// new one of each.
typedef struct SwardRecorder SwardRecorder;

// A state as it was at one moment. It does not need its grass any more, and can be used once, on any thread. A
// failure uses it too.
typedef struct SwardSave SwardSave;

// Follows the individuals around some places, so that you can give them colliders.
typedef struct SwardWatch SwardWatch;

// A description of a world's grass.
typedef struct SwardWorld SwardWorld;

// Bytes that Sward made. Free them with `sward_bytes_free`.
typedef struct SwardBytes {
  // The first.
  uint8_t *data;
  // How many.
  size_t length;
} SwardBytes;

// A disc dragged along a line; a circle if both ends are equal.
typedef struct SwardStroke {
  // X and Z.
  double from[2];
  // X and Z.
  double to[2];
  // It has its full amount within 80% of this, and none beyond it.
  double radius;
  // One of the `SWARD_EFFECT` numbers.
  uint32_t effect;
  // For paint: sRGB, as `0xrrggbb`.
  uint32_t color;
  // From 0 to 1, or to 2 for an age.
  float amount;
} SwardStroke;

// What a stroke may have besides. All zeros ask for nothing.
typedef struct SwardStrokeOptions {
  // The names of the layers that it acts on. In a name `*` stands for any letters, and `!` in front leaves those out.
  const char *const *layers;
  // Their number. With none, it acts on all.
  size_t layer_count;
  // The way that it lays plants down, as X and Z, in place of its own.
  double toward[2];
  // Whether it is applied as `sward_grass_apply_without_blocking` does.
  bool never_blocks;
} SwardStrokeOptions;

// What a cut took.
typedef struct SwardRemoved {
  // The square metres on which grass was shortened.
  double area;
  // The clippings, counted in whole blades.
  double blades;
  // The square metres that were cut where the ground was not surveyed yet, and so are in neither of the others.
  double uncounted_area;
} SwardRemoved;

// Names a species by its place in the world.
typedef struct SwardSpeciesIndex {
  // The index of its layer.
  uint32_t layer;
  // Its own index in that.
  uint32_t species;
} SwardSpeciesIndex;

// What a cut or a harvest took of one species.
typedef struct SwardTaken {
  // Which.
  struct SwardSpeciesIndex of;
  // The clippings, counted in whole plants.
  double plants;
  // The yield: those plants, each weighed by its ripeness.
  double ripe;
} SwardTaken;

// The state of the grass at a point. Each share runs from 0 to 1.
typedef struct SwardCondition {
  // The share of its height that is missing.
  float cut;
  // Includes rain.
  float wet;
  // 1 when it catches fire, falling as it regrows.
  float burn;
  // Includes snowfall.
  float snow;
  // How flat it has been trodden.
  float trample;
  // Above 0 while it is alight.
  float heat;
  // How much paint covers it.
  float paint;
  // That paint's colour, in sRGB.
  uint8_t paint_color[3];
} SwardCondition;

// The state of one layer at a point.
typedef struct SwardLayerCondition {
  // The marks that all layers share, with its own.
  struct SwardCondition marks;
  // The way, in X and Z, that its plants have been laid down. The length is how far.
  float lean[2];
  // One of the `SWARD_MATURITY` numbers.
  uint32_t maturity;
  // For `SWARD_MATURITY_AGED`, their age, and otherwise NaN.
  float age;
} SwardLayerCondition;

// A camera.
typedef struct SwardView {
  // Where it is in the world.
  double eye[3];
  // Where distances are measured from: its eye, or for a shadow view the main camera's.
  double focus[3];
  // Its projection times its rotation, with no translation, column by column. Depth runs from 0 to 1,
  // unless `sward_world_set_conventions` has said otherwise.
  float clip_from_eye[16];
} SwardView;

// A camera, or a light that grass casts shadows for. Its index in the frame names it in later calls.
typedef struct SwardFrameView {
  // Where it is, and what it sees.
  struct SwardView view;
  // The width and height that a camera fills, so that blades which fall between pixels are skipped; or zeros.
  uint32_t pixels[2];
  // For a light: the metres from its focus at which the shadows of small plants have faded out.
  float near_shadows;
  // Whether it is a light.
  bool is_light;
  // For an orthographic camera: whether all of its picture is thinned alike.
  bool has_even_detail;
} SwardFrameView;

// Something that bends the grass it touches, for one frame.
typedef struct SwardInteractor {
  // Where it is. Above the grass or under the ground, it does nothing.
  double position[3];
  // Where it was in the last frame. It sweeps all the way between.
  double previous[3];
  // One of the `SWARD_INTERACTOR` numbers.
  uint32_t shape;
  // Its size in metres.
  float radius;
  // Where it faces, in degrees from +Z toward +X.
  float yaw;
  // How hard it pushes; 1 lays grass flat.
  float strength;
  // How much it shakes the grass, from 0 to 1.
  float jitter;
  // The trample that it leaves behind, from 0 to 1.
  float weight;
  // How far it lays plants down along its way, from 0 to 1.
  float lay;
} SwardInteractor;

// All that you say of one frame.
typedef struct SwardFrame {
  // The seconds since the last.
  double dt;
  // Keep each at the same index from frame to frame.
  const struct SwardFrameView *views;
  // Their number.
  size_t view_count;
  // The things that bend grass.
  const struct SwardInteractor *interactors;
  // Their number.
  size_t interactor_count;
  // Up to four places, as X, Y, Z and so on, near which grass bends. With none, it bends near each view's focus.
  const double *players;
  // The number of places.
  size_t player_count;
} SwardFrame;

// Names one plant of a layer with `individual = true`, on every machine and in every run.
typedef struct SwardIndividualId {
  // Its upper 64 bits.
  uint64_t high;
  // The rest.
  uint64_t low;
} SwardIndividualId;

// One such plant. Lengths are metres and angles degrees.
typedef struct SwardIndividual {
  // Its lasting name.
  struct SwardIndividualId id;
  // Its root.
  double position[3];
  // The way that it grows, before any bend or wind.
  float up[3];
  // Its facing, about Y from +Z.
  float yaw;
  // Its height when it is whole.
  float height;
  // Its width, crown and all.
  float width;
  // The radius of its trunk, or of the whole of a stone. It is 0 for a plant that is all leaves.
  float trunk_radius;
  // The height of what is drawn of it: all, a stump's, or 0.
  float drawn_height;
  // The index of its layer.
  uint32_t layer;
  // The index of its species in that.
  uint32_t species;
  // The index of its variant in that.
  uint32_t variant;
  // One of the `SWARD_FATE` numbers.
  uint32_t fate;
  // One of the `SWARD_INDIVIDUAL` numbers.
  uint32_t event;
} SwardIndividual;

// What `sward_grass_probe` found at one point.
typedef struct SwardReading {
  // It is always known.
  struct SwardCondition condition;
  // The mean height of what stands there, or 0 if that is not known.
  float standing_height;
  // False until the ground there has been surveyed, a few updates or advances after it is first asked about.
  bool is_height_known;
} SwardReading;

// Something that happened to the grass. A cut or a fire gives at most one on each square metre.
typedef struct SwardStateEvent {
  // One of the `SWARD_STATE_EVENT` numbers. Pass over one that you do not know.
  uint32_t kind;
  // What it changed, counted as in `SwardCondition`: 0 for cut, and then wet, burn, snow, trample and heat.
  uint32_t quantity;
  // Where it happened.
  double position[3];
} SwardStateEvent;

// The state's counters.
typedef struct SwardStateStats {
  // The events for `sward_grass_state_event`.
  size_t events;
  // The 8 m tiles that are held.
  size_t tiles;
  // All that the ceiling limits.
  size_t memory_bytes;
  // The part of it that never recovers.
  size_t lasting_bytes;
  // How often one quantity on one tile was made to recover early.
  uint64_t recovered_early;
  // How often there was no room for a spark, a stroke that was applied while fire was behind, or a replica's tile.
  uint64_t refused;
  // The ticks, of 30 a second, that are simulated in full. On a replica, the last that the server told of.
  uint64_t tick;
  // After `SWARD_STATUS_GAP`, the revision to ask the server for the changes since.
  uint64_t followed_revision;
  // On a replica, the number of its last stroke, whether that was predicted, applied or erased.
  uint64_t latest_prediction;
  // On a replica, its own strokes that still show on top of the server's state.
  size_t pending_predictions;
  // Whether any fire is still spreading.
  bool is_burning;
  // Whether fire or a footstep has still to catch up with the present.
  bool is_behind;
} SwardStateStats;

// What your device can do. Start from `sward_default_device`.
typedef struct SwardDevice {
  // One of the `SWARD_LANGUAGE` numbers.
  uint32_t language;
  // For either kind of GLSL.
  uint32_t glsl_version;
  // The most texels along a texture's edge; at least 2,048.
  uint32_t most_texels;
  // The bind groups that a pipeline can have.
  uint32_t most_bind_groups;
  // The size of the largest buffer.
  uint64_t most_buffer_bytes;
  // The most of one that a compute shader can be given as storage.
  uint64_t most_storage_bytes;
  // Whether it has indirect draws, and compute shaders with 128 lanes, four storage buffers and one storage texture.
  bool has_compute;
  // Whether one pass can draw into two layers.
  bool has_multiview;
  // Whether it is a software rasteriser, for which culling has a variant.
  bool is_software;
} SwardDevice;

// What a recorder may use. Start from `sward_default_recorder_options`.
typedef struct SwardRecorderOptions {
  // With compute, the most plants that one view draws of one layer.
  uint32_t most_plants;
  // The width of an interaction map in metres, up to 90.
  float interaction_extent;
  // The texels along that width; a power of two.
  uint32_t interaction_texels;
  // Whether interactors bend the grass. You have to be able to draw into `SWARD_FORMAT_RGBA16_FLOAT`, and blend there.
  bool bending;
  // For a target of `SWARD_OUTPUT_MOTION`.
  bool motion_vectors;
  // For a target of `SWARD_OUTPUT_EFFECTS`.
  bool effects;
  // For a target of `SWARD_OUTPUT_CANOPY`.
  bool canopy;
  // For a target that `has_functions`.
  bool material_functions;
} SwardRecorderOptions;

// A kind of pass that you draw grass into. Start from `sward_default_target`.
typedef struct SwardTarget {
  // One of the `SWARD_OUTPUT` numbers.
  uint32_t output;
  // One of the `SWARD_COLOR` numbers.
  uint32_t color;
  // The samples in a pixel.
  uint32_t samples;
  // The index of the bind group of a view's scene, and of a layer's plants. Your `shading` has the others.
  uint32_t bind_groups[2];
  // WGSL with a `struct ShadeOutput` and `fn shade(surface: SwardSurface) -> ShadeOutput`, or null. The surface, and
  // the `sward_` functions that it may call, are in Sward's own axes.
  const char *shading;
  // Whether light is squeezed into 0..1.
  bool tone_map;
  // Whether depth is written. Clear it after a depth prepass of the same grass.
  bool writes_depth;
  // Whether the format has an alpha that can be blended.
  bool blends_alpha;
  // Whether plants beyond a light's near or far plane are flattened onto it.
  bool clamps_depth;
  // Whether it draws both eyes at once.
  bool is_multiview;
  // Whether your `shading` has already lit thin blades, in a target of `SWARD_OUTPUT_VERTEX_LIGHTING`.
  bool follows_vertex_lighting;
  // Whether its shaders are functions for your own materials, rather than whole stages.
  bool has_functions;
  // Whether those read the bits of integers from textures of 32-bit floats.
  bool has_float_textures;
} SwardTarget;

// One of your own textures of depth.
typedef struct SwardHostTexture {
  // Any number by which your back end will know it. Give another when the texture is replaced.
  uint64_t id;
  // Its width and height.
  uint32_t size[2];
  // The samples in a pixel.
  uint32_t samples;
} SwardHostTexture;

// Your shadow map, for grass to receive.
typedef struct SwardShadows {
  // It is an array, even if it has one layer.
  struct SwardHostTexture map;
  // The views that its layers were drawn from, nearest first; up to four are used.
  const struct SwardView *cascades;
  // Their number.
  size_t cascade_count;
  // The layer of the first.
  uint32_t first_layer;
  // How far toward the sun a point is moved before it is tested, in metres; about 0.05.
  float bias;
  // Whether nearer the light is greater.
  bool reverse_z;
} SwardShadows;

// Your depth for this frame, so that grass behind your hills and walls is skipped. It needs compute.
typedef struct SwardOccluders {
  // It may be multisampled.
  struct SwardHostTexture depth;
  // The first column and row of the view in it.
  uint32_t corner[2];
  // Whether nearer is greater.
  bool reverse_z;
  // Whether you draw them only after playing the frame. Then use `sward_recorder_record_late_culling`.
  bool is_late;
} SwardOccluders;

// What you add to one view. Start from `sward_default_view_setup`.
typedef struct SwardViewSetup {
  // The shadows that fall on grass, or null.
  const struct SwardShadows *shadows;
  // What hides grass, or null.
  const struct SwardOccluders *occluders;
  // The rows of pixels that it is drawn at.
  uint32_t rows;
  // The samples in one of those, or 0 to go by the targets.
  uint32_t samples;
  // Multiplies the distances to which plants keep their detail.
  float detail;
  // Shifts the picture for temporal anti-aliasing, in your normalised device coordinates. Leave it out of the matrix.
  float jitter[2];
  // One of the `SWARD_FOG` numbers.
  uint32_t fog;
  // The two distances of that fog, or else its density.
  float fog_values[2];
  // The most that fog hides, from 0 to 1.
  float fog_opacity;
  // For a light: the index of the only camera that sees its shadows, or -1.
  int32_t receiver;
  // Whether this is another camera than the last frame had at its index.
  bool is_cut;
  // Whether it is drawn into a target of `SWARD_OUTPUT_VERTEX_LIGHTING`.
  bool vertex_lighting;
} SwardViewSetup;

// Makes a buffer. Nothing depends on what it first holds.
typedef struct SwardCreateBuffer {
  // Its number.
  uint32_t id;
  // `SWARD_BUFFER` bits. Any buffer may also be written to.
  uint32_t usage;
  // In bytes.
  uint64_t size;
  // For a debugger to show.
  const char *label;
} SwardCreateBuffer;

// Makes a 2D texture, or an array of them, that is all zeros.
typedef struct SwardCreateTexture {
  // Its number.
  uint32_t id;
  // `SWARD_TEXTURE` bits. Any texture may also be read by a shader.
  uint32_t usage;
  // Its width and height.
  uint32_t size[2];
  // The layers of an array, which may be just one; or 0 for a plain texture.
  uint32_t layers;
  // At least 1.
  uint32_t mip_levels;
  // Of its texels.
  SwardFormat format;
  // For a debugger to show.
  const char *label;
} SwardCreateTexture;

// One place in a bind group.
typedef struct SwardLayoutEntry {
  // Its number in the group.
  uint32_t binding;
  // The `SWARD_STAGE` bits of those that may use it.
  uint32_t stages;
  // What it takes.
  SwardBindingKind kind;
  // Whether a texture is an array.
  bool is_array;
  // Whether a texture is multisampled.
  bool is_multisampled;
} SwardLayoutEntry;

// The places in a bind group.
typedef struct SwardLayout {
  // No other layout has it, so you can keep your own by this.
  const char *name;
  // Its places.
  const struct SwardLayoutEntry *entries;
  // Their number.
  size_t entry_count;
} SwardLayout;

// A resource, and its place in a bind group.
typedef struct SwardResource {
  // The number of that place.
  uint32_t binding;
  // What it is.
  SwardResourceKind kind;
  // The number of a buffer or a texture, or the `SWARD_SAMPLER` bits of a sampler.
  uint32_t id;
  // Where the part of a buffer begins; a multiple of 256.
  uint64_t offset;
  // The bytes in that part.
  uint64_t size;
  // Your own texture, as you gave it.
  struct SwardHostTexture host_texture;
} SwardResource;

// Makes a bind group. What it binds is not freed before it is.
typedef struct SwardCreateBindGroup {
  // Its number.
  uint32_t id;
  // Its places.
  struct SwardLayout layout;
  // One for each of those, in their order.
  const struct SwardResource *resources;
} SwardCreateBindGroup;

// Where a shader expects one resource.
typedef struct SwardShaderBinding {
  // The name of its variable. In a pipeline's GLSL, a buffer has the name of its block.
  const char *name;
  // The index of its bind group.
  uint32_t group;
  // Its place in that group, and its kind.
  struct SwardLayoutEntry entry;
  // Its register in HLSL, its index in MSL, or its unit or binding point in GLSL. All stages of a pipeline agree.
  uint32_t slot;
  // The size of a uniform buffer.
  uint32_t bytes;
  // For a texture that is sampled, the group and the binding of its sampler. GLSL lists no samplers of their own.
  uint32_t sampler[2];
  // Whether there is such a sampler.
  bool is_sampled;
} SwardShaderBinding;

// One stage of a pipeline, or a function for that stage of your own material.
typedef struct SwardShader {
  // One of the `SWARD_STAGE` bits.
  uint32_t stage;
  // The size of a compute shader's workgroup along X and Y, which Metal has to be told.
  uint32_t lanes[2];
  // The name of its entry point, or of the function.
  const char *entry_point;
  // Its text, or the words of SPIR-V. It is aligned for those, and a 0 follows it.
  const char *code;
  // In bytes, without that 0.
  size_t code_length;
  // All that it uses.
  const struct SwardShaderBinding *bindings;
  // Their number.
  size_t binding_count;
} SwardShader;

// From one to four floats of a vertex or an instance.
typedef struct SwardAttribute {
  // The shader's input.
  uint32_t location;
  // How many floats.
  uint32_t floats;
  // Which of a draw's two vertex buffers it is in.
  uint32_t buffer;
  // The bytes from one element of that buffer to the next.
  uint32_t stride;
  // The bytes before it in an element.
  uint32_t offset;
  // Whether there is an element for each instance, rather than for each vertex.
  bool is_per_instance;
} SwardAttribute;

// A member of `SwardVaryings`, which your material passes from its vertex stage to its fragment stage.
typedef struct SwardVarying {
  // The same in every language.
  const char *name;
  // As WGSL has it, such as `vec3<f32>` or `u32`.
  const char *type_name;
  // Whether it must not be interpolated.
  bool is_flat;
  // Whether it should be interpolated at the centroid.
  bool is_centroid;
} SwardVarying;

// Makes a pipeline, which is never freed. One that draws takes a list of triangles, and culls no faces.
typedef struct SwardCreatePipeline {
  // Its number.
  uint32_t id;
  // The target whose draws it is for, or -1 for the work that comes before those.
  int32_t target;
  // Only this source has it. `sward shaders` names its files so.
  const char *name;
  // A compute shader; or a vertex stage, and then any fragment stage.
  const struct SwardShader *shaders;
  // Their number.
  size_t shader_count;
  // The index of each of Sward's bind groups.
  uint32_t groups[2];
  // Their layouts.
  struct SwardLayout layouts[2];
  // Whether there are one or two.
  uint32_t group_count;
  // Its vertex attributes. Only the stamps of the interaction maps have any.
  const struct SwardAttribute *attributes;
  // Their number.
  size_t attribute_count;
  // For a target that `has_functions`, the members of `SwardVaryings`.
  const struct SwardVarying *varyings;
  // Their number.
  size_t varying_count;
  // The format of the texture, if it draws in a pass of Sward's own, which has no depth and one sample. Otherwise it
  // tests depth as you do, and has to let equal depths through.
  SwardFormat own_format;
  // How colour is written.
  SwardBlend blend;
  // Whether it writes depth.
  bool writes_depth;
  // Whether its alpha is the share of a pixel's samples that it covers.
  bool alpha_to_coverage;
  // Whether it draws into two layers at once.
  bool is_multiview;
} SwardCreatePipeline;

// Writes whole words into a buffer. In a frame, that comes before every use of the buffer.
typedef struct SwardWriteBuffer {
  // The buffer.
  uint32_t id;
  // In bytes.
  uint64_t offset;
  // The bytes.
  const uint8_t *data;
  // How many.
  size_t length;
} SwardWriteBuffer;

// Writes a rectangle of texels.
typedef struct SwardWriteTexture {
  // The texture.
  uint32_t id;
  // 0 for the largest.
  uint32_t mip_level;
  // Its first column, its first row, and its layer.
  uint32_t origin[3];
  // Its width and height.
  uint32_t size[2];
  // Row after row, with no gaps.
  const uint8_t *data;
  // In bytes.
  size_t length;
} SwardWriteTexture;

// Copies the first columns and rows of one plain texture to another of its format.
typedef struct SwardCopyTexture {
  // The source.
  uint32_t from;
  // The destination.
  uint32_t to;
  // The width and height to copy.
  uint32_t size[2];
} SwardCopyTexture;

// Begins a pass that draws into the whole of one layer of a texture of Sward's own.
typedef struct SwardBeginPass {
  // The texture.
  uint32_t id;
  // 0 for a plain one.
  uint32_t layer;
  // Whether it is set to zeros first.
  bool clears;
} SwardBeginPass;

// Draws into that pass, or else into yours. Vertices, indices and instances all count from 0.
typedef struct SwardDrawCall {
  // The pipeline.
  uint32_t pipeline;
  // One for each of its `groups`, and then `SWARD_NONE`.
  uint32_t bind_groups[2];
  // For a pipeline that has attributes; otherwise `SWARD_NONE`.
  uint32_t vertex_buffers[2];
  // The byte at which each begins.
  uint64_t vertex_offsets[2];
  // The buffer of indices, or `SWARD_NONE`.
  uint32_t indices;
  // The bytes in one of those: 2 or 4.
  uint32_t index_bytes;
  // The indices in an instance, or else its vertices.
  uint32_t count;
  // How many instances there are. In an indirect draw it is the most that there can be, and drawing that many gives the
  // same picture more slowly.
  uint32_t instances;
  // The buffer in which the GPU has left the five words of an indexed indirect draw, or `SWARD_NONE`.
  uint32_t indirect;
  // The byte at which they begin.
  uint64_t indirect_offset;
} SwardDrawCall;

// Runs a compute shader.
typedef struct SwardDispatch {
  // The pipeline.
  uint32_t pipeline;
  // One for each of its `groups`, and then `SWARD_NONE`.
  uint32_t bind_groups[2];
  // The workgroups along X and Y; there is one along Z.
  uint32_t workgroups[2];
  // The buffer whose first three words say that instead, or `SWARD_NONE`.
  uint32_t indirect;
} SwardDispatch;

// The first bytes of a buffer.
typedef struct SwardReadPart {
  // The buffer.
  uint32_t id;
  // How many.
  uint64_t size;
} SwardReadPart;

// Reads buffers back without waiting, for `sward_recorder_deliver`. Only the statistics need it, so you may pass over it.
typedef struct SwardReadBack {
  // Give it back with the bytes.
  uint64_t ticket;
  // The bytes in all the parts.
  uint64_t size;
  // What to read, one after another.
  const struct SwardReadPart *parts;
  // Their number.
  size_t part_count;
} SwardReadBack;

// What a command acts on. Its kind says which member to read.
typedef union SwardOperands {
  struct SwardCreateBuffer create_buffer;
  struct SwardCreateTexture create_texture;
  struct SwardCreateBindGroup create_bind_group;
  const struct SwardCreatePipeline *create_pipeline;
  struct SwardWriteBuffer write_buffer;
  struct SwardWriteTexture write_texture;
  struct SwardCopyTexture copy_texture;
  struct SwardBeginPass begin_pass;
  struct SwardDrawCall draw;
  struct SwardDispatch dispatch;
  struct SwardReadBack read_back;
  uint32_t id;
} SwardOperands;

// One thing for your back end to do.
typedef struct SwardCommand {
  // What it does.
  SwardCommandKind kind;
  // What it acts on.
  union SwardOperands with;
} SwardCommand;

// A list of commands. It and all that it points to are borrowed until its recorder's next take or free.
typedef struct SwardCommands {
  // The first.
  const struct SwardCommand *commands;
  // How many.
  size_t count;
} SwardCommands;

// The counters of the last frame that was recorded, over all its views.
typedef struct SwardRenderStats {
  // Plants that survived culling, in the latest frame that was read back. Without compute, those that are listed.
  size_t blades_drawn;
  // Their triangles.
  size_t triangles;
  // Plants left out because a buffer was at its limit.
  size_t overflow;
  // The draw calls in one draw of each view.
  size_t draw_calls;
  // The compute dispatches that cull and pose.
  size_t dispatches;
  // The flames, embers, puffs of smoke and clippings.
  size_t particles;
  // All the bytes that are written.
  size_t uploaded_bytes;
  // The size of the texture that holds the blades.
  size_t pool_bytes;
} SwardRenderStats;

// A datagram, which is borrowed until its feed's next update or free.
typedef struct SwardDatagram {
  // Its first byte.
  const uint8_t *data;
  // How many.
  size_t length;
} SwardDatagram;

// A feed's counters.
typedef struct SwardFeedStats {
  // The bytes of all datagrams so far.
  uint64_t bytes;
  // Their number.
  uint64_t datagrams;
  // Those of them that were lost, or came too late to be used.
  uint64_t lost;
  // The tiles that wait for room in the budget, or to be sent again.
  size_t backlog;
  // The changes to tiles that are sent and not yet acknowledged.
  size_t in_flight;
  // Whether the client is known to have all of its area, as it was when the last datagrams were made.
  bool is_delivered;
} SwardFeedStats;

// A stroke that a replica has predicted.
typedef struct SwardPrediction {
  // Send it to the server with the action, for `sward_feed_confirm`.
  uint64_t number;
  // The clippings of a cut, in whole blades.
  double removed;
} SwardPrediction;

// The light of a world's `[look]`. Colours are linear.
typedef struct SwardLight {
  // Toward the sun, of any length.
  float sun_direction[3];
  // The sun's colour.
  float sun_color[3];
  // What that is multiplied by.
  float sun_intensity;
  // The colour of the light from the sky.
  float sky_color[3];
  // What that is multiplied by.
  float sky_intensity;
  // The colour of bare ground.
  float soil_color[3];
  // The colour that far things fade to.
  float fog_color[3];
  // The share of light that fog takes in each metre.
  float fog_density;
  // What all light is multiplied by.
  float exposure;
} SwardLight;

// The ground at one point.
typedef struct SwardGroundSample {
  // In metres.
  float height;
  // The rise per metre along X and along Z.
  float slope[2];
  // Set it where there is no ground. It starts false.
  bool hole;
} SwardGroundSample;

// One species around a point, on average.
typedef struct SwardStand {
  // Which.
  struct SwardSpeciesIndex of;
  // On a square metre. It is 0 in a place of the output that no species fills, and NaN until the ground is surveyed.
  float plants;
  // Their mean height as they stand now, in metres.
  float height;
  // Their age. It is NaN for stubble, and for a species that has none.
  float age;
  // The share of a full yield that they would give.
  float ripeness;
} SwardStand;

// A straight line of up to 2 km.
typedef struct SwardLine {
  // Where it starts.
  double from[3];
  // Where it ends.
  double to[3];
} SwardLine;

// What a ray meets first.
typedef struct SwardHit {
  // One of the `SWARD_HIT` numbers.
  uint32_t kind;
  // For plants, the species that is thickest there.
  struct SwardSpeciesIndex of;
  // For plants and the ground, where.
  double position[3];
} SwardHit;

// The counters of an update.
typedef struct SwardStats {
  // The changes for `sward_grass_event`.
  size_t events;
  // Chunks that are ready to draw.
  size_t resident_chunks;
  // The blades in them.
  size_t resident_blades;
  // All that `memory_mb` limits.
  size_t memory_bytes;
  // Chunks that are wanted and not yet grown.
  size_t pending;
  // Those of them that are in view.
  size_t late;
  // Chunks whose ground failed; `sward_grass_load` says why.
  size_t failed;
  // The share of blades that the memory budget has room for.
  float density_scale;
} SwardStats;

// A chunk that came or went.
typedef struct SwardEvent {
  // Never used again.
  uint64_t chunk;
  // False if it left.
  bool added;
} SwardEvent;

// A resident chunk.
typedef struct SwardChunk {
  // Four words for each blade, in order of rank. The layout is in Sward's integration guide.
  const uint32_t *blades;
  // The number of blades.
  size_t count;
  // The index of its layer.
  size_t layer;
  // Its least X and Z.
  double corner[2];
  // The metres in one step of a blade's X and Z.
  double unit;
  // For each of its varieties: the two ends of height, bend, aspect, yaw and offset.
  float codings[4][5][2];
} SwardChunk;

// What the two bits of a blade's species stand for in one chunk.
typedef struct SwardVariety {
  // The index of a species in its layer.
  uint32_t species;
  // The index of one of its variants; 0 if it has none.
  uint32_t variant;
} SwardVariety;

// A decoded blade. Lengths are metres and angles degrees.
typedef struct SwardBlade {
  // Its root.
  double position[3];
  // The ground's normal.
  float normal[3];
  // Its length.
  float height;
  // Its width.
  float width;
  // Its facing, about Y from +Z.
  float yaw;
  // Its lean.
  float bend;
  // From 0 to 1; thinning drops the highest first.
  float rank;
  // From 0 to 1, for varying its colour.
  float tint;
  // The distance beyond which it should not be drawn.
  float cut_off;
  // Its species' index.
  uint32_t species;
  // Its row in the atlas. Of an individual mesh, it is 1 for a stump.
  uint32_t slot;
  // Whether its picture is mirrored.
  bool flip;
} SwardBlade;

// The first blades of one chunk.
typedef struct SwardDraw {
  // The chunk.
  uint64_t chunk;
  // How many of its blades may show.
  uint32_t count;
  // From 0, the finest, to 2.
  uint32_t detail;
  // To its nearest part.
  float distance;
  // Scales its blades while a late chunk grows in.
  float growth;
} SwardDraw;

// Fills `out` for `count` points, at most 256.
typedef int32_t (*SwardGroundFn)(void *user,
                                 const double *x,
                                 const double *z,
                                 size_t count,
                                 struct SwardGroundSample *out);

// Called once, on any thread, when nothing can call the terrain callback any more.
typedef void (*SwardReleaseFn)(void *user);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why this thread's last failing call failed. It is never null, and lasts until the next one fails.
const char *sward_last_error(void);

// Frees bytes, which must be as they were given.
void sward_bytes_free(struct SwardBytes bytes);

// Says which axes and which clip space you have, for all grass that is made from this world afterwards.
//
// Every position, direction and matrix that you give or get is then in those. With Z up, what this header calls the Z of a
// place on the ground is your Y. A yaw is measured from that axis toward X. World files, saves, a target's WGSL
// and a `SwardChunk`'s own members stay in Sward's axes, and no world is mirrored.
enum SwardStatus sward_world_set_conventions(struct SwardWorld *world,
                                             uint32_t axes,
                                             uint32_t clip_space);

// Applies a stroke with options. On a replica it is a prediction, as any other stroke is.
enum SwardStatus sward_grass_apply_with(struct SwardGrass *grass,
                                        const struct SwardStroke *stroke,
                                        const struct SwardStrokeOptions *options,
                                        struct SwardRemoved *out);

// Takes a stroke's effect away under it. Where layers are chosen, only the marks that they have of their own go.
enum SwardStatus sward_grass_erase_with(struct SwardGrass *grass,
                                        const struct SwardStroke *stroke,
                                        const struct SwardStrokeOptions *options);

// How many species the last cut or harvest took something of; 0 for null.
size_t sward_grass_taken_count(const struct SwardGrass *grass);

// What it took of one of them.
enum SwardStatus sward_grass_taken(const struct SwardGrass *grass, size_t index, struct SwardTaken *out);

// The state at a point of the layer of this name.
enum SwardStatus sward_grass_layer_condition(const struct SwardGrass *grass,
                                             const char *layer,
                                             double x,
                                             double z,
                                             struct SwardLayerCondition *out);

// Sets the time of year: 0 is the start of spring, and 0.5 of autumn. With NaN there is no season.
//
// It may change in every frame, and is saved and replicated. A replica cannot set it.
enum SwardStatus sward_grass_set_season(struct SwardGrass *grass, float season);

// The time of year. It is NaN if there is none, and for null.
float sward_grass_season(const struct SwardGrass *grass);

// As `sward_grass_update`, for a whole frame.
enum SwardStatus sward_grass_update_frame(struct SwardGrass *grass, const struct SwardFrame *frame);

// As `sward_grass_load`, for a whole frame.
enum SwardStatus sward_grass_load_frame(struct SwardGrass *grass, const struct SwardFrame *frame);

// How many plants a list has; 0 for null.
size_t sward_individuals_count(const struct SwardIndividuals *list);

// The first of them. They last until the list is freed.
const struct SwardIndividual *sward_individuals_data(const struct SwardIndividuals *list);

// Frees a list.
void sward_individuals_free(struct SwardIndividuals *list);

// Lists the individuals that are rooted in a rectangle, whatever their fate. It calls the terrain on this thread.
enum SwardStatus sward_grass_individuals(const struct SwardGrass *grass,
                                         double min_x,
                                         double min_z,
                                         double max_x,
                                         double max_z,
                                         struct SwardIndividuals **out);

// One of them. It is `SWARD_STATUS_INVALID` if this world has no such plant.
enum SwardStatus sward_grass_individual(const struct SwardGrass *grass,
                                        struct SwardIndividualId id,
                                        struct SwardIndividual *out);

// Gives a plant one of the `SWARD_FATE` numbers. That is saved and replicated. A replica cannot.
enum SwardStatus sward_grass_set_fate(struct SwardGrass *grass, struct SwardIndividualId id, uint32_t fate);

// Adds a plant to a layer of individuals. With a null `species` it is of the first. A `height` or a `yaw` of NaN is left
// to chance. A replica cannot.
enum SwardStatus sward_grass_add_individual(struct SwardGrass *grass,
                                            const char *layer,
                                            const char *species,
                                            double x,
                                            double z,
                                            float height,
                                            float yaw,
                                            struct SwardIndividualId *out);

// For the plants within `range` metres of a place, along the ground. They leave at a tenth more.
enum SwardStatus sward_watch_new(double range, struct SwardWatch **out);

// Frees a watch.
void sward_watch_free(struct SwardWatch *watch);

// Lists the plants that have entered, changed or left since the last call. The `count` places are given as X, Y, Z, X and
// so on. It calls the terrain on this thread.
enum SwardStatus sward_watch_update(struct SwardWatch *watch,
                                    const struct SwardGrass *grass,
                                    const double *places,
                                    size_t count,
                                    struct SwardIndividuals **out);

// The state at a point.
enum SwardStatus sward_grass_condition(const struct SwardGrass *grass, double x, double z, struct SwardCondition *out);

// The mean height of what stands at a point. It may call the terrain on this thread.
enum SwardStatus sward_grass_standing_height(struct SwardGrass *grass, double x, double z, float *out);

// Fills `out` for `count` points, given as X, Z, X, Z and so on. It never calls the terrain.
enum SwardStatus sward_grass_probe(struct SwardGrass *grass,
                                   const double *points,
                                   size_t count,
                                   struct SwardReading *out);

// One of the things that happened in the last update and just before it. Where there are no updates, the same for the
// last advance.
enum SwardStatus sward_grass_state_event(const struct SwardGrass *grass, size_t index, struct SwardStateEvent *out);

// The species that lost the most to an event of the kind `SWARD_STATE_EVENT_CUT`.
enum SwardStatus sward_grass_state_event_species(const struct SwardGrass *grass,
                                                 size_t index,
                                                 struct SwardSpeciesIndex *out);

// The state's counters.
enum SwardStatus sward_grass_state_stats(const struct SwardGrass *grass, struct SwardStateStats *out);

// A hash of the weather and of every tile that a rectangle touches. A replica that has caught up has its server's.
enum SwardStatus sward_grass_digest(const struct SwardGrass *grass,
                                    double min_x,
                                    double min_z,
                                    double max_x,
                                    double max_z,
                                    uint64_t *out);

// The name of a `SwardCommandKind`, for your messages. It is never null, and lasts as long as the library is loaded.
const char *sward_command_name(uint32_t kind);

// Makes a recorder for grass with the conventions of this one, on such a device.
enum SwardStatus sward_recorder_new(const struct SwardGrass *grass,
                                    const struct SwardDevice *device,
                                    const struct SwardRecorderOptions *options,
                                    struct SwardRecorder **out);

// Frees a recorder. Your back end frees what it holds.
void sward_recorder_free(struct SwardRecorder *recorder);

// Takes on a kind of pass, and gives its number. They count from 0. A mistake in its shading is reported here.
enum SwardStatus sward_recorder_add_target(struct SwardRecorder *recorder,
                                           const struct SwardTarget *target,
                                           uint32_t *out);

// Sets up the view with this index in the frame, until you do so again.
enum SwardStatus sward_recorder_set_view(struct SwardRecorder *recorder,
                                         size_t view,
                                         const struct SwardViewSetup *setup);

// Bakes all that the world needs, and records the making of its pipelines for the targets and the views that are set up.
enum SwardStatus sward_recorder_warm_up(struct SwardRecorder *recorder,
                                        const struct SwardGrass *grass);

// Records all of the grass's last update that comes before the draws. Play it outside your passes. To skip a frame,
// do not record it.
enum SwardStatus sward_recorder_record(struct SwardRecorder *recorder, const struct SwardGrass *grass);

// Records the culling of a view whose occluders are late. Play it between them and the view's draws.
enum SwardStatus sward_recorder_record_late_culling(struct SwardRecorder *recorder, size_t view);

// Records the draws of one view. Play them in a pass like that target. A view that was not in the last frame has none.
enum SwardStatus sward_recorder_record_draws(struct SwardRecorder *recorder, size_t view, uint32_t target);

// Gives all the commands that have been recorded since the last call. Carry out every one, in order.
enum SwardStatus sward_recorder_take(struct SwardRecorder *recorder, struct SwardCommands *out);

// Hands over the bytes that a read-back asked for. An answer to any but the last three is passed over.
enum SwardStatus sward_recorder_deliver(struct SwardRecorder *recorder,
                                        uint64_t ticket,
                                        const uint8_t *data,
                                        size_t length);

// Makes the next frame upload everything afresh. Call it if you played commands but the GPU never got them.
enum SwardStatus sward_recorder_forget_uploads(struct SwardRecorder *recorder);

// The bind group that the far field's functions read for a recorded view, or `SWARD_NONE`. Ask again in each frame.
// `sward shaders --materials` writes those functions, for your terrain's own shader.
enum SwardStatus sward_recorder_far_field(const struct SwardRecorder *recorder, size_t view, uint32_t *out);

// The counters of the last frame that was recorded.
enum SwardStatus sward_recorder_stats(const struct SwardRecorder *recorder, struct SwardRenderStats *out);

// The least that Sward draws on: OpenGL ES 3.0, with no compute.
struct SwardDevice sward_default_device(void);

// Bending, and none of what only some targets need.
struct SwardRecorderOptions sward_default_recorder_options(void);

// The usual target with this `SWARD_OUTPUT` and this `SWARD_COLOR`. A wrong number is refused when it is added.
struct SwardTarget sward_default_target(uint32_t output, uint32_t color);

// The setup that every view begins with.
struct SwardViewSetup sward_default_view_setup(void);

// Makes a feed. It sends nothing until it has had a receipt, and no tiles until it has an area.
enum SwardStatus sward_feed_new(struct SwardFeed **out);

// Frees a feed.
void sward_feed_free(struct SwardFeed *feed);

// Sets its budget, its longest datagram, and the seconds for which it gathers changes. The defaults are 32,000, 1,200
// and 0.1.
enum SwardStatus sward_feed_set_options(struct SwardFeed *feed,
                                        size_t bytes_per_second,
                                        size_t datagram_bytes,
                                        double interval);

// Sets the rectangle that the client is sent, of up to 4 km a side. What is nearest its centre goes first. With a
// `min_x` over `max_x`, the client forgets all.
enum SwardStatus sward_feed_set_interest(struct SwardFeed *feed,
                                         double min_x,
                                         double min_z,
                                         double max_x,
                                         double max_z);

// Takes in a client's receipt. On an error nothing has changed.
enum SwardStatus sward_feed_receive(struct SwardFeed *feed, const uint8_t *data, size_t length);

// Says that the server has just done, or refused, what the client predicted, and all that it predicted earlier.
enum SwardStatus sward_feed_confirm(struct SwardFeed *feed, uint64_t prediction);

// Makes the datagrams to send now, `dt` seconds of real time after the last call, and gives their number.
enum SwardStatus sward_feed_update(struct SwardFeed *feed, const struct SwardGrass *grass, double dt, size_t *count);

// One of the last update's datagrams.
enum SwardStatus sward_feed_datagram(const struct SwardFeed *feed, size_t index, struct SwardDatagram *out);

// A feed's counters.
enum SwardStatus sward_feed_stats(const struct SwardFeed *feed, struct SwardFeedStats *out);

// Clears the state, and makes this a replica of whichever server's feed gets its receipts. Strokes are then only
// predicted, and lighting a fire or setting the weather is an error.
enum SwardStatus sward_grass_join(struct SwardGrass *grass);

// Says what a replica has received. Send one to the server's feed ten or more times a second, from the start.
enum SwardStatus sward_grass_receipt(const struct SwardGrass *grass, struct SwardBytes *out);

// Takes in a feed's datagram. A damaged one is refused, and nothing has changed.
enum SwardStatus sward_grass_receive(struct SwardGrass *grass, const uint8_t *data, size_t length);

// Applies a stroke on a replica. It shows until the server has
// confirmed it and its own result has arrived, or for four seconds. A cut calls the terrain on this thread.
enum SwardStatus sward_grass_predict(struct SwardGrass *grass,
                                     const struct SwardStroke *stroke,
                                     struct SwardPrediction *out);

// Sets the most bytes that its saves and packets of changes may unpack to; 512 MiB by default. A larger state is
// neither saved nor taken in, with `SWARD_STATUS_UNSUPPORTED`.
enum SwardStatus sward_grass_set_size_limit(struct SwardGrass *grass, size_t bytes);

// The whole state, as the bytes of a save. It does on this thread what `sward_save_bytes` does.
enum SwardStatus sward_grass_save(const struct SwardGrass *grass, struct SwardBytes *out);

// Replaces the state with a save's. On an error nothing has changed.
enum SwardStatus sward_grass_restore(struct SwardGrass *grass, const uint8_t *data, size_t length);

// Fails with `SWARD_STATUS_INVALID` if its last save or packet was made in another world. The message says how that
// one differs. Such a state is taken in all the same.
enum SwardStatus sward_grass_check_world(const struct SwardGrass *grass);

// Takes the state as it is now, without copying its tiles.
enum SwardStatus sward_grass_take_save(const struct SwardGrass *grass, struct SwardSave **out);

// Compresses a save. If a fire was behind, it calls the terrain on this thread to catch up.
enum SwardStatus sward_save_bytes(struct SwardSave *save, struct SwardBytes *out);

// The same, into a file. A crash or a full disk leaves an earlier file whole.
enum SwardStatus sward_save_write(struct SwardSave *save, const char *path);

// Frees a save, whether or not it was used.
void sward_save_free(struct SwardSave *save);

// The state tiles that changed after `*revision`, for a replica. Start from 0; this moves it on.
enum SwardStatus sward_grass_changes(const struct SwardGrass *grass, uint64_t *revision, struct SwardBytes *out);

// Takes in changes from another grass. A late or repeated packet changes nothing, and one that follows a lost packet
// is refused with `SWARD_STATUS_GAP`.
enum SwardStatus sward_grass_apply_changes(struct SwardGrass *grass, const uint8_t *data, size_t length);

// The light that the grass is drawn in.
enum SwardStatus sward_grass_light(const struct SwardGrass *grass, struct SwardLight *out);

// Changes that light. Nothing regrows, so you can do it in every frame.
enum SwardStatus sward_grass_set_light(struct SwardGrass *grass, const struct SwardLight *light);

// Sets how far around each view the ground takes on the look of the grass, in metres. It is 0 at first.
enum SwardStatus sward_grass_set_far_field(struct SwardGrass *grass, float metres);

// Fills `out` with the world's terrain at `count` points, given as X, Z, X, Z and so on. It calls the terrain on this thread.
enum SwardStatus sward_grass_ground(const struct SwardGrass *grass,
                                    const double *points,
                                    size_t count,
                                    struct SwardGroundSample *out);

// Gives the `most` species that are the most plentiful at each of `count` points, which are given as X, Z, X, Z and so
// on. `out` has room for `count * most`. Ground is surveyed a few updates or advances after it is first asked about.
enum SwardStatus sward_grass_stands(struct SwardGrass *grass,
                                    const double *points,
                                    size_t count,
                                    size_t most,
                                    struct SwardStand *out);

// Fills `out` with the share of each line's end that is hidden from its start: 1 if the ground is in the way, and NaN
// until the ground along it is surveyed.
enum SwardStatus sward_grass_sight(struct SwardGrass *grass, const struct SwardLine *lines, size_t count, float *out);

// Fills `out` with what each ray meets first.
enum SwardStatus sward_grass_raycast(struct SwardGrass *grass,
                                     const struct SwardLine *rays,
                                     size_t count,
                                     struct SwardHit *out);

// Applies a stroke, and gives the clippings of a cut in whole blades. A cut calls the terrain on this thread.
enum SwardStatus sward_grass_apply(struct SwardGrass *grass, const struct SwardStroke *stroke, double *removed);

// Has the same effect on the state, but never calls the terrain. A cut of ground that is not surveyed yet has no events.
enum SwardStatus sward_grass_apply_without_blocking(struct SwardGrass *grass,
                                                    const struct SwardStroke *stroke,
                                                    struct SwardRemoved *out);

// Takes a stroke's effect away under it. Its colour and its amount do not matter.
enum SwardStatus sward_grass_erase(struct SwardGrass *grass, const struct SwardStroke *stroke);

// Lights a fire that spreads at `rate` metres a second, out to `radius`.
enum SwardStatus sward_grass_ignite(struct SwardGrass *grass, double x, double z, float radius, float rate);

// Sets the rain and snow over the whole world, each from 0 to 1.
enum SwardStatus sward_grass_set_weather(struct SwardGrass *grass, float rain, float snow);

// Lets time pass with no frame, blocking while fires run their course.
enum SwardStatus sward_grass_advance(struct SwardGrass *grass, double seconds);

// Sets how many sparks one update may land while fire catches up: from 100, and 20,000 by default.
enum SwardStatus sward_grass_set_fire_budget(struct SwardGrass *grass, size_t sparks);

// Sets the ceiling on the state's memory, as the world's `state.memory_mb` does. With 0 there is none.
enum SwardStatus sward_grass_set_state_memory(struct SwardGrass *grass, double megabytes);

// Starts grass on a copy of the world, with this many worker threads: 0 for none, or below 0 for the default.
enum SwardStatus sward_grass_new(const struct SwardWorld *world, int32_t workers, struct SwardGrass **out);

// Ends the workers and frees the grass.
void sward_grass_free(struct SwardGrass *grass);

// Runs one frame of `dt` seconds. It never blocks.
enum SwardStatus sward_grass_update(struct SwardGrass *grass, double dt, const struct SwardView *views, size_t count);

// As an update, but returns when all around the views is loaded. After `SWARD_STATUS_SOURCE` the rest has
// loaded, and there are events to read.
enum SwardStatus sward_grass_load(struct SwardGrass *grass, const struct SwardView *views, size_t count);

// Regrows a rectangle whose ground has changed, or has failed before.
enum SwardStatus sward_grass_invalidate(struct SwardGrass *grass,
                                        double min_x,
                                        double min_z,
                                        double max_x,
                                        double max_z);

// Switches to a copy of another world. Old blades stay until the new ones arrive, and the state and the conventions
// are kept.
enum SwardStatus sward_grass_set_world(struct SwardGrass *grass, const struct SwardWorld *world);

// The counters of the last update.
enum SwardStatus sward_grass_stats(const struct SwardGrass *grass, struct SwardStats *out);

// One of the last update's changes. Apply them in order.
enum SwardStatus sward_grass_event(const struct SwardGrass *grass, size_t index, struct SwardEvent *out);

// A resident chunk.
enum SwardStatus sward_grass_chunk(const struct SwardGrass *grass, uint64_t chunk, struct SwardChunk *out);

// What a blade of a resident chunk is of, if its two bits hold `index`. In a layer of up to four species with no
// variants, that is simply the species.
enum SwardStatus sward_grass_variety(const struct SwardGrass *grass,
                                     uint64_t chunk,
                                     size_t index,
                                     struct SwardVariety *out);

// Decodes one blade of a resident chunk.
enum SwardStatus sward_grass_blade(const struct SwardGrass *grass,
                                   uint64_t chunk,
                                   size_t index,
                                   struct SwardBlade *out);

// What its layer's colour map gives to each blade of a resident chunk: four bytes of sRGB red, green, blue and amount.
// The pointer is null if the layer has none, and otherwise lasts as the chunk's blades do.
enum SwardStatus sward_grass_map_colors(const struct SwardGrass *grass, uint64_t chunk, const uint8_t **out);

// The length of a view's draw list.
enum SwardStatus sward_grass_draw_count(const struct SwardGrass *grass, size_t view, size_t *out);

// How much a view magnifies: 1, unless its field of view is under 45 degrees. In that view a blade's `cut_off` is this
// many times as far, up to its layer's `max_distance`.
enum SwardStatus sward_grass_zoom(const struct SwardGrass *grass, size_t view, float *out);

// How many times wider than its `width` a view draws a layer's blade at this distance, to make up for those left out.
enum SwardStatus sward_grass_widening(const struct SwardGrass *grass,
                                      size_t view,
                                      size_t layer,
                                      float distance,
                                      float *out);

// One entry of a view's draw list, which runs front to back.
enum SwardStatus sward_grass_draw(const struct SwardGrass *grass, size_t view, size_t index, struct SwardDraw *out);

// Reads a world file, with the images and meshes that it names.
enum SwardStatus sward_world_load(const char *path, struct SwardWorld **out);

// Reads a world from the text of a world file. Paths in it are relative to the working folder.
enum SwardStatus sward_world_parse(const char *toml, struct SwardWorld **out);

// The name of the built-in preset with this index, or null past the last. It lasts as long as the library is loaded.
const char *sward_preset_name(size_t index);

// Makes a flat world of one preset, such as "wheat". To change its keys, parse a world whose layer has `preset = "wheat"`.
enum SwardStatus sward_world_preset(const char *name,
                                    struct SwardWorld **out);

// Replaces the world's terrain with a callback. `release` may be null, and is not called if this fails.
enum SwardStatus sward_world_set_ground(struct SwardWorld *world,
                                        SwardGroundFn sample,
                                        SwardReleaseFn release,
                                        void *user);

// Frees a world. Grass that was made from it lives on.
void sward_world_free(struct SwardWorld *world);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SWARD_H */
