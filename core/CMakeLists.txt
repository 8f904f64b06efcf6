file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(lrmsim_core STATIC ${sources})
target_include_directories(lrmsim_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(lrmsim_core PUBLIC PkgConfig::GMP fmt::fmt hwy::hwy
                      $<BUILD_INTERFACE:Boost::headers> PRIVATE PkgConfig::CMINPACK)
# SVE's vectors have no size at compile time, so the kernels could not keep them in arrays.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  target_compile_definitions(lrmsim_core PUBLIC
                             "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
  target_compile_options(lrmsim_core PUBLIC -Wno-psabi)  # Notes on what changed in GCC 10.
endif()
unite_folders(lrmsim_core ${sources})
precompile_headers(lrmsim_core <gmpxx.h>)
