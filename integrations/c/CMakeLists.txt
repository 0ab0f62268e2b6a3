# Builds Sward's C library with Cargo. Install it, or bring this folder into your own project with add_subdirectory.
# cmake/targets.cmake lists what you can then link to.
cmake_minimum_required(VERSION 3.20)
project(sward VERSION 0.1.0 LANGUAGES C)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(SWARD_PROFILE release CACHE STRING "Cargo's profile: release, or dev, which builds sooner")
set(SWARD_RUST_TARGET "" CACHE STRING "Rust's name of the system to build for, if it is not this one")
set(SWARD_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "The folder that Cargo builds in")
find_program(SWARD_CARGO cargo REQUIRED)

set(sward_arguments --locked --lib --profile ${SWARD_PROFILE} --target-dir "${SWARD_TARGET_DIR}")
if(SWARD_RUST_TARGET)
    list(APPEND sward_arguments --target ${SWARD_RUST_TARGET})
endif()
string(REGEX REPLACE "^dev$" debug sward_profile_folder ${SWARD_PROFILE})
cmake_path(APPEND SWARD_TARGET_DIR ${SWARD_RUST_TARGET} ${sward_profile_folder} OUTPUT_VARIABLE sward_library_dir)
set(sward_runtime_dir "${sward_library_dir}")
set(sward_include_dir "${PROJECT_SOURCE_DIR}/include")
set(sward_backends_dir "${PROJECT_SOURCE_DIR}/backends")
include(cmake/targets.cmake)

add_custom_target(sward_cargo ALL
    COMMAND "${SWARD_CARGO}" build ${sward_arguments}
    BYPRODUCTS "${sward_shared}" "${sward_static}" ${sward_import}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
add_dependencies(sward::sward sward_cargo)
add_dependencies(sward::static sward_cargo)

# Both files find the others from where they are themselves, so an installation can be moved.
set(sward_config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/sward")
set(sward_installed_backends "${CMAKE_INSTALL_DATADIR}/sward")
configure_package_config_file(cmake/swardConfig.cmake.in swardConfig.cmake INSTALL_DESTINATION "${sward_config_dir}"
    PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR sward_installed_backends)
write_basic_package_version_file(swardConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
foreach(folder LIBDIR INCLUDEDIR DATADIR)
    file(RELATIVE_PATH sward_pc_${folder} "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_${folder}}")
endforeach()
list(TRANSFORM sward_system_libraries PREPEND -l OUTPUT_VARIABLE sward_pc_libraries)
list(JOIN sward_pc_libraries " " sward_pc_libraries)
configure_file(cmake/sward.pc.in sward.pc @ONLY)

install(FILES include/sward.h TYPE INCLUDE)
install(FILES "${sward_static}" ${sward_import} TYPE LIB)
if(WIN32)
    install(PROGRAMS "${sward_shared}" TYPE BIN)
else()
    install(PROGRAMS "${sward_shared}" TYPE LIB)
endif()
install(FILES backends/sward_gl.c backends/sward_gl.h DESTINATION "${sward_installed_backends}")
install(FILES cmake/targets.cmake "${PROJECT_BINARY_DIR}/swardConfig.cmake" "${PROJECT_BINARY_DIR}/swardConfigVersion.cmake"
    DESTINATION "${sward_config_dir}")
install(FILES "${PROJECT_BINARY_DIR}/sward.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
