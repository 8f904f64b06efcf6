find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     core/*.cpp models/*.cpp sim/*.cpp end_to_end/*.cpp support/*.cpp fuzz/targets.cpp
     ../sim/library/*.cpp)
set(LRMSIM_TESTS_WITH "" CACHE STRING "Build only the test files with a line that matches this")
if(LRMSIM_TESTS_WITH)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} lines REGEX "${LRMSIM_TESTS_WITH}")
    if(source MATCHES "_test\\.cpp$" AND NOT lines)
      list(REMOVE_ITEM sources ${source})
    endif()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  endforeach()
endif()
add_executable(lrmsim_tests ${sources})
target_link_libraries(lrmsim_tests PRIVATE lrmsim_sim GTest::gmock GTest::gtest_main)
# Each test file has a namespace of its own, so that several can compile as one.
set_target_properties(lrmsim_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 20)
optimise_less(lrmsim_tests)
if(CMAKE_BUILD_TYPE STREQUAL Check)  # Tests do spend their time in these two references.
  set_property(SOURCE support/channel_theory.cpp support/scalar_counter.cpp
               PROPERTY COMPILE_OPTIONS -O1)
endif()
precompile_headers(lrmsim_tests <filesystem> <random> <gmpxx.h> <gmock/gmock.h>)
set_property(SOURCE support/program.cpp PROPERTY COMPILE_DEFINITIONS
             LRMSIM_PROGRAM="$<TARGET_FILE:lrmsim>" LRMSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(lrmsim_tests lrmsim)
gtest_discover_tests(lrmsim_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

# The program again, with MPICH. Its own MPI link hides the one in lrmsim_sim.
pkg_check_modules(MPICH QUIET mpich)
if(MPI_CXX_FOUND AND MPICH_FOUND)
  add_executable(lrmsim_mpich ../sim/cli/main.cpp ../sim/study/mpi_link.cpp)
  target_compile_definitions(lrmsim_mpich PRIVATE LRMSIM_MPI MPICH_SKIP_MPICXX)
  target_include_directories(lrmsim_mpich SYSTEM PRIVATE ${MPICH_INCLUDE_DIRS})
  target_link_libraries(lrmsim_mpich PRIVATE ${MPICH_LINK_LIBRARIES} lrmsim_sim)
  target_link_options(lrmsim_mpich PRIVATE LINKER:--as-needed)
  optimise_less(lrmsim_mpich)
  add_dependencies(lrmsim_tests lrmsim_mpich)
endif()

if(LRMSIM_LIBRARY)
  add_executable(lrmsim_example package/example.cpp)
  target_link_libraries(lrmsim_example PRIVATE lrmsim::lrmsim)
endif()

if(TARGET lrmsim_native)
  get_target_property(python lrmsim_native PYTHON)
  add_dependencies(lrmsim_tests lrmsim_python)
  file(GLOB scripts CONFIGURE_DEPENDS python/*_test.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME Python.${name} COMMAND ${python} -B ${script})
    set_tests_properties(Python.${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
                         "PYTHONPATH=${CMAKE_BINARY_DIR}/python;LRMSIM=$<TARGET_FILE:lrmsim>")
  endforeach()
endif()
