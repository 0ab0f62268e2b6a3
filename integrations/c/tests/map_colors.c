// Prints the colour that a world's colour map gives to the first blade that is drawn, or "none".

#include <stdio.h>

#include "sward.h"

#define TRY(call) \
    do { if ((call) != SWARD_STATUS_OK) { fprintf(stderr, "%s\n", sward_last_error()); return 1; } } while (0)

int main(int count, char **arguments) {
    SwardWorld *world;
    SwardGrass *grass;
    TRY(sward_world_parse(arguments[count - 1], &world));
    TRY(sward_grass_new(world, 0, &grass));
    SwardView view = {{0, 2, 0}, {0, 2, 0}, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 0.1f, 0}};
    TRY(sward_grass_load(grass, &view, 1));

    SwardDraw draw;
    const uint8_t *colors;
    TRY(sward_grass_draw(grass, 0, 0, &draw));
    TRY(sward_grass_map_colors(grass, draw.chunk, &colors));
    if (colors) printf("%d %d %d %d", colors[0], colors[1], colors[2], colors[3]); else printf("none");
    sward_grass_free(grass);
    sward_world_free(world);
    return 0;
}
