// Sward in an OpenGL engine: a sun with shadows, a walker and a fire. All that Sward asks of the engine is in this
// file.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine.h"
#include "sward_gl.h"

static const char *USAGE =
    "usage: sward_opengl [WORLD.toml] [--size WxH] [--es] [--no-compute] [--no-fire] [--picture FILE.ppm] [--time "
    "FRAMES]\n"
    "The arrow keys steer the walker, F lights a fire ahead of it, and Escape quits.\n"
    "--picture draws one repeatable frame instead. --time then draws so many more, and prints each one's "
    "milliseconds.\n";

// Each view's index in a frame.
enum { CAMERA, SUN, VIEWS };
// In metres, and seconds.
static const double WALKING_SPEED = 2.0, CAMERA_BEHIND = 4.5, CAMERA_HEIGHT = 2.6, FIRE_AHEAD = 9.0, STEP = 0.1;
static const float FAR_FIELD = 600.0f, NEAR_SHADOWS = 20.0f;
// A picture is taken after so many steps, of a fire that was lit so many seconds before them.
enum { PICTURE_STEPS = 8, FIRE_SECONDS = 3 };

#define TRY(call) \
    do { \
        if ((call) != SWARD_STATUS_OK) { \
            fprintf(stderr, "%s\n", sward_last_error()); \
            exit(1); \
        } \
    } while (0)

typedef struct {
    const char *world, *picture;
    int width, height, timed_frames;
    bool is_es, has_compute, has_fire;
} Arguments;

typedef struct {
    Engine engine;
    SwardGrass *grass;
    SwardRecorder *recorder;
    SwardGl *gl;
    uint32_t color, depth, canopy, effects;
    SwardInteractor walker;
    // In radians from +Z toward +X.
    double heading;
} Game;

static void start(Game *game, const Arguments *arguments) {
    SwardWorld *world;
    TRY(arguments->world ? sward_world_load(arguments->world, &world) : sward_world_preset("meadow", &world));
    TRY(sward_world_set_conventions(world, SWARD_AXES_Y_UP_RIGHT_HANDED, SWARD_CLIP_SPACE_OPENGL));
    TRY(sward_grass_new(world, -1, &game->grass));
    sward_world_free(world);
    TRY(sward_grass_set_far_field(game->grass, FAR_FIELD));
    game->engine = engine_open(arguments->width, arguments->height, arguments->is_es, !arguments->picture);
    engine_build(&game->engine, game->grass);

    SwardDevice device = sward_gl_device();
    device.has_compute &= arguments->has_compute;
    SwardRecorderOptions options = sward_default_recorder_options();
    options.canopy = options.effects = true;
    TRY(sward_recorder_new(game->grass, &device, &options, &game->recorder));
    const uint32_t outputs[] = {SWARD_OUTPUT_COLOR, SWARD_OUTPUT_DEPTH, SWARD_OUTPUT_CANOPY, SWARD_OUTPUT_EFFECTS};
    uint32_t *numbers[] = {&game->color, &game->depth, &game->canopy, &game->effects};
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++) {
        SwardTarget target = sward_default_target(outputs[i], SWARD_COLOR_UNORM);
        TRY(sward_recorder_add_target(game->recorder, &target, numbers[i]));
    }
    game->gl = sward_gl_new();
    if (!game->gl) exit(1);

    SwardInteractor walker = {{0, 0, 0}, {0, 0, 0}, SWARD_INTERACTOR_FUNNEL, 0.9f, 0, 1, 0, 0, 0};
    game->walker = walker;
    game->heading = 1.7;
}

// The point that is so far ahead of the walker, and so high above the ground.
static void ahead_of_walker(const Game *game, double metres, double height, double point[3]) {
    const double *from = game->walker.position;
    const double place[2] = {from[0] + sin(game->heading) * metres, from[2] + cos(game->heading) * metres};
    SwardGroundSample ground;
    TRY(sward_grass_ground(game->grass, place, 1, &ground));
    point[0] = place[0];
    point[1] = ground.height + height;
    point[2] = place[1];
}

static void light_fire(const Game *game) {
    double point[3];
    ahead_of_walker(game, FIRE_AHEAD, 0, point);
    TRY(sward_grass_ignite(game->grass, point[0], point[2], 6.0f, 0.8f));
}

static void play(const Game *game) {
    if (sward_gl_play(game->gl, game->recorder)) return;
    fprintf(stderr, "%s\n", sward_gl_error(game->gl));
    exit(1);
}

// Moves the walker on, and tells the grass. If it `waits`, all that is in view has then grown.
static void update(Game *game, double dt, double speed, bool waits, SwardFrameView views[VIEWS]) {
    double eye[3], target[3];
    int width, height;
    glfwGetFramebufferSize(game->engine.window, &width, &height);
    memcpy(game->walker.previous, game->walker.position, sizeof game->walker.previous);
    ahead_of_walker(game, speed * dt, 0, game->walker.position);
    ahead_of_walker(game, -CAMERA_BEHIND, CAMERA_HEIGHT, eye);
    ahead_of_walker(game, CAMERA_BEHIND, 1, target);

    SwardFrameView camera = {
        camera_view(eye, target, (float)width / (float)height), {(uint32_t)width, (uint32_t)height}, 0, false, false};
    SwardFrameView sun = {sun_view(target, game->engine.light.sun_direction, eye), {0, 0}, NEAR_SHADOWS, true, false};
    views[CAMERA] = camera;
    views[SUN] = sun;
    SwardFrame frame = {dt, views, VIEWS, &game->walker, 1, game->walker.position, 1};
    TRY(waits ? sward_grass_load_frame(game->grass, &frame) : sward_grass_update_frame(game->grass, &frame));
}

