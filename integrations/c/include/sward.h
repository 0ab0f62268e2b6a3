// Sward's streaming layer and grass state. Generated: run the tests with SWARD_UPDATE_HEADER=1.
//
// Errors     A function that can fail returns a SwardStatus, and sward_last_error() says why. Outputs are
//            written only on SWARD_STATUS_OK. No panic crosses this boundary.
// Pointers   Null is refused, except for an array of length 0 and by the functions that free. Any other
//            pointer must be valid, aligned, and as long as its count says. Text is UTF-8 and ends in 0.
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
} SwardStatus;

// A world's living grass.
typedef struct SwardGrass SwardGrass;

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
  // From 0 to 1.
  float amount;
} SwardStroke;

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

// A camera.
typedef struct SwardView {
  // Where it is in the world.
  double eye[3];
  // Where distances are measured from: its eye, or for a shadow view the main camera's.
  double focus[3];
  // Its projection times its rotation, with no translation, column by column. Depth runs from 0 to 1.
  float clip_from_eye[16];
} SwardView;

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
  // For each species: the two ends of height, bend, aspect, yaw and offset.
  float codings[4][5][2];
} SwardChunk;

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
  // Its row in the atlas.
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

// The ground at one point.
typedef struct SwardGroundSample {
  // In metres.
  float height;
  // The rise per metre along X and along Z.
  float slope[2];
  // Set it where there is no ground. It starts false.
  bool hole;
} SwardGroundSample;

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

// Applies a stroke, and gives the clippings of a cut in whole blades. A cut calls the terrain on this thread.
enum SwardStatus sward_grass_apply(struct SwardGrass *grass, const struct SwardStroke *stroke, double *removed);

// Lights a fire that spreads at `rate` metres a second, out to `radius`.
enum SwardStatus sward_grass_ignite(struct SwardGrass *grass, double x, double z, float radius, float rate);

// Sets the rain and snow over the whole world, each from 0 to 1.
enum SwardStatus sward_grass_set_weather(struct SwardGrass *grass, float rain, float snow);

// Lets time pass with no frame, blocking while fires run their course.
enum SwardStatus sward_grass_advance(struct SwardGrass *grass, double seconds);

// The state at a point.
enum SwardStatus sward_grass_condition(const struct SwardGrass *grass, double x, double z, struct SwardCondition *out);

// The mean height of what stands at a point. It may call the terrain on this thread.
enum SwardStatus sward_grass_standing_height(struct SwardGrass *grass, double x, double z, float *out);

// The whole state, as the bytes of a save.
enum SwardStatus sward_grass_save(const struct SwardGrass *grass, struct SwardBytes *out);

// Replaces the state with a save's. On an error nothing has changed.
enum SwardStatus sward_grass_restore(struct SwardGrass *grass, const uint8_t *data, size_t length);

// The state tiles that changed after `*revision`, for a replica. Start from 0; this moves it on.
enum SwardStatus sward_grass_changes(const struct SwardGrass *grass, uint64_t *revision, struct SwardBytes *out);

// Takes in changes from another grass, in the order that they were made.
enum SwardStatus sward_grass_apply_changes(struct SwardGrass *grass, const uint8_t *data, size_t length);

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

// Switches to a copy of another world. Old blades stay until the new ones arrive, and the state is kept.
enum SwardStatus sward_grass_set_world(struct SwardGrass *grass, const struct SwardWorld *world);

// The counters of the last update.
enum SwardStatus sward_grass_stats(const struct SwardGrass *grass, struct SwardStats *out);

// One of the last update's changes. Apply them in order.
enum SwardStatus sward_grass_event(const struct SwardGrass *grass, size_t index, struct SwardEvent *out);

// A resident chunk.
enum SwardStatus sward_grass_chunk(const struct SwardGrass *grass, uint64_t chunk, struct SwardChunk *out);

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
