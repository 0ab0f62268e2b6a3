// The back end for OpenGL, with no window. It exits with 1 at the first thing that is wrong.

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GL_GLEXT_PROTOTYPES 1
#include <GL/glcorearb.h>

#include "sward_gl.h"

#define CHECK(condition) \
    do { \
        if (!(condition)) { \
            fprintf(stderr, "line %d: %s\n%s\n", __LINE__, #condition, sward_last_error()); \
            exit(1); \
        } \
    } while (0)
#define TRY(call) CHECK((call) == SWARD_STATUS_OK)

enum { SIZE = 128 };
static const char *WORLD = "[[layer]]\ndensity = 40\nmax_distance = 30\nspecies = [{ head = { size = 0.1 } }, {}]";
static const float NEAREST = 0.1f, FURTHEST = 100.0f;

typedef struct {
    uint8_t pixels[SIZE][SIZE][4];
} Picture;

typedef struct {
    SwardGrass *grass;
    SwardRecorder *recorder;
    SwardGl *gl;
    uint32_t target;
    bool is_z_up;
} Host;

static GLuint attach_texture(GLenum attachment, GLint internal, GLenum channels) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, internal, SIZE, SIZE, 0, channels, GL_FLOAT, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture, 0);
    return texture;
}

// Gives the texture of depth.
static GLuint open_context(void) {
    const EGLint wishes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, NULL, NULL, wishes)));
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, SIZE, SIZE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    attach_texture(GL_COLOR_ATTACHMENT0, GL_RGBA8, GL_RGBA);
    return attach_texture(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT);
}

static void make_player(Host *host, SwardDevice device, const SwardTarget *target) {
    SwardRecorderOptions options = sward_default_recorder_options();
    options.motion_vectors = true;
    TRY(sward_recorder_new(host->grass, &device, &options, &host->recorder));
    TRY(sward_recorder_add_target(host->recorder, target, &host->target));
    host->gl = sward_gl_new();
}

static void free_player(const Host *host) {
    sward_gl_free(host->gl);
    sward_recorder_free(host->recorder);
}

// From this height, level, and along Sward's -Z. With Z up, that is the host's +Y.
static void look(const Host *host, double height) {
    const float depth = (FURTHEST + NEAREST) / (FURTHEST - NEAREST),
                offset = -2 * FURTHEST * NEAREST / (FURTHEST - NEAREST);
    const float y_up[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -depth, -1, 0, 0, offset, 0};
    const float z_up[16] = {1, 0, 0, 0, 0, 0, depth, 1, 0, 1, 0, 0, 0, 0, offset, 0};
    SwardView view;
    memset(&view, 0, sizeof view);
    memcpy(view.clip_from_eye, host->is_z_up ? z_up : y_up, sizeof y_up);
    view.eye[host->is_z_up ? 2 : 1] = view.focus[host->is_z_up ? 2 : 1] = height;
    TRY(sward_grass_load(host->grass, &view, 1));
}

static Host make_host(uint32_t axes, SwardDevice device, SwardTarget target) {
    Host host = {NULL, NULL, NULL, 0, axes == SWARD_AXES_Z_UP_RIGHT_HANDED};
    SwardWorld *world;
    TRY(sward_world_parse(WORLD, &world));
    TRY(sward_world_set_conventions(world, axes, SWARD_CLIP_SPACE_OPENGL));
    TRY(sward_grass_new(world, 1, &host.grass));
    sward_world_free(world);
    const double ahead = host.is_z_up ? 3 : -3;
    const SwardStroke cut = {{1, ahead}, {1, ahead}, 1, SWARD_EFFECT_CUT, 0, 1};
    double removed;
    TRY(sward_grass_apply(host.grass, &cut, &removed));
    look(&host, 1.5);
    make_player(&host, device, &target);
    return host;
}

static void free_host(const Host *host) {
    free_player(host);
    sward_grass_free(host->grass);
}

// Draws over the depth that is there.
static Picture draw(const Host *host) {
    Picture picture;
    TRY(sward_recorder_record(host->recorder, host->grass));
    CHECK(sward_gl_play(host->gl, host->recorder));
    glClear(GL_COLOR_BUFFER_BIT);
    TRY(sward_recorder_record_draws(host->recorder, 0, host->target));
    CHECK(sward_gl_play(host->gl, host->recorder));
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, picture.pixels);
    CHECK(glGetError() == GL_NO_ERROR);
    return picture;
}

// Draws with a wall just before the camera in so many rows from the bottom.
static Picture draw_behind_wall(const Host *host, GLsizei rows) {
    glClearDepth(1);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, SIZE, rows);
    glClearDepth(0);
    glClear(GL_DEPTH_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    return draw(host);
}

static bool are_same(Picture first, Picture second) { return !memcmp(&first, &second, sizeof first); }

// The mean of one channel in the lower half.
static int mean_below(Picture picture, int channel) {
    int sum = 0;
    for (int at = 0; at < SIZE * SIZE / 2; at++) sum += picture.pixels[at / SIZE][at % SIZE][channel];
    return sum / (SIZE * SIZE / 2);
}

static size_t blades_drawn(const Host *host) {
    SwardRenderStats stats;
    // Playing nothing hands over what has been read back.
    glFinish();
    CHECK(sward_gl_play(host->gl, host->recorder));
    TRY(sward_recorder_stats(host->recorder, &stats));
    return stats.blades_drawn;
}

