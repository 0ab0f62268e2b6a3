// Plays Sward's commands on OpenGL 3.3 or OpenGL ES 3.0, and culls with compute where the context has it.
//
// Define SWARD_GL_HEADER as the header of your own loader, such as <glad/gl.h> or <GLES3/gl3.h>.

#include "sward_gl.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef SWARD_GL_HEADER
#include SWARD_GL_HEADER
#else
#define GL_GLEXT_PROTOTYPES 1
#include <GL/glcorearb.h>
#endif

enum {
    // In one bind group, in one pipeline, and in one vertex.
    MOST_RESOURCES = 12,
    MOST_BINDINGS = 48,
    MOST_ATTRIBUTES = 16,
    // One for each combination of the SWARD_SAMPLER bits.
    SAMPLERS = 16,
};

typedef struct {
    GLuint name;
    GLenum target;
    GLsizeiptr size;
} Buffer;

typedef struct {
    GLuint name;
    GLenum target;
    SwardCreateTexture description;
} Texture;

typedef struct {
    SwardResource resources[MOST_RESOURCES];
    size_t count;
} BindGroup;

typedef struct {
    GLuint program;
    // Its pointers are not kept.
    SwardCreatePipeline description;
    SwardShaderBinding bindings[MOST_BINDINGS];
    size_t binding_count;
    SwardAttribute attributes[MOST_ATTRIBUTES];
} Pipeline;

// An array that grows, for things that are known by their number.
typedef struct {
    void *items;
    size_t count;
} Table;

struct SwardGl {
    Table buffers, textures, bind_groups, pipelines;
    GLuint samplers[SAMPLERS];
    // For a texture that is only loaded from, which would be incomplete with a filter.
    GLuint unfiltered;
    GLuint vertex_array, draw_framebuffer, read_framebuffer;
    uint32_t used_units;
    bool has_compute;
    SwardGlBinder binder;
    void *binder_user;
    // What the host had set when a pass of Sward's own began.
    struct {
        GLint draw_framebuffer, read_framebuffer, viewport[4];
        GLboolean color_mask[4], has_scissor;
    } host;
    // The one read-back that is on its way.
    struct {
        GLuint buffer;
        GLsync fence;
        uint64_t ticket, size;
    } reading;
    char reason[1024], error[1100];
};

#define AT(table, Type, id) ((Type *)(table).items + (id))
#define MAKE_ROOM(table, Type, id) ((Type *)make_room(&(table), sizeof(Type), (id)))

// Gives a zeroed item with this number, or null if there is no memory.
static void *make_room(Table *table, size_t item_size, uint32_t id) {
    if (id >= table->count) {
        size_t count = 2 * (size_t)id + 1;
        char *items = (char *)realloc(table->items, count * item_size);
        if (!items) return NULL;
        memset(items + table->count * item_size, 0, (count - table->count) * item_size);
        table->items = items;
        table->count = count;
    }
    return memset((char *)table->items + id * item_size, 0, item_size);
}

static bool fail(SwardGl *gl, const char *reason) {
    snprintf(gl->reason, sizeof gl->reason, "%s", reason);
    return false;
}

static GLint integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

static void set_enabled(GLenum capability, bool is_enabled) {
    if (is_enabled) {
        glEnable(capability);
    } else {
        glDisable(capability);
    }
}

SwardDevice sward_gl_device(void) {
    bool is_es = strstr((const char *)glGetString(GL_VERSION), "OpenGL ES") != NULL;
    GLint version = 100 * integer(GL_MAJOR_VERSION) + 10 * integer(GL_MINOR_VERSION);
    SwardDevice device = sward_default_device();
    device.language = is_es ? SWARD_LANGUAGE_GLSL_ES : SWARD_LANGUAGE_GLSL;
    device.glsl_version = (uint32_t)version;
    device.most_texels = (uint32_t)integer(GL_MAX_TEXTURE_SIZE);
#ifdef GL_COMPUTE_SHADER
    device.has_compute = version >= (is_es ? 310 : 430);
    GLint64 storage_bytes = 0;
    if (device.has_compute) glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &storage_bytes);
    device.most_storage_bytes = (uint64_t)storage_bytes;
