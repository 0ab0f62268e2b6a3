#include "engine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The terrain is a grid of so many vertices a side, which are closest at the origin and reach so many metres from it.
enum { GRID = 129, FIGURE_SIDES = 12, FIGURE_RINGS = 6 };
static const double TERRAIN_REACH = 600.0;
// The tangent of half the field of view, and the nearest and furthest depth.
static const float HALF_VIEW = 0.5f, NEAREST = 0.2f, FURTHEST = 1000.0f;
// Half of the width and of the depth that the shadow map covers, in metres.
static const float SHADOW_REACH = 30.0f, SHADOW_DEPTH = 100.0f;
static const float FIGURE_COLOR[3] = {0.5f, 0.06f, 0.04f};

static const char *VERTEX_SHADER =
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal;\n"
    "uniform mat4 clip_from_eye; uniform vec3 offset; out vec3 from_eye; out vec3 facing;\n"
    "void main() { from_eye = position + offset; facing = normal; gl_Position = clip_from_eye * vec4(from_eye, 1.0); }";
static const char *FRAGMENT_SHADER =
    "in vec3 from_eye; in vec3 facing; uniform vec3 albedo, toward_sun, sun, sky; uniform vec4 fog; out vec4 color;\n"
    "void main() {\n"
    "    vec3 lit = albedo * (sky + sun * max(dot(normalize(facing), normalize(toward_sun)), 0.0));\n"
    "    color = vec4(pow(mix(fog.rgb, lit, exp(-fog.a * length(from_eye))), vec3(1.0 / 2.2)), 1.0);\n"
    "}";

static void give_up(const char *reason) {
    fprintf(stderr, "%s\n", reason);
    exit(1);
}

static void add_shader(GLuint program, GLenum type, const char *source, bool is_es) {
    const char *parts[] = {is_es ? "#version 300 es\nprecision highp float;\n" : "#version 330 core\n", source};
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 2, parts, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

Engine engine_open(int width, int height, bool is_es, bool is_visible) {
    Engine engine;
    memset(&engine, 0, sizeof engine);
    if (!glfwInit()) give_up("There is no display.");
    glfwWindowHint(GLFW_CLIENT_API, is_es ? GLFW_OPENGL_ES_API : GLFW_OPENGL_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, is_es ? 0 : 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, is_es ? GLFW_OPENGL_ANY_PROFILE : GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_VISIBLE, is_visible);
    engine.window = glfwCreateWindow(width, height, "Sward on OpenGL", NULL, NULL);
    if (!engine.window) give_up("There is no window with that version of OpenGL.");
    glfwMakeContextCurrent(engine.window);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);

    engine.program = glCreateProgram();
    add_shader(engine.program, GL_VERTEX_SHADER, VERTEX_SHADER, is_es);
    add_shader(engine.program, GL_FRAGMENT_SHADER, FRAGMENT_SHADER, is_es);
    glLinkProgram(engine.program);

    const GLenum no_color = GL_NONE;
    glGenTextures(1, &engine.shadow_map);
    glBindTexture(GL_TEXTURE_2D_ARRAY, engine.shadow_map);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT32F, SHADOW_TEXELS, SHADOW_TEXELS, 1, 0, GL_DEPTH_COMPONENT,
                 GL_FLOAT, NULL);
    glGenFramebuffers(1, &engine.shadow_framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, engine.shadow_framebuffer);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, engine.shadow_map, 0, 0);
    glDrawBuffers(1, &no_color);
    glReadBuffer(GL_NONE);
    return engine;
}

typedef struct {
    float position[3], normal[3];
} Vertex;

