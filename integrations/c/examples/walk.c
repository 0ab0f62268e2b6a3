// Streams grass over a C terrain, cuts and burns it, replicates it, and prints what it found. It is also C++.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sward.h"

#define EXPECT(condition) \
    do { if (!(condition)) { fprintf(stderr, "line %d: %s\n", __LINE__, sward_last_error()); exit(1); } } while (0)
#define TRY(call) EXPECT((call) == SWARD_STATUS_OK)

// A ramp along X, with a hole from Z = 5 on.
static int32_t ramp(void *user, const double *x, const double *z, size_t count, SwardGroundSample *out) {
    double rise = *(const double *)user;
    for (size_t i = 0; i < count; i++) {
        out[i].height = (float)(x[i] * rise);
        out[i].slope[0] = (float)rise;
        out[i].hole = z[i] >= 5.0;
    }
    return SWARD_GROUND_READY;
}

int main(void) {
    SwardWorld *world;
    EXPECT(sward_world_parse("[[layer]]\ndensity = -1", &world) == SWARD_STATUS_INVALID);
    EXPECT(strstr(sward_last_error(), "line 2") && sward_grass_advance(NULL, 1.0) == SWARD_STATUS_INVALID);
    EXPECT(sward_world_preset("weat", &world) == SWARD_STATUS_INVALID && strstr(sward_last_error(), "wheat"));
    EXPECT(!strcmp(sward_preset_name(0), "lawn") && !sward_preset_name(1000));
    TRY(sward_world_preset(sward_preset_name(0), &world));
    sward_world_free(world);
    TRY(sward_world_parse("[[layer]]\ndensity = 16\nmax_distance = 30", &world));
    double *rise = (double *)malloc(sizeof *rise);
    *rise = 0.125;
    TRY(sward_world_set_ground(world, ramp, free, rise));

    SwardGrass *grass, *replica;
    TRY(sward_grass_new(world, 2, &grass));
    TRY(sward_grass_new(world, 0, &replica));
    sward_world_free(world);

    // Looking along -Z, 90° wide, with infinite reversed depth.
    SwardView view = {{0, 2, 0}, {0, 2, 0}, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 0.1f, 0}};
    TRY(sward_grass_load(grass, &view, 1));
    SwardStats stats;
    SwardEvent event;
    TRY(sward_grass_stats(grass, &stats));
    TRY(sward_grass_event(grass, 0, &event));
    EXPECT(event.added && stats.events == stats.resident_chunks);

    float zoom;
    TRY(sward_grass_zoom(grass, 0, &zoom));
    EXPECT(zoom == 1.0f);

    size_t draws;
    uint64_t hash = 0;
    TRY(sward_grass_draw_count(grass, 0, &draws));
    for (size_t i = 0; i < draws; i++) {
        SwardDraw draw;
        SwardChunk chunk;
        SwardBlade blade;
        TRY(sward_grass_draw(grass, 0, i, &draw));
        TRY(sward_grass_chunk(grass, draw.chunk, &chunk));
        for (size_t word = 0; word < 4 * (size_t)draw.count; word++) hash = (hash ^ chunk.blades[word]) * 0x100000001b3u;
        TRY(sward_grass_blade(grass, draw.chunk, 0, &blade));
        double error = blade.position[1] - blade.position[0] * 0.125;
        EXPECT(error > -0.002 && error < 0.002 && blade.position[2] < 5.0);
    }

    SwardStroke stroke = {{0, 0}, {4, 0}, 1.0, SWARD_EFFECT_CUT, 0, 0.5f};
    double removed;
    TRY(sward_grass_apply(grass, &stroke, &removed));
    TRY(sward_grass_ignite(grass, 0, -9, 3, 1));
    TRY(sward_grass_advance(grass, 2.0));

    SwardBytes bytes;
    SwardCondition condition;
    uint64_t revision = 0;
    TRY(sward_grass_changes(grass, &revision, &bytes));
    TRY(sward_grass_apply_changes(replica, bytes.data, bytes.length));
    sward_bytes_free(bytes);
    TRY(sward_grass_condition(replica, 1, -9, &condition));
    EXPECT(condition.burn > 0.9f);
    TRY(sward_grass_save(grass, &bytes));
    EXPECT(sward_grass_restore(replica, bytes.data, bytes.length - 1) == SWARD_STATUS_DAMAGED);
    TRY(sward_grass_restore(replica, bytes.data, bytes.length));
    sward_bytes_free(bytes);

    // Freeing is safe with work in flight.
    view.eye[0] = view.focus[0] = 500;
    TRY(sward_grass_update(grass, 1.0 / 60, &view, 1));
    sward_grass_free(grass);
    sward_grass_free(replica);
    printf("%zu blades, %zu draws, hash %016" PRIx64 ", cut %.0f\n", stats.resident_blades, draws, hash, removed);
    return 0;
}
