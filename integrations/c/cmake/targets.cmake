# What a project can link to, both in a build and in an installation. Each sets the four sward_..._dir variables first.
#
#   sward::sward    The shared library.
#   sward::static   The static one.
#   sward::opengl   Compiles the back end for OpenGL into your program. Link to one of the others too.

set(sward_import "")
set(sward_static "${sward_library_dir}/${CMAKE_STATIC_LIBRARY_PREFIX}sward_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(WIN32)
    set(sward_shared "${sward_runtime_dir}/sward_c.dll")
    if(MSVC)
        set(sward_import "${sward_library_dir}/sward_c.dll.lib")
    else()
        set(sward_import "${sward_library_dir}/libsward_c.dll.a")
    endif()
    set(sward_system_libraries ntdll userenv ws2_32 dbghelp)
else()
    set(sward_shared "${sward_library_dir}/libsward_c${CMAKE_SHARED_LIBRARY_SUFFIX}")
    set(sward_system_libraries m ${CMAKE_DL_LIBS})
    if(NOT ANDROID)
        list(APPEND sward_system_libraries pthread)
    endif()
endif()
if(TARGET sward::sward)
    return()
endif()

add_library(sward::sward SHARED IMPORTED GLOBAL)
set_target_properties(sward::sward PROPERTIES
    IMPORTED_LOCATION "${sward_shared}"
    IMPORTED_IMPLIB "${sward_import}"
    IMPORTED_NO_SONAME TRUE
    INTERFACE_INCLUDE_DIRECTORIES "${sward_include_dir}")

add_library(sward::static STATIC IMPORTED GLOBAL)
set_target_properties(sward::static PROPERTIES
    IMPORTED_LOCATION "${sward_static}"
    INTERFACE_INCLUDE_DIRECTORIES "${sward_include_dir}"
    INTERFACE_LINK_LIBRARIES "${sward_system_libraries}")

add_library(sward::opengl INTERFACE IMPORTED GLOBAL)
set_target_properties(sward::opengl PROPERTIES
    INTERFACE_SOURCES "${sward_backends_dir}/sward_gl.c"
    INTERFACE_INCLUDE_DIRECTORIES "${sward_backends_dir}")