static SwardTarget colour(void) { return sward_default_target(SWARD_OUTPUT_COLOR, SWARD_COLOR_UNORM); }

static void z_up_and_a_new_player_draw_the_same_picture(void) {
    Host y_up = make_host(SWARD_AXES_Y_UP_RIGHT_HANDED, sward_gl_device(), colour());
    Host z_up = make_host(SWARD_AXES_Z_UP_RIGHT_HANDED, sward_gl_device(), colour());
    const Picture expected = draw_behind_wall(&y_up, 0);
    CHECK(mean_below(expected, 1) > 50 && expected.pixels[SIZE - 1][0][1] == 0);
    CHECK(are_same(draw_behind_wall(&z_up, 0), expected));

    // As after a lost context.
    const SwardTarget target = colour();
    free_player(&z_up);
    make_player(&z_up, sward_gl_device(), &target);
    CHECK(are_same(draw_behind_wall(&z_up, 0), expected));
    TRY(sward_recorder_forget_uploads(z_up.recorder));
    CHECK(are_same(draw_behind_wall(&z_up, 0), expected));
    free_host(&y_up);
    free_host(&z_up);
}

static void occluders_hide_only_what_is_behind_them(GLuint depth) {
    Host host = make_host(SWARD_AXES_Y_UP_RIGHT_HANDED, sward_gl_device(), colour());
    // The wall hides the near grass, and leaves a strip of the far.
    const GLsizei rows = SIZE * 5 / 16;
    look(&host, 6);
    const Picture expected = draw_behind_wall(&host, rows);
    const size_t all = blades_drawn(&host);
    const SwardOccluders occluders = {{depth, {SIZE, SIZE}, 1}, {0, 0}, false, false};
    SwardViewSetup setup = sward_default_view_setup();
    setup.occluders = &occluders;
    TRY(sward_recorder_set_view(host.recorder, 0, &setup));
    CHECK(are_same(draw_behind_wall(&host, rows), expected) && mean_below(expected, 1) > 2);
    CHECK(blades_drawn(&host) > 0 && blades_drawn(&host) < all - all / 10);
    free_host(&host);
}

static void motion_runs_down_the_picture_as_the_camera_rises(void) {
    Host host =
        make_host(SWARD_AXES_Y_UP_RIGHT_HANDED, sward_gl_device(), sward_default_target(SWARD_OUTPUT_MOTION, 0));
    CHECK(mean_below(draw_behind_wall(&host, 0), 1) == 0);
    look(&host, 2.0);
    const Picture moved = draw_behind_wall(&host, 0);
    CHECK(mean_below(moved, 1) > 5 && mean_below(moved, 0) == 0);
    free_host(&host);
}

static void bind_tint(void *buffer, uint32_t group, uint32_t binding, uint32_t slot) {
    CHECK(group == 2 && binding == 3);
    glBindBufferBase(GL_UNIFORM_BUFFER, slot, *(GLuint *)buffer);
}

static void a_hosts_shading_is_drawn(void) {
    const float tint[4] = {0, 0, 1, 1};
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_UNIFORM_BUFFER, buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof tint, tint, GL_STATIC_DRAW);
    SwardTarget target = sward_default_target(SWARD_OUTPUT_SHADED, SWARD_COLOR_UNORM);
    target.shading =
        "@group(2) @binding(3) var<uniform> tint: vec4f;\n"
        "struct ShadeOutput { @location(0) color: vec4f }\n"
        "fn shade(surface: SwardSurface) -> ShadeOutput { return ShadeOutput(tint * surface.leaf); }";
    Host host = make_host(SWARD_AXES_Y_UP_RIGHT_HANDED, sward_gl_device(), target);
    sward_gl_set_binder(host.gl, bind_tint, &buffer);
    const Picture blue = draw_behind_wall(&host, 0);
    CHECK(mean_below(blue, 2) > 100 && mean_below(blue, 1) == 0);
    free_host(&host);
}

static void compute_that_the_context_lacks_is_refused_by_name(void) {
    SwardDevice device = sward_gl_device();
    device.has_compute = true;
    device.most_storage_bytes = sward_default_device().most_storage_bytes;
    SwardRecorderOptions options = sward_default_recorder_options();
    SwardDevice with_old_glsl = device;
    device.glsl_version = 430;
    Host host = make_host(SWARD_AXES_Y_UP_RIGHT_HANDED, device, colour());
    CHECK(sward_recorder_new(host.grass, &with_old_glsl, &options, &host.recorder) == SWARD_STATUS_INVALID);
    TRY(sward_recorder_record(host.recorder, host.grass));
    CHECK(!sward_gl_play(host.gl, host.recorder));
    CHECK(strstr(sward_gl_error(host.gl), "the command CreatePipeline cannot be carried out: "));
    free_host(&host);
}

int main(void) {
    GLuint depth = open_context();
    z_up_and_a_new_player_draw_the_same_picture();
    motion_runs_down_the_picture_as_the_camera_rises();
    a_hosts_shading_is_drawn();
    if (sward_gl_device().has_compute) {
        occluders_hide_only_what_is_behind_them(depth);
    } else {
        compute_that_the_context_lacks_is_refused_by_name();
    }
    printf("%s", sward_gl_device().has_compute ? "with compute" : "without");
    return 0;
}