#endif
    return device;
}

// Buffers.

static bool create_buffer(SwardGl *gl, const SwardCreateBuffer *command) {
    Buffer *buffer = MAKE_ROOM(gl->buffers, Buffer, command->id);
    if (!buffer) return fail(gl, "there is no memory");
    // WebGL never lets a buffer of indices be bound as anything else.
    buffer->target = command->usage & SWARD_BUFFER_INDEX ? GL_ELEMENT_ARRAY_BUFFER : GL_COPY_WRITE_BUFFER;
    buffer->size = (GLsizeiptr)command->size;
    glGenBuffers(1, &buffer->name);
    glBindBuffer(buffer->target, buffer->name);
    glBufferData(buffer->target, buffer->size, NULL,
                 command->usage & SWARD_BUFFER_INDEX ? GL_STATIC_DRAW : GL_DYNAMIC_DRAW);
    return true;
}

static bool write_buffer(SwardGl *gl, const SwardWriteBuffer *command) {
    const Buffer *buffer = AT(gl->buffers, Buffer, command->id);
    glBindBuffer(buffer->target, buffer->name);
    glBufferSubData(buffer->target, (GLintptr)command->offset, (GLsizeiptr)command->length, command->data);
    return true;
}

// Textures.

typedef struct {
    GLenum internal, channels, type;
    size_t bytes;
} Format;

// By SwardFormat.
static const Format FORMATS[] = {
    {0, 0, 0, 0},
    {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 4},
    {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, 4},
    {GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT, 8},
    {GL_RG32F, GL_RG, GL_FLOAT, 8},
    {GL_RG32UI, GL_RG_INTEGER, GL_UNSIGNED_INT, 8},
    {GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, 16},
    {GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT, 4},
};

static void attach(GLenum framebuffer, const Texture *texture, uint32_t layer) {
    if (texture->target == GL_TEXTURE_2D_ARRAY) {
        glFramebufferTextureLayer(framebuffer, GL_COLOR_ATTACHMENT0, texture->name, 0, (GLint)layer);
    } else {
        glFramebufferTexture2D(framebuffer, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture->name, 0);
    }
}

static bool begin_pass(SwardGl *gl, const SwardBeginPass *command) {
    static const GLuint no_integers[4] = {0};
    static const GLfloat no_floats[4] = {0};
    const Texture *texture = AT(gl->textures, Texture, command->id);
    gl->host.draw_framebuffer = integer(GL_DRAW_FRAMEBUFFER_BINDING);
    gl->host.read_framebuffer = integer(GL_READ_FRAMEBUFFER_BINDING);
    gl->host.has_scissor = glIsEnabled(GL_SCISSOR_TEST);
    glGetIntegerv(GL_VIEWPORT, gl->host.viewport);
    glGetBooleanv(GL_COLOR_WRITEMASK, gl->host.color_mask);

    // With no depth attached, the host's test of depth does nothing.
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, gl->draw_framebuffer);
    attach(GL_DRAW_FRAMEBUFFER, texture, command->layer);
    if (glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)gl->host.draw_framebuffer);
        return fail(gl, "this context cannot draw into its format; bending needs EXT_color_buffer_half_float");
    }
    glViewport(0, 0, (GLsizei)texture->description.size[0], (GLsizei)texture->description.size[1]);
    glDisable(GL_SCISSOR_TEST);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    if (command->clears && FORMATS[texture->description.format].type == GL_UNSIGNED_INT) {
        glClearBufferuiv(GL_COLOR, 0, no_integers);
    } else if (command->clears) {
        glClearBufferfv(GL_COLOR, 0, no_floats);
    }
    return true;
}