// A mesh of rows of vertices. It gives the number of its indices.
static GLsizei upload_grid(GLuint *vertex_array, const Vertex *vertices, int columns, int rows) {
    static GLushort indices[6 * GRID * GRID];
    GLsizei count = 0;
    for (int row = 0; row + 1 < rows; row++) {
        for (int at = row * columns; at + 1 < (row + 1) * columns; at++) {
            const int corners[] = {at, at + columns, at + 1, at + 1, at + columns, at + columns + 1};
            for (int corner = 0; corner < 6; corner++) indices[count++] = (GLushort)corners[corner];
        }
    }
    GLuint buffers[2];
    glGenVertexArrays(1, vertex_array);
    glBindVertexArray(*vertex_array);
    glGenBuffers(2, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, columns * rows * (GLsizeiptr)sizeof *vertices, vertices, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, count * (GLsizeiptr)sizeof *indices, indices, GL_STATIC_DRAW);
    for (GLuint location = 0; location < 2; location++) {
        glVertexAttribPointer(location, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex),
                              (const void *)(location * sizeof(float[3])));
        glEnableVertexAttribArray(location);
    }
    return count;
}

static double grid_line(int index) {
    double share = 2.0 * index / (GRID - 1) - 1.0;
    return share * fabs(share) * TERRAIN_REACH;
}

void engine_build(Engine *engine, const SwardGrass *grass) {
    static double places[GRID * GRID][2];
    static SwardGroundSample ground[GRID * GRID];
    static Vertex vertices[GRID * GRID];
    for (int at = 0; at < GRID * GRID; at++) {
        places[at][0] = grid_line(at % GRID);
        places[at][1] = grid_line(at / GRID);
    }
    if (sward_grass_ground(grass, places[0], GRID * GRID, ground) || sward_grass_light(grass, &engine->light)) {
        give_up(sward_last_error());
    }
    for (int at = 0; at < GRID * GRID; at++) {
        Vertex vertex = {{(float)places[at][0], ground[at].height, (float)places[at][1]},
                         {-ground[at].slope[0], 1, -ground[at].slope[1]}};
        vertices[at] = vertex;
    }
    engine->terrain_indices = upload_grid(&engine->terrain, vertices, GRID, GRID);

    // A skittle, as a radius at each height.
    const float outline[FIGURE_RINGS][2] = {{0.12f, 0},     {0.26f, 1.3f},  {0.06f, 1.5f},
                                            {0.14f, 1.62f}, {0.11f, 1.76f}, {0, 1.8f}};
    for (int at = 0; at < (FIGURE_SIDES + 1) * FIGURE_RINGS; at++) {
        const float *ring = outline[at / (FIGURE_SIDES + 1)];
        float angle = 6.2831853f * (float)(at % (FIGURE_SIDES + 1)) / FIGURE_SIDES;
        Vertex vertex = {{sinf(angle) * ring[0], ring[1], cosf(angle) * ring[0]}, {sinf(angle), 0.3f, cosf(angle)}};
        vertices[at] = vertex;
    }
    engine->figure_indices = upload_grid(&engine->figure, vertices, FIGURE_SIDES + 1, FIGURE_RINGS);
}

static void set_vector(const Engine *engine, const char *name, const float *vector, float scale) {
    glUniform3f(glGetUniformLocation(engine->program, name), vector[0] * scale, vector[1] * scale, vector[2] * scale);
}

static void draw_mesh(const Engine *engine, const SwardView *view, GLuint mesh, GLsizei indices, const double place[3],
                      const float *albedo) {
    const float offset[3] = {(float)(place[0] - view->eye[0]), (float)(place[1] - view->eye[1]),
                             (float)(place[2] - view->eye[2])};
    const SwardLight *light = &engine->light;
    glUseProgram(engine->program);
    glUniformMatrix4fv(glGetUniformLocation(engine->program, "clip_from_eye"), 1, GL_FALSE, view->clip_from_eye);
    glUniform4f(glGetUniformLocation(engine->program, "fog"), light->fog_color[0], light->fog_color[1],
                light->fog_color[2], light->fog_density);
    set_vector(engine, "offset", offset, 1);
    set_vector(engine, "albedo", albedo, 1);
    set_vector(engine, "toward_sun", light->sun_direction, 1);
    set_vector(engine, "sun", light->sun_color, light->sun_intensity * light->exposure);
    set_vector(engine, "sky", light->sky_color, light->sky_intensity * light->exposure);
    glBindVertexArray(mesh);
    glDrawElements(GL_TRIANGLES, indices, GL_UNSIGNED_SHORT, NULL);
}

