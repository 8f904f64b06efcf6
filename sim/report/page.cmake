# Builds the report's page, scripts and chart library into the program as one string.
find_file(LRMSIM_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js
          DOC "Chart.js 3, from the package libjs-chart.js")
if(NOT LRMSIM_CHART_JS)
  message(FATAL_ERROR "Chart.js 3 is missing. Install libjs-chart.js, or give the path of "
                      "chart.min.js as -DLRMSIM_CHART_JS=PATH.")
endif()

function(write_report_page output)
  set(folder ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/page)
  set(notices ${PROJECT_SOURCE_DIR}/NOTICES.txt)
  set(inputs ${LRMSIM_CHART_JS} ${notices} ${folder}/page.html ${folder}/style.css)
  file(READ ${LRMSIM_CHART_JS} chart_js)
  # Each report is a copy of Chart.js, so it must carry the first section of the notices.
  file(READ ${notices} notice)
  string(REGEX MATCH "^[^=]+" notice "${notice}")
  string(PREPEND chart_js "/*\n${notice}*/\n")
  file(READ ${folder}/style.css style)
  # Each script uses only those before it.
  foreach(name text svg_canvas axes chart notes figure folds points overview families solved
               steady metrics trade_off curves outcomes detail trace verdict answer map fit main)
    file(READ ${folder}/${name}.js script)
    string(APPEND scripts "${script}\n")
    list(APPEND inputs ${folder}/${name}.js)
  endforeach()
  file(READ ${folder}/page.html page)
  string(CONFIGURE "${page}" page @ONLY)
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "sim/report/page.hpp"

std::string_view lrmsim::report_page() { return R"lrmsim_page(@page@)lrmsim_page"; }
]])
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${inputs})
endfunction()