static bool end_pass(SwardGl *gl) {
    const GLboolean *mask = gl->host.color_mask;
    // A texture that stays attached could not be freed.
    glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)gl->host.draw_framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)gl->host.read_framebuffer);
    glViewport(gl->host.viewport[0], gl->host.viewport[1], gl->host.viewport[2], gl->host.viewport[3]);
    glColorMask(mask[0], mask[1], mask[2], mask[3]);
    set_enabled(GL_SCISSOR_TEST, gl->host.has_scissor);
    return true;
}

// Makes each mip level of the texture that is bound, from these texels if there are any.
static void allocate_levels(const Texture *texture, const void *texels) {
    const SwardCreateTexture *description = &texture->description;
    Format format = FORMATS[description->format];
    GLsizei width = (GLsizei)description->size[0], height = (GLsizei)description->size[1];
#ifdef GL_COMPUTE_SHADER
    // ES lets a compute shader write only to this kind.
    if (description->usage & SWARD_TEXTURE_STORAGE) {
        glTexStorage2D(GL_TEXTURE_2D, 1, format.internal, width, height);
        return;
    }
#endif
    glTexParameteri(texture->target, GL_TEXTURE_MAX_LEVEL, (GLint)description->mip_levels - 1);
    for (GLint level = 0; level < (GLint)description->mip_levels; level++) {
        GLint internal = (GLint)format.internal;
        if (description->layers) {
            GLsizei layers = (GLsizei)description->layers;
            glTexImage3D(texture->target, level, internal, width, height, layers, 0, format.channels, format.type,
                         texels);
        } else {
            glTexImage2D(texture->target, level, internal, width, height, 0, format.channels, format.type, texels);
        }
        width = width > 1 ? width / 2 : 1;
        height = height > 1 ? height / 2 : 1;
    }
}

static bool create_texture(SwardGl *gl, const SwardCreateTexture *command) {
    if (command->format >= sizeof FORMATS / sizeof *FORMATS) return fail(gl, "its format is unknown");
    Texture *texture = MAKE_ROOM(gl->textures, Texture, command->id);
    if (!texture) return fail(gl, "there is no memory");
    texture->description = *command;
    texture->target = command->layers ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D;
    glGenTextures(1, &texture->name);
    glBindTexture(texture->target, texture->name);
    glTexParameteri(texture->target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(texture->target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);

    // A new texture has to be all zeros. The large ones are of integers, which the GPU can clear by itself.
    uint32_t layers = command->layers ? command->layers : 1;
    if (FORMATS[command->format].type == GL_UNSIGNED_INT) {
        allocate_levels(texture, NULL);
        for (SwardBeginPass pass = {command->id, 0, true}; pass.layer < layers; pass.layer++) {
            if (!begin_pass(gl, &pass)) return false;
            end_pass(gl);
        }
        return true;
    }
    void *zeros = calloc((size_t)command->size[0] * command->size[1] * layers, FORMATS[command->format].bytes);
    if (!zeros) return fail(gl, "there is no memory");
    allocate_levels(texture, zeros);
    free(zeros);
    return true;
}

static bool write_texture(SwardGl *gl, const SwardWriteTexture *command) {
    const Texture *texture = AT(gl->textures, Texture, command->id);
    Format format = FORMATS[texture->description.format];
    GLint level = (GLint)command->mip_level, x = (GLint)command->origin[0], y = (GLint)command->origin[1];
    GLsizei width = (GLsizei)command->size[0], height = (GLsizei)command->size[1];
    glBindTexture(texture->target, texture->name);
    if (texture->target == GL_TEXTURE_2D_ARRAY) {
        GLint layer = (GLint)command->origin[2];
        glTexSubImage3D(texture->target, level, x, y, layer, width, height, 1, format.channels, format.type,
                        command->data);
    } else {
        glTexSubImage2D(texture->target, level, x, y, width, height, format.channels, format.type, command->data);
    }
    return true;
}

static bool copy_texture(SwardGl *gl, const SwardCopyTexture *command) {
    GLint width = (GLint)command->size[0], height = (GLint)command->size[1];
    SwardBeginPass pass = {command->to, 0, false};
    if (!begin_pass(gl, &pass)) return false;
    glBindFramebuffer(GL_READ_FRAMEBUFFER, gl->read_framebuffer);
    attach(GL_READ_FRAMEBUFFER, AT(gl->textures, Texture, command->from), 0);
    glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
    return end_pass(gl);
}

// Pipelines.

static bool add_shader(SwardGl *gl, GLuint program, GLenum type, const char *code) {
    GLint is_compiled = GL_FALSE;
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &code, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &is_compiled);
    if (!is_compiled) glGetShaderInfoLog(shader, sizeof gl->reason, NULL, gl->reason);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return is_compiled;
}

