# The Python module, which uses only the library's installed headers. It is built in python/ of the
# build folder. For pip, this is the top of the project, and lrmsim a part of it.
cmake_minimum_required(VERSION 3.22)
if(CMAKE_BINARY_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
  project(lrmsim_wheel LANGUAGES CXX)
  set(LRMSIM_PYTHON OFF)
  add_subdirectory(../.. lrmsim EXCLUDE_FROM_ALL)
  set(required REQUIRED)
elseif(LRMSIM_PYTHON AND LRMSIM_LIBRARY)
  set(required QUIET)
else()
  if(lrmsim_IS_TOP_LEVEL)
    add_custom_target(lrmsim_python)
  endif()
  return()
endif()
add_custom_target(lrmsim_python ALL)

# scripts/setup equips the system's interpreter, which need not be the first on PATH.
if(NOT Python3_EXECUTABLE AND NOT Python3_ROOT_DIR AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
set(PYBIND11_NOPYTHON ON)
find_package(pybind11 2.10 CONFIG ${required})
if(pybind11_FOUND)
  find_package(Python3 3.10 ${required} COMPONENTS Interpreter Development.Module)
endif()
if(NOT pybind11_FOUND OR NOT Python3_FOUND)
  message(STATUS "No Python module is built; scripts/setup python installs what it needs")
  return()
endif()
message(STATUS "The Python module is built for ${Python3_EXECUTABLE}")

set(package ${CMAKE_BINARY_DIR}/python/lrmsim)
file(GLOB files CONFIGURE_DEPENDS lrmsim/*.py lrmsim/*.pyi lrmsim/py.typed)
add_custom_command(OUTPUT copied DEPENDS ${files} COMMENT "Copying the Python package"
                   COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
                   COMMAND ${CMAKE_COMMAND} -E copy ${files} ${package}
                   COMMAND ${CMAKE_COMMAND} -E touch copied VERBATIM)

Python3_add_library(lrmsim_native MODULE WITH_SOABI native.cpp copied)
add_dependencies(lrmsim_python lrmsim_native)
get_target_property(version lrmsim_library VERSION)
target_link_libraries(lrmsim_native PRIVATE lrmsim::lrmsim pybind11::headers)
target_compile_definitions(lrmsim_native PRIVATE LRMSIM_VERSION="${version}")
target_compile_options(lrmsim_native PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(lrmsim_native PROPERTIES OUTPUT_NAME _native PYTHON ${Python3_EXECUTABLE}
                      LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
                      UNITY_BUILD OFF)

if(PROJECT_NAME STREQUAL lrmsim_wheel)
  # A wheel carries its own copy of the library.
  set_target_properties(lrmsim_native PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN
                        INSTALL_RPATH_USE_LINK_PATH OFF)
  add_custom_command(TARGET lrmsim_native POST_BUILD VERBATIM COMMAND
                     ${CMAKE_COMMAND} -E copy $<TARGET_SONAME_FILE:lrmsim_library> ${package})
  return()
endif()

file(RELATIVE_PATH to_library ${CMAKE_INSTALL_PREFIX}/lib/python/packages/lrmsim
     ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(lrmsim_native PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
# Debian's Python has folders of its own under /usr and /usr/local. Only the installation knows the
# prefix.
set(python python${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})
install(CODE "set(python_packages ${python}/site-packages)")
if(Python3_SITELIB MATCHES dist-packages)
  install(CODE "
    if(CMAKE_INSTALL_PREFIX MATCHES /usr$)
      set(python_packages python3/dist-packages)
    elseif(CMAKE_INSTALL_PREFIX MATCHES /usr/local$)
      set(python_packages ${python}/dist-packages)
    endif()")
endif()
install(TARGETS lrmsim_native DESTINATION lib/\${python_packages}/lrmsim)
install(FILES ${files} DESTINATION lib/\${python_packages}/lrmsim)