void engine_begin_shadow_pass(const Engine *engine, const SwardView *sun, const double walker[3]) {
    glBindFramebuffer(GL_FRAMEBUFFER, engine->shadow_framebuffer);
    glViewport(0, 0, SHADOW_TEXELS, SHADOW_TEXELS);
    glClear(GL_DEPTH_BUFFER_BIT);
    draw_mesh(engine, sun, engine->figure, engine->figure_indices, walker, FIGURE_COLOR);
}

void engine_begin_main_pass(const Engine *engine, const SwardView *camera, const double walker[3]) {
    const double origin[3] = {0, 0, 0};
    const float *sky = engine->light.sky_color;
    int width, height;
    glfwGetFramebufferSize(engine->window, &width, &height);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, width, height);
    glClearColor(powf(sky[0], 1 / 2.2f), powf(sky[1], 1 / 2.2f), powf(sky[2], 1 / 2.2f), 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_mesh(engine, camera, engine->figure, engine->figure_indices, walker, FIGURE_COLOR);
    draw_mesh(engine, camera, engine->terrain, engine->terrain_indices, origin, engine->light.soil_color);
}

bool engine_save_picture(const Engine *engine, const char *path) {
    int width, height;
    glfwGetFramebufferSize(engine->window, &width, &height);
    uint8_t *row = (uint8_t *)malloc(4 * (size_t)width);
    FILE *file = row ? fopen(path, "wb") : NULL;
    if (file) fprintf(file, "P6\n%d %d\n255\n", width, height);
    for (int y = height - 1; file && y >= 0; y--) {
        glReadPixels(0, y, width, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
        for (int x = 0; x < width; x++) fwrite(row + 4 * x, 1, 3, file);
    }
    free(row);
    return file && fclose(file) == 0;
}

// A view along a direction. Each of a projection's first three rows is `scales` of one of the view's axes, and `depth`
// is the rest: what is added to Z, what W takes of the distance ahead, and what is added to W.
static SwardView view_along(const double eye[3], const float way[3], const float scales[3], const float depth[3]) {
    float length = sqrtf(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
    float ahead[3] = {way[0] / length, way[1] / length, way[2] / length};
    float level = hypotf(ahead[0], ahead[2]);
    float right[3] = {level > 0 ? -ahead[2] / level : 1, 0, level > 0 ? ahead[0] / level : 0};
    float up[3] = {-right[2] * ahead[1], right[2] * ahead[0] - right[0] * ahead[2], right[0] * ahead[1]};
    SwardView view;
    memset(&view, 0, sizeof view);
    for (int axis = 0; axis < 3; axis++) {
        const float column[4] = {right[axis] * scales[0], up[axis] * scales[1], ahead[axis] * scales[2],
                                 ahead[axis] * depth[1]};
        memcpy(view.clip_from_eye + 4 * axis, column, sizeof column);
        view.eye[axis] = view.focus[axis] = eye[axis];
    }
    view.clip_from_eye[14] = depth[0];
    view.clip_from_eye[15] = depth[2];
    return view;
}

SwardView camera_view(const double eye[3], const double target[3], float aspect) {
    const float way[3] = {(float)(target[0] - eye[0]), (float)(target[1] - eye[1]), (float)(target[2] - eye[2])};
    const float scales[3] = {1 / (HALF_VIEW * aspect), 1 / HALF_VIEW, (FURTHEST + NEAREST) / (FURTHEST - NEAREST)};
    const float depth[3] = {-2 * FURTHEST * NEAREST / (FURTHEST - NEAREST), 1, 0};
    return view_along(eye, way, scales, depth);
}

SwardView sun_view(const double centre[3], const float toward_sun[3], const double focus[3]) {
    const float way[3] = {-toward_sun[0], -toward_sun[1], -toward_sun[2]};
    const float scales[3] = {1 / SHADOW_REACH, 1 / SHADOW_REACH, 1 / SHADOW_DEPTH}, depth[3] = {0, 0, 1};
    SwardView view = view_along(centre, way, scales, depth);
    // So the same plants cast shadows as are seen.
    memcpy(view.focus, focus, sizeof view.focus);
    return view;
}