static bool link_program(SwardGl *gl, GLuint program, const SwardCreatePipeline *command) {
    for (const SwardShader *shader = command->shaders; shader < command->shaders + command->shader_count; shader++) {
        GLenum type = shader->stage == SWARD_STAGE_VERTEX ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER;
        if (shader->stage == SWARD_STAGE_COMPUTE && !gl->has_compute)
            return fail(gl, "this context has no compute shaders");
#ifdef GL_COMPUTE_SHADER
        if (shader->stage == SWARD_STAGE_COMPUTE) type = GL_COMPUTE_SHADER;
#endif
        if (!add_shader(gl, program, type, shader->code)) return false;
    }
    // ES has no program without a fragment stage. This one has the vertex stage's line of version.
    if (command->shader_count == 1 && command->shaders->stage == SWARD_STAGE_VERTEX) {
        char empty[64];
        const char *vertex = command->shaders->code;
        snprintf(empty, sizeof empty, "%.*s\nvoid main() {}", (int)strcspn(vertex, "\n"), vertex);
        if (!add_shader(gl, program, GL_FRAGMENT_SHADER, empty)) return false;
    }
    GLint is_linked = GL_FALSE;
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (!is_linked) glGetProgramInfoLog(program, sizeof gl->reason, NULL, gl->reason);
    return is_linked;
}

static bool is_texture(SwardBindingKind kind) {
    return kind >= SWARD_BINDING_KIND_COLOR_TEXTURE && kind <= SWARD_BINDING_KIND_DEPTH_TEXTURE;
}

static bool create_pipeline(SwardGl *gl, const SwardCreatePipeline *command) {
    Pipeline *pipeline = MAKE_ROOM(gl->pipelines, Pipeline, command->id);
    if (!pipeline) return fail(gl, "there is no memory");
    if (command->is_multiview || command->varying_count) return fail(gl, "this back end has no multiview or materials");
    if (command->attribute_count > MOST_ATTRIBUTES) return fail(gl, "it has too many attributes");
    pipeline->description = *command;
    memcpy(pipeline->attributes, command->attributes, command->attribute_count * sizeof *command->attributes);
    pipeline->program = glCreateProgram();
    if (!link_program(gl, pipeline->program, command)) return false;

    // Before GLSL 4.20 and ES 3.10, a shader cannot say its own slots.
    glUseProgram(pipeline->program);
    for (const SwardShader *shader = command->shaders; shader < command->shaders + command->shader_count; shader++) {
        for (const SwardShaderBinding *bound = shader->bindings; bound < shader->bindings + shader->binding_count;
             bound++) {
            if (pipeline->binding_count == MOST_BINDINGS) return fail(gl, "it has too many bindings");
            pipeline->bindings[pipeline->binding_count++] = *bound;
            if (is_texture(bound->entry.kind)) {
                glUniform1i(glGetUniformLocation(pipeline->program, bound->name), (GLint)bound->slot);
            } else if (bound->entry.kind == SWARD_BINDING_KIND_UNIFORM) {
                GLuint block = glGetUniformBlockIndex(pipeline->program, bound->name);
                if (block != GL_INVALID_INDEX) glUniformBlockBinding(pipeline->program, block, bound->slot);
            }
        }
    }
    return true;
}

// Bind groups.

