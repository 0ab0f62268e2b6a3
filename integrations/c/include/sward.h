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

// Grass was cut. The position is where the clippings fall from.
#define SWARD_STATE_EVENT_CUT 0

// Grass caught fire. The position is on the ground.
#define SWARD_STATE_EVENT_BURN 1

// A mark was made to recover early, to keep under the ceiling. The position is the middle of its 8 m tile, with a Y of 0.
#define SWARD_STATE_EVENT_RECOVERED 2

// A kind that this header has no number for.
#define SWARD_STATE_EVENT_OTHER 255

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
  // A packet of changes follows one that never came. Ask for those since `followed_revision`.
  SWARD_STATUS_GAP,
  // The ceiling on the state's memory leaves no room.
  SWARD_STATUS_FULL,
} SwardStatus;

// A server's link to one client. You carry its datagrams, and the client's receipts, by any transport. They may be
// lost, repeated or reordered.
typedef struct SwardFeed SwardFeed;

// A world's living grass.
typedef struct SwardGrass SwardGrass;

// A state as it was at one moment. It does not need its grass any more, and can be used once, on any thread. A
// failure uses it too.
typedef struct SwardSave SwardSave;

// A description of a world's grass.
typedef struct SwardWorld SwardWorld;

// Bytes that Sward made. Free them with `sward_bytes_free`.
typedef struct SwardBytes {
  // The first.
  uint8_t *data;
  // How many.
  size_t length;
} SwardBytes;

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

// A stroke that a replica has predicted.
typedef struct SwardPrediction {
  // Send it to the server with the action, for `sward_feed_confirm`.
  uint64_t number;
  // The clippings of a cut, in whole blades.
  double removed;
} SwardPrediction;

// What a cut took.
typedef struct SwardRemoved {
  // The square metres on which grass was shortened.
  double area;
  // The clippings, counted in whole blades.
  double blades;
  // The square metres that were cut where the ground was not surveyed yet, and so are in neither of the others.
  double uncounted_area;
} SwardRemoved;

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

// The state's counters.
enum SwardStatus sward_grass_state_stats(const struct SwardGrass *grass, struct SwardStateStats *out);

// A hash of the weather and of every tile that a rectangle touches. A replica that has caught up has its server's.
enum SwardStatus sward_grass_digest(const struct SwardGrass *grass,
                                    double min_x,
                                    double min_z,
                                    double max_x,
                                    double max_z,
                                    uint64_t *out);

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