static void draw(const Game *game, const SwardFrameView views[VIEWS]) {
    SwardShadows shadows = {
        {game->engine.shadow_map, {SHADOW_TEXELS, SHADOW_TEXELS}, 1}, &views[SUN].view, 1, 0, 0.05f, false};
    SwardViewSetup camera = sward_default_view_setup(), sun = sward_default_view_setup();
    camera.shadows = &shadows;
    camera.rows = views[CAMERA].pixels[1];
    sun.receiver = CAMERA;
    TRY(sward_recorder_set_view(game->recorder, CAMERA, &camera));
    TRY(sward_recorder_set_view(game->recorder, SUN, &sun));
    TRY(sward_recorder_record(game->recorder, game->grass));
    play(game);

    engine_begin_shadow_pass(&game->engine, &views[SUN].view, game->walker.position);
    TRY(sward_recorder_record_draws(game->recorder, SUN, game->depth));
    play(game);

    engine_begin_main_pass(&game->engine, &views[CAMERA].view, game->walker.position);
    TRY(sward_recorder_record_draws(game->recorder, CAMERA, game->color));
    TRY(sward_recorder_record_draws(game->recorder, CAMERA, game->canopy));
    TRY(sward_recorder_record_draws(game->recorder, CAMERA, game->effects));
    play(game);
}

static bool is_down(const Game *game, int key) { return glfwGetKey(game->engine.window, key) == GLFW_PRESS; }

static void show_title(const Game *game) {
    char title[128];
    SwardRenderStats stats;
    TRY(sward_recorder_stats(game->recorder, &stats));
    const double *at = game->walker.position;
    snprintf(title, sizeof title, "Sward on OpenGL: %zu blades at %.0f, %.0f, with %zu particles", stats.blades_drawn,
             at[0], at[2], stats.particles);
    glfwSetWindowTitle(game->engine.window, title);
}

static void run_window(Game *game) {
    SwardFrameView views[VIEWS];
    glfwSetInputMode(game->engine.window, GLFW_STICKY_KEYS, GLFW_TRUE);
    update(game, 0, 0, true, views);
    for (double last = glfwGetTime(); !glfwWindowShouldClose(game->engine.window) && !is_down(game, GLFW_KEY_ESCAPE);) {
        double now = glfwGetTime(), dt = fmin(now - last, STEP);
        last = now;
        game->heading += dt * (is_down(game, GLFW_KEY_LEFT) - is_down(game, GLFW_KEY_RIGHT));
        if (is_down(game, GLFW_KEY_F)) light_fire(game);
        update(game, dt, WALKING_SPEED * (is_down(game, GLFW_KEY_UP) - is_down(game, GLFW_KEY_DOWN)), false, views);
        draw(game, views);
        show_title(game);
        glfwSwapBuffers(game->engine.window);
        glfwPollEvents();
    }
}

static bool take_picture(Game *game, const Arguments *arguments) {
    SwardFrameView views[VIEWS];
    for (int step = 0; step < PICTURE_STEPS; step++) {
        update(game, STEP, WALKING_SPEED, true, views);
        draw(game, views);
    }
    bool is_saved = engine_save_picture(&game->engine, arguments->picture);
    for (int frame = 0; frame < arguments->timed_frames; frame++) {
        update(game, STEP, WALKING_SPEED, true, views);
        double before = glfwGetTime();
        draw(game, views);
        glFinish();
        printf("%.3f\n", 1000 * (glfwGetTime() - before));
    }
    if (!is_saved) perror(arguments->picture);
    GLenum error = glGetError();
    if (error) fprintf(stderr, "OpenGL has reported the error 0x%x.\n", error);
    return is_saved && !error;
}

static bool parse(char **words, Arguments *arguments) {
    for (; *words; words++) {
        if (!strcmp(*words, "--es")) {
            arguments->is_es = true;
        } else if (!strcmp(*words, "--no-compute")) {
            arguments->has_compute = false;
        } else if (!strcmp(*words, "--no-fire")) {
            arguments->has_fire = false;
        } else if (!strcmp(*words, "--picture") && words[1]) {
            arguments->picture = *++words;
        } else if (!strcmp(*words, "--time") && words[1]) {
            arguments->timed_frames = atoi(*++words);
        } else if (!strcmp(*words, "--size") && words[1]) {
            if (sscanf(*++words, "%dx%d", &arguments->width, &arguments->height) != 2) return false;
        } else if (**words == '-') {
            return false;
        } else {
            arguments->world = *words;
        }
    }
    return arguments->width > 0 && arguments->height > 0;
}

int main(int count, char **words) {
    Arguments arguments = {NULL, NULL, 1280, 720, 0, false, true, true};
    if (count < 1 || !parse(words + 1, &arguments)) {
        fputs(USAGE, stderr);
        return 2;
    }
    Game game;
    start(&game, &arguments);
    if (arguments.has_fire) {
        light_fire(&game);
        TRY(sward_grass_advance(game.grass, FIRE_SECONDS));
    }
    bool has_worked = true;
    if (arguments.picture) {
        has_worked = take_picture(&game, &arguments);
    } else {
        run_window(&game);
    }
    sward_gl_free(game.gl);
    sward_recorder_free(game.recorder);
    sward_grass_free(game.grass);
    glfwTerminate();
    return !has_worked;
}
