file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/sim/(cli/main|library/[a-z_]+)\\.cpp$")
include(report/page.cmake)
write_report_page(${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
add_library(lrmsim_sim STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
target_link_libraries(lrmsim_sim PUBLIC lrmsim_models nlohmann_json::nlohmann_json
                      PRIVATE Boost::program_options yaml-cpp Threads::Threads)
unite_folders(lrmsim_sim ${sources})
precompile_headers(lrmsim_sim <filesystem> <gmpxx.h>)
# No trial spends time in these, and they build much sooner with less optimisation.
list(FILTER sources INCLUDE REGEX "/sim/(check|cli|config|fit|output|report|solve|study)/")
if(CMAKE_BUILD_TYPE STREQUAL Release)
  set_property(SOURCE ${sources} PROPERTY COMPILE_OPTIONS -O1)
endif()
set_property(SOURCE study/version.cpp PROPERTY COMPILE_DEFINITIONS
             LRMSIM_VERSION="${PROJECT_VERSION}")
if(MPI_CXX_FOUND)
  target_link_libraries(lrmsim_sim PRIVATE $<LINK_ONLY:MPI::MPI_CXX>)
  set_source_files_properties(study/mpi_link.cpp PROPERTIES
                              COMPILE_DEFINITIONS "LRMSIM_MPI;OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
  list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_includes)
  set_property(SOURCE study/mpi_link.cpp APPEND PROPERTY COMPILE_OPTIONS ${mpi_includes})
endif()

add_executable(lrmsim cli/main.cpp)
target_link_libraries(lrmsim PRIVATE lrmsim_sim)