static bool create_bind_group(SwardGl *gl, const SwardCreateBindGroup *command) {
    BindGroup *group = MAKE_ROOM(gl->bind_groups, BindGroup, command->id);
    if (!group) return fail(gl, "there is no memory");
    if (command->layout.entry_count > MOST_RESOURCES) return fail(gl, "it has too many resources");
    group->count = command->layout.entry_count;
    memcpy(group->resources, command->resources, group->count * sizeof *command->resources);
    return true;
}

static GLuint make_sampler(uint32_t bits, GLint filter) {
    GLint wrap = bits & SWARD_SAMPLER_REPEATS ? GL_REPEAT : GL_CLAMP_TO_EDGE;
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, filter);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER,
                        bits & SWARD_SAMPLER_BLENDS_MIP_LEVELS ? GL_LINEAR_MIPMAP_LINEAR : filter);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, wrap);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, wrap);
    if (bits & (SWARD_SAMPLER_LESS_EQUAL | SWARD_SAMPLER_GREATER_EQUAL)) {
        glSamplerParameteri(sampler, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
        glSamplerParameteri(sampler, GL_TEXTURE_COMPARE_FUNC, bits & SWARD_SAMPLER_LESS_EQUAL ? GL_LEQUAL : GL_GEQUAL);
    }
    return sampler;
}

// The resource that a command's bind groups have at one place, which a pipeline of that command is known to use.
static const SwardResource *find(const SwardGl *gl, const Pipeline *pipeline, const uint32_t *groups,
                                 const uint32_t place[2]) {
    const BindGroup *group = AT(gl->bind_groups, BindGroup, groups[place[0] != pipeline->description.groups[0]]);
    const SwardResource *resource = group->resources;
    while (resource->binding != place[1]) resource++;
    return resource;
}

static void bind_texture(SwardGl *gl, const SwardShaderBinding *bound, const SwardResource *resource, GLuint sampler) {
    GLenum target = bound->entry.is_array ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D;
#ifdef GL_TEXTURE_2D_MULTISAMPLE
    if (bound->entry.is_multisampled) target = GL_TEXTURE_2D_MULTISAMPLE;
#endif
    bool is_hosts = resource->kind == SWARD_RESOURCE_KIND_HOST_TEXTURE;
    glActiveTexture(GL_TEXTURE0 + bound->slot);
    glBindTexture(target, is_hosts ? (GLuint)resource->host_texture.id : AT(gl->textures, Texture, resource->id)->name);
    glBindSampler(bound->slot, sampler);
    if (bound->slot >= gl->used_units) gl->used_units = bound->slot + 1;
}

static const Pipeline *use_pipeline(SwardGl *gl, uint32_t id, const uint32_t *groups) {
    const Pipeline *pipeline = AT(gl->pipelines, Pipeline, id);
    glUseProgram(pipeline->program);
    for (const SwardShaderBinding *bound = pipeline->bindings; bound < pipeline->bindings + pipeline->binding_count;
         bound++) {
        if (bound->group != pipeline->description.groups[0] && bound->group != pipeline->description.groups[1]) {
            if (gl->binder) gl->binder(gl->binder_user, bound->group, bound->entry.binding, bound->slot);
            continue;
        }
        const uint32_t place[2] = {bound->group, bound->entry.binding};
        const SwardResource *resource = find(gl, pipeline, groups, place);
        GLenum target = GL_UNIFORM_BUFFER;
        if (is_texture(bound->entry.kind)) {
            GLuint sampler =
                bound->is_sampled ? gl->samplers[find(gl, pipeline, groups, bound->sampler)->id] : gl->unfiltered;
            bind_texture(gl, bound, resource, sampler);
            continue;
        }
#ifdef GL_COMPUTE_SHADER
        if (bound->entry.kind == SWARD_BINDING_KIND_STORAGE_TEXTURE) {
            GLuint name = AT(gl->textures, Texture, resource->id)->name;
            glBindImageTexture(bound->slot, name, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA32UI);
            continue;
        }
        if (bound->entry.kind != SWARD_BINDING_KIND_UNIFORM) target = GL_SHADER_STORAGE_BUFFER;
#endif
        GLuint name = AT(gl->buffers, Buffer, resource->id)->name;
        glBindBufferRange(target, bound->slot, name, (GLintptr)resource->offset, (GLsizeiptr)resource->size);
    }
    return pipeline;
}

