// A tiny engine on OpenGL that knows nothing of Sward's drawing: a window, a terrain, a figure and a shadow map.

#ifndef ENGINE_H
#define ENGINE_H

#define GL_GLEXT_PROTOTYPES 1
#define GLFW_INCLUDE_GLCOREARB
#include <GLFW/glfw3.h>

#include "sward.h"

enum { SHADOW_TEXELS = 2048 };

typedef struct {
    GLFWwindow *window;
    GLuint program, shadow_map, shadow_framebuffer;
    GLuint terrain, figure;
    GLsizei terrain_indices, figure_indices;
    SwardLight light;
} Engine;

// Opens a window with OpenGL 3.3, or with ES 3.0, or exits. A driver may give a later version.
Engine engine_open(int width, int height, bool is_es, bool is_visible);
// Makes a terrain of the grass's ground, and takes its light.
void engine_build(Engine *engine, const SwardGrass *grass);

// Each of these has the engine's own objects in it, and is then ready for more.
void engine_begin_shadow_pass(const Engine *engine, const SwardView *sun, const double walker[3]);
void engine_begin_main_pass(const Engine *engine, const SwardView *camera, const double walker[3]);

// Writes what has been drawn as a PPM.
bool engine_save_picture(const Engine *engine, const char *path);

SwardView camera_view(const double eye[3], const double target[3], float aspect);
SwardView sun_view(const double centre[3], const float toward_sun[3], const double focus[3]);

#endif
