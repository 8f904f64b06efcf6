#pragma once

#include <initializer_list>
#include <string>

#include "sim/config/study.hpp"
#include "sim/study/scheduler.hpp"

/// The lines of the CSV files, each with its line end. docs/results.md describes them.
namespace lrmsim {

std::string results_header(const Study& study);
std::string results_rows(const Study& study, const PointResult& result);

/// That of its findings, or `unreliable` in place of `ok` if a headline figure is.
Status point_status(const Study& study, const PointResult& result);

std::string points_header(const Study& study);
/// Its note is that of the findings, and then the warnings on the point's settings.
std::string points_row(const Study& study, const PointResult& result);

std::string table_header(std::initializer_list<Field> fields);
void append_table_row(std::string& text, std::size_t point, std::initializer_list<Field> fields);

}  // namespace lrmsim
