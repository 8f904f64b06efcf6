file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(lrmsim_models STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/presets.cpp)
target_link_libraries(lrmsim_models PUBLIC lrmsim_core)
unite_folders(lrmsim_models ${sources})
precompile_headers(lrmsim_models)

# With this list of includes, a new mechanism needs just one line in registry.cpp.
file(GLOB includes CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} mechanisms/*.hpp)
list(TRANSFORM includes REPLACE "(.+)" "#include \"\\1\"")
list(JOIN includes "\n" includes)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/models/all_mechanisms.hpp
     CONTENT "${includes}\n")
target_include_directories(lrmsim_models PRIVATE ${PROJECT_BINARY_DIR}/generated)

# Each file of configs/presets is a preset.
set(default ${PROJECT_SOURCE_DIR}/configs/presets/mlc-pan2011.yaml)
file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/presets/*.yaml)
list(REMOVE_ITEM files ${default})
foreach(file ${default} ${files})
  get_filename_component(name ${file} NAME_WLE)
  file(READ ${file} yaml)
  string(APPEND presets "{\"${name}\", R\"preset(${yaml})preset\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
file(CONFIGURE OUTPUT presets.cpp @ONLY CONTENT [[
#include "models/presets.hpp"

std::span<const lrmsim::Preset> lrmsim::presets() {
  static constexpr Preset kPresets[] = {@presets@};
  return kPresets;
}
]])
