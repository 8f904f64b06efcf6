# The installed library. It is shared and hides all but its own headers' classes, so that a project
# that uses it needs none of lrmsim's own dependencies.
include(CMakePackageConfigHelpers)

set_target_properties(lrmsim_core lrmsim_models lrmsim_shell lrmsim_sim PROPERTIES
                      POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)

add_library(lrmsim_library SHARED code.cpp device.cpp job.cpp)
add_library(lrmsim::lrmsim ALIAS lrmsim_library)
set_target_properties(lrmsim_library PROPERTIES OUTPUT_NAME lrmsim EXPORT_NAME lrmsim
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(lrmsim_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_compile_features(lrmsim_library INTERFACE cxx_std_17)
target_link_libraries(lrmsim_library PRIVATE lrmsim_sim)
target_link_options(lrmsim_library PRIVATE LINKER:--as-needed)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lrmsim)
write_basic_package_version_file(lrmsim-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS lrmsim_library EXPORT lrmsim INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY lrmsim TYPE INCLUDE)
install(EXPORT lrmsim FILE lrmsim-config.cmake NAMESPACE lrmsim:: DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lrmsim-config-version.cmake DESTINATION ${package_folder})