// Draws.

static void set_blend(SwardBlend blend) {
    set_enabled(GL_BLEND, blend != SWARD_BLEND_REPLACE);
    glBlendEquation(blend == SWARD_BLEND_GREATEST ? GL_MAX : GL_FUNC_ADD);
    glBlendFuncSeparate(GL_ONE, blend == SWARD_BLEND_KEEP_OPAQUE ? GL_ZERO : GL_ONE_MINUS_SRC_ALPHA, GL_ONE,
                        GL_ONE_MINUS_SRC_ALPHA);
}

static bool draw(SwardGl *gl, const SwardDrawCall *call) {
    const Pipeline *pipeline = use_pipeline(gl, call->pipeline, call->bind_groups);
    const SwardAttribute *attributes_end = pipeline->attributes + pipeline->description.attribute_count;
    set_blend(pipeline->description.blend);
    set_enabled(GL_SAMPLE_ALPHA_TO_COVERAGE, pipeline->description.alpha_to_coverage);
    glDepthMask(pipeline->description.writes_depth);
    for (const SwardAttribute *attribute = pipeline->attributes; attribute < attributes_end; attribute++) {
        const void *start = (const void *)(uintptr_t)(call->vertex_offsets[attribute->buffer] + attribute->offset);
        glBindBuffer(GL_ARRAY_BUFFER, AT(gl->buffers, Buffer, call->vertex_buffers[attribute->buffer])->name);
        glVertexAttribPointer(attribute->location, (GLint)attribute->floats, GL_FLOAT, GL_FALSE,
                              (GLsizei)attribute->stride, start);
        glVertexAttribDivisor(attribute->location, attribute->is_per_instance);
        glEnableVertexAttribArray(attribute->location);
    }

    GLenum index_type = call->index_bytes == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT;
    if (call->indices != SWARD_NONE)
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, AT(gl->buffers, Buffer, call->indices)->name);
    if (call->indices == SWARD_NONE) {
        glDrawArraysInstanced(GL_TRIANGLES, 0, (GLsizei)call->count, (GLsizei)call->instances);
#ifdef GL_COMPUTE_SHADER
    } else if (call->indirect != SWARD_NONE) {
        glBindBuffer(GL_DRAW_INDIRECT_BUFFER, AT(gl->buffers, Buffer, call->indirect)->name);
        glDrawElementsIndirect(GL_TRIANGLES, index_type, (const void *)(uintptr_t)call->indirect_offset);
#endif
    } else {
        glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)call->count, index_type, NULL, (GLsizei)call->instances);
    }

    for (const SwardAttribute *attribute = pipeline->attributes; attribute < attributes_end; attribute++) {
        glDisableVertexAttribArray(attribute->location);
    }
    return true;
}

// Compute.

#ifdef GL_COMPUTE_SHADER
static bool clear_buffer(SwardGl *gl, uint32_t id) {
    static const uint8_t zeros[4096] = {0};
    size_t size = (size_t)AT(gl->buffers, Buffer, id)->size;
    for (SwardWriteBuffer part = {id, 0, zeros, 0}; part.offset < size; part.offset += sizeof zeros) {
        part.length = size - part.offset < sizeof zeros ? size - part.offset : sizeof zeros;
        write_buffer(gl, &part);
    }
    return true;
}

static bool dispatch(SwardGl *gl, const SwardDispatch *command) {
    use_pipeline(gl, command->pipeline, command->bind_groups);
    if (command->indirect == SWARD_NONE) {
        glDispatchCompute(command->workgroups[0], command->workgroups[1], 1);
    } else {
        glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, AT(gl->buffers, Buffer, command->indirect)->name);
        glDispatchComputeIndirect(0);
    }
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    return true;
}

