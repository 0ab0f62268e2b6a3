// Sows, lays, looks through and harvests a crop over a lawn, with Z up. It prints nothing if all is well.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "expect.h"
#include "sward.h"

enum { LAWN, WHEAT, MOST_TRIES = 20 };

static const char *WORLD =
    "[[layer]]\nname = 'lawn'\ndensity = 20\nspecies = { min_height = 0.1, max_height = 0.1 }\n"
    "[[layer]]\nname = 'wheat'\ndensity = 100\ngrowth = { seconds = 100, sown = true }\n"
    "species = { min_height = 1, max_height = 1 }";

static void on_wheat(SwardGrass *grass, uint32_t effect, double radius) {
    const char *names[] = {"wheat"};
    SwardStrokeOptions options = {names, 1, {0, 1}, false};
    SwardStroke stroke = {{0, 20}, {0, 20}, radius, effect, 0, 1};
    SwardRemoved removed;
    TRY(sward_grass_apply_with(grass, &stroke, &options, &removed));
}

int main(void) {
    SwardWorld *world;
    SwardGrass *grass;
    TRY(sward_world_parse(WORLD, &world));
    TRY(sward_world_set_conventions(world, SWARD_AXES_Z_UP_RIGHT_HANDED, SWARD_CLIP_SPACE_WEBGPU));
    TRY(sward_grass_new(world, 0, &grass));

    SwardLayerCondition condition;
    TRY(sward_grass_layer_condition(grass, "wheat", 0, 20, &condition));
    EXPECT(condition.maturity == SWARD_MATURITY_BARE);
    on_wheat(grass, SWARD_EFFECT_SOW, 4);
    TRY(sward_grass_advance(grass, 100));
    TRY(sward_grass_layer_condition(grass, "wheat", 0, 20, &condition));
    EXPECT(condition.maturity == SWARD_MATURITY_AGED && fabsf(condition.age - 1) < 0.01f);

    // Through the crop, and over it.
    const SwardLine lines[2] = {{{-6, 20, 0.4}, {6, 20, 0.4}}, {{-6, 20, 2}, {6, 20, 2}}};
    float hidden[2] = {NAN, NAN};
    for (int tries = 0; isnan(hidden[0] + hidden[1]); tries++) {
        EXPECT(tries < MOST_TRIES);
        TRY(sward_grass_advance(grass, 0.01));
        TRY(sward_grass_sight(grass, lines, 2, hidden));
    }
    EXPECT(hidden[0] > 0.9f && hidden[1] == 0);
    SwardHit hits[2];
    TRY(sward_grass_raycast(grass, lines, 2, hits));
    EXPECT(hits[0].kind == SWARD_HIT_PLANTS && hits[0].of.layer == WHEAT && hits[1].kind == SWARD_HIT_NOTHING);
    EXPECT(hits[0].position[0] < -1 && fabs(hits[0].position[1] - 20) < 0.01);

    const double point[2] = {0, 20};
    SwardStand stands[3];
    TRY(sward_grass_stands(grass, point, 1, 3, stands));
    EXPECT(stands[0].of.layer == WHEAT && stands[0].ripeness > 0.99f && stands[0].height > 0.8f);
    EXPECT(stands[1].of.layer == LAWN && isnan(stands[1].age) && stands[2].plants == 0);

    on_wheat(grass, SWARD_EFFECT_LAY, 1);
    TRY(sward_grass_layer_condition(grass, "wheat", 0, 20, &condition));
    EXPECT(condition.lean[1] > 0.95f);
    TRY(sward_grass_layer_condition(grass, "lawn", 0, 20, &condition));
    EXPECT(condition.lean[1] == 0);

    on_wheat(grass, SWARD_EFFECT_HARVEST, 6);
    SwardTaken taken;
    EXPECT(sward_grass_taken_count(grass) == 1);
    TRY(sward_grass_taken(grass, 0, &taken));
    EXPECT(taken.of.layer == WHEAT && taken.ripe > 3500 && taken.ripe < 5100);
    SwardSpeciesIndex cut;
    TRY(sward_grass_advance(grass, 0.01));
    TRY(sward_grass_state_event_species(grass, 0, &cut));
    EXPECT(cut.layer == WHEAT);

    EXPECT(isnan(sward_grass_season(grass)));
    TRY(sward_grass_set_season(grass, 2.5f));
    EXPECT(sward_grass_season(grass) == 0.5f);
    EXPECT(sward_grass_layer_condition(grass, "oats", 0, 0, &condition) == SWARD_STATUS_INVALID);
    EXPECT(sward_grass_sight(grass, lines, 2, NULL) == SWARD_STATUS_INVALID);

    sward_grass_free(grass);
    sward_world_free(world);
    return 0;
}
