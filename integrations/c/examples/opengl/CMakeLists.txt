# Builds the example on an installed Sward. This folder can be copied anywhere.
cmake_minimum_required(VERSION 3.20)
project(sward_opengl C)

find_package(sward REQUIRED)
find_package(glfw3 REQUIRED)
set(OpenGL_GL_PREFERENCE GLVND)
find_package(OpenGL REQUIRED)

add_executable(sward_opengl main.c engine.c)
target_link_libraries(sward_opengl PRIVATE sward::sward sward::opengl glfw OpenGL::GL $<$<PLATFORM_ID:Linux>:m>)
