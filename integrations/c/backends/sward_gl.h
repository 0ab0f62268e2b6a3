// Sward's back end for OpenGL 3.3 and OpenGL ES 3.0. Copy this file and sward_gl.c into your project.
//
// Call it only on the thread that has your context. Give the world SWARD_CLIP_SPACE_OPENGL, and name each of your own
// textures by its name in OpenGL. Draw a target of depth with no colour attached, or with colour masked.
//
// It leaves no program, vertex array or sampler bound, blending off, and depth writes on. It changes the blend function
// and the bindings of buffers and of the first few texture units. It expects the default way of unpacking pixels, and
// calls glGetError after making a buffer or a texture.

#ifndef SWARD_GL_H
#define SWARD_GL_H

#include "sward.h"

#ifdef __cplusplus
extern "C" {
#endif

// All that one recorder has had made.
typedef struct SwardGl SwardGl;

// What the current context can do. It has compute from OpenGL 4.3 and ES 3.1 on; clear `has_compute` to do without.
SwardDevice sward_gl_device(void);

// Gives null if there is no memory.
SwardGl *sward_gl_new(void);

// Frees it, with all that it has made.
void sward_gl_free(SwardGl *gl);

// Takes a recorder's commands and carries them out. Draws go into the framebuffer and the viewport that you have set,
// with your test of depth. It returns false if one fails, and then you need a new recorder and a new back end.
bool sward_gl_play(SwardGl *gl, SwardRecorder *recorder);

// Before a draw, this is called for each resource that your own `shading` declares. Bind yours at `slot`, which is a
// texture unit or a binding point of uniform blocks.
typedef void (*SwardGlBinder)(void *user, uint32_t group, uint32_t binding, uint32_t slot);
void sward_gl_set_binder(SwardGl *gl, SwardGlBinder binder, void *user);

// Which command failed, and why.
const char *sward_gl_error(const SwardGl *gl);

#ifdef __cplusplus
}
#endif

#endif