static bool read_back(SwardGl *gl, const SwardReadBack *command) {
    if (gl->reading.fence) return true;
    glBindBuffer(GL_COPY_WRITE_BUFFER, gl->reading.buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, (GLsizeiptr)command->size, NULL, GL_STREAM_READ);
    GLintptr start = 0;
    for (const SwardReadPart *part = command->parts; part < command->parts + command->part_count; part++) {
        glBindBuffer(GL_COPY_READ_BUFFER, AT(gl->buffers, Buffer, part->id)->name);
        glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, start, (GLsizeiptr)part->size);
        start += (GLintptr)part->size;
    }
    gl->reading.fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl->reading.ticket = command->ticket;
    gl->reading.size = command->size;
    return true;
}

static void deliver_if_read(SwardGl *gl, SwardRecorder *recorder) {
    if (!gl->reading.fence || glClientWaitSync(gl->reading.fence, 0, 0) == GL_TIMEOUT_EXPIRED) return;
    glDeleteSync(gl->reading.fence);
    gl->reading.fence = NULL;
    glBindBuffer(GL_COPY_READ_BUFFER, gl->reading.buffer);
    const void *bytes = glMapBufferRange(GL_COPY_READ_BUFFER, 0, (GLsizeiptr)gl->reading.size, GL_MAP_READ_BIT);
    if (!bytes) return;
    sward_recorder_deliver(recorder, gl->reading.ticket, (const uint8_t *)bytes, (size_t)gl->reading.size);
    glUnmapBuffer(GL_COPY_READ_BUFFER);
}
#endif

// The list.

static bool free_buffer(SwardGl *gl, size_t id) {
    glDeleteBuffers(1, &AT(gl->buffers, Buffer, id)->name);
    AT(gl->buffers, Buffer, id)->name = 0;
    return true;
}

static bool free_texture(SwardGl *gl, size_t id) {
    glDeleteTextures(1, &AT(gl->textures, Texture, id)->name);
    AT(gl->textures, Texture, id)->name = 0;
    return true;
}

static bool carry_out(SwardGl *gl, const SwardCommand *command) {
    const SwardOperands *with = &command->with;
    switch (command->kind) {
        case SWARD_COMMAND_KIND_CREATE_BUFFER: return create_buffer(gl, &with->create_buffer);
        case SWARD_COMMAND_KIND_CREATE_TEXTURE: return create_texture(gl, &with->create_texture);
        case SWARD_COMMAND_KIND_CREATE_BIND_GROUP: return create_bind_group(gl, &with->create_bind_group);
        case SWARD_COMMAND_KIND_CREATE_PIPELINE: return create_pipeline(gl, with->create_pipeline);
        case SWARD_COMMAND_KIND_WRITE_BUFFER: return write_buffer(gl, &with->write_buffer);
        case SWARD_COMMAND_KIND_WRITE_TEXTURE: return write_texture(gl, &with->write_texture);
        case SWARD_COMMAND_KIND_COPY_TEXTURE: return copy_texture(gl, &with->copy_texture);
        case SWARD_COMMAND_KIND_BEGIN_PASS: return begin_pass(gl, &with->begin_pass);
        case SWARD_COMMAND_KIND_DRAW: return draw(gl, &with->draw);
        case SWARD_COMMAND_KIND_END_PASS: return end_pass(gl);
        case SWARD_COMMAND_KIND_FREE_BUFFER: return free_buffer(gl, with->id);
        case SWARD_COMMAND_KIND_FREE_TEXTURE: return free_texture(gl, with->id);
        case SWARD_COMMAND_KIND_FREE_BIND_GROUP: return true;
#ifdef GL_COMPUTE_SHADER
        case SWARD_COMMAND_KIND_CLEAR_BUFFER: return clear_buffer(gl, with->id);
        case SWARD_COMMAND_KIND_DISPATCH: return dispatch(gl, &with->dispatch);
        case SWARD_COMMAND_KIND_READ_BACK: return read_back(gl, &with->read_back);
#endif
        default: return fail(gl, "this back end does not know it");
    }
}

