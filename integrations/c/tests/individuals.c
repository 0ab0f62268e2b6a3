// Lists, watches, fells and adds trees, with Z up. It prints nothing if all is well.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "expect.h"
#include "sward.h"

static const char *WORLD =
    "[[layer]]\nname = 'trees'\nshape = 'mesh'\ndensity = 0\nindividual = true\n"
    "species = { name = 'oak', form = 'tree', min_height = 4, max_height = 9 }\nplant = { at = [3, -20], height = 8 }";

// The one event that an update gives.
static SwardIndividual only_event(SwardWatch *watch, const SwardGrass *grass, double y) {
    const double place[3] = {0, y, 0};
    SwardIndividuals *events;
    TRY(sward_watch_update(watch, grass, place, 1, &events));
    EXPECT(sward_individuals_count(events) == 1);
    SwardIndividual event = *sward_individuals_data(events);
    sward_individuals_free(events);
    return event;
}

int main(void) {
    SwardWorld *world;
    SwardGrass *grass;
    TRY(sward_world_parse(WORLD, &world));
    TRY(sward_world_set_conventions(world, SWARD_AXES_Z_UP_RIGHT_HANDED, SWARD_CLIP_SPACE_WEBGPU));
    TRY(sward_grass_new(world, 0, &grass));

    SwardIndividuals *list;
    TRY(sward_grass_individuals(grass, 0, 10, 10, 30, &list));
    EXPECT(sward_individuals_count(list) == 1);
    SwardIndividual oak = *sward_individuals_data(list);
    sward_individuals_free(list);
    EXPECT(fabs(oak.position[1] - 20) < 0.01 && oak.up[2] > 0.99f && fabsf(oak.drawn_height - 8) < 0.01f);
    EXPECT(oak.trunk_radius > 0.05f && oak.trunk_radius < 0.6f);

    SwardWatch *watch;
    TRY(sward_watch_new(10, &watch));
    EXPECT(only_event(watch, grass, 15).event == SWARD_INDIVIDUAL_ENTERED);
    TRY(sward_grass_set_fate(grass, oak.id, SWARD_FATE_FELLED));
    SwardIndividual stump = only_event(watch, grass, 15);
    EXPECT(stump.event == SWARD_INDIVIDUAL_CHANGED && stump.fate == SWARD_FATE_FELLED && stump.drawn_height < 0.5f);
    EXPECT(only_event(watch, grass, -50).event == SWARD_INDIVIDUAL_LEFT);

    SwardIndividualId id;
    TRY(sward_grass_add_individual(grass, "trees", NULL, 2, -52, 5, 30, &id));
    SwardIndividual added = only_event(watch, grass, -50);
    EXPECT(added.id.high == id.high && added.id.low == id.low && fabs(added.position[1] + 52) < 0.01);
    EXPECT(fabsf(remainderf(added.yaw - 30, 360)) < 1.5f);
    TRY(sward_grass_set_fate(grass, id, SWARD_FATE_PICKED));
    EXPECT(sward_grass_individual(grass, id, &added) == SWARD_STATUS_INVALID);
    EXPECT(sward_grass_set_fate(grass, oak.id, 9) == SWARD_STATUS_INVALID);
    EXPECT(sward_grass_add_individual(grass, "trees", "elm", 0, 0, NAN, NAN, &id) == SWARD_STATUS_INVALID);

    sward_watch_free(watch);
    sward_grass_free(grass);
    sward_world_free(world);
    return 0;
}
