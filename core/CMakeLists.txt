file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(lrmsim_core STATIC ${sources})
target_include_directories(lrmsim_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(lrmsim_core PUBLIC PkgConfig::GMP fmt::fmt hwy::hwy
                      $<BUILD_INTERFACE:Boost::headers> PRIVATE PkgConfig::CMINPACK)
# Each vector target compiles every kernel once more. SSSE3 serves only processors from before 2010.
# SVE's vectors have no size at compile time, so the kernels could not keep them in arrays.
set(unwanted SSSE3 SVE SVE2 SVE_256 SVE2_128 ${LRMSIM_SKIP_TARGETS})
list(JOIN unwanted "|HWY_" unwanted)
target_compile_definitions(lrmsim_core PUBLIC "HWY_DISABLED_TARGETS=(HWY_${unwanted})")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  target_compile_options(lrmsim_core PUBLIC -Wno-psabi)  # Notes on what changed in GCC 10.
endif()
unite_folders(lrmsim_core ${sources})
precompile_headers(lrmsim_core <gmpxx.h>)