// Asking OpenGL for its errors can stall it, so that is done only after a command that may run out of memory.
static bool has_no_error(SwardGl *gl, SwardCommandKind kind) {
    GLenum error =
        kind == SWARD_COMMAND_KIND_CREATE_BUFFER || kind == SWARD_COMMAND_KIND_CREATE_TEXTURE ? glGetError() : 0;
    return error != GL_OUT_OF_MEMORY || fail(gl, "the GPU has no memory");
}

bool sward_gl_play(SwardGl *gl, SwardRecorder *recorder) {
    SwardCommands list;
    if (gl->error[0]) return false;
#ifdef GL_COMPUTE_SHADER
    deliver_if_read(gl, recorder);
#endif
    if (sward_recorder_take(recorder, &list) != SWARD_STATUS_OK) {
        snprintf(gl->error, sizeof gl->error, "%s", sward_last_error());
        return false;
    }
    bool culls_faces = glIsEnabled(GL_CULL_FACE);
    glDisable(GL_CULL_FACE);
    glBindVertexArray(gl->vertex_array);
    glActiveTexture(GL_TEXTURE0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    for (const SwardCommand *command = list.commands; command < list.commands + list.count && !gl->error[0];
         command++) {
        if (carry_out(gl, command) && has_no_error(gl, command->kind)) continue;
        const char *name = sward_command_name(command->kind);
        snprintf(gl->error, sizeof gl->error, "the command %s cannot be carried out: %s", name, gl->reason);
    }

    for (; gl->used_units > 0; gl->used_units--) glBindSampler(gl->used_units - 1, 0);
    glActiveTexture(GL_TEXTURE0);
    glBindVertexArray(0);
    glUseProgram(0);
    set_blend(SWARD_BLEND_REPLACE);
    glDisable(GL_SAMPLE_ALPHA_TO_COVERAGE);
    glDepthMask(GL_TRUE);
    set_enabled(GL_CULL_FACE, culls_faces);
    return !gl->error[0];
}

void sward_gl_set_binder(SwardGl *gl, SwardGlBinder binder, void *user) {
    gl->binder = binder;
    gl->binder_user = user;
}

const char *sward_gl_error(const SwardGl *gl) { return gl->error; }

SwardGl *sward_gl_new(void) {
    SwardGl *gl = (SwardGl *)calloc(1, sizeof *gl);
    if (!gl) return NULL;
    gl->has_compute = sward_gl_device().has_compute;
    for (uint32_t bits = 0; bits < SAMPLERS; bits++) gl->samplers[bits] = make_sampler(bits, GL_LINEAR);
    gl->unfiltered = make_sampler(0, GL_NEAREST);
    glGenVertexArrays(1, &gl->vertex_array);
    glGenFramebuffers(1, &gl->draw_framebuffer);
    glGenFramebuffers(1, &gl->read_framebuffer);
    glGenBuffers(1, &gl->reading.buffer);
    return gl;
}

void sward_gl_free(SwardGl *gl) {
    if (!gl) return;
    for (size_t id = 0; id < gl->buffers.count; id++) free_buffer(gl, id);
    for (size_t id = 0; id < gl->textures.count; id++) free_texture(gl, id);
    for (size_t id = 0; id < gl->pipelines.count; id++) glDeleteProgram(AT(gl->pipelines, Pipeline, id)->program);
    glDeleteSamplers(SAMPLERS, gl->samplers);
    glDeleteSamplers(1, &gl->unfiltered);
    glDeleteVertexArrays(1, &gl->vertex_array);
    glDeleteFramebuffers(1, &gl->draw_framebuffer);
    glDeleteFramebuffers(1, &gl->read_framebuffer);
    glDeleteBuffers(1, &gl->reading.buffer);
    glDeleteSync(gl->reading.fence);
    free(gl->buffers.items);
    free(gl->textures.items);
    free(gl->bind_groups.items);
    free(gl->pipelines.items);
    free(gl);
}
