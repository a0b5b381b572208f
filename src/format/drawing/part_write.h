/* Parts as files. */
#pragma once

#include "base/text.h"
#include "geometry/part.h"

/* An ordinary DXF with the layers cut, bare and grain, which pattern_read_parts() reads back as
 * the same part. The file's stem will be its name. Replaces the contents of `dxf`. */
void part_write_dxf(const Part *part, Text *dxf);

/* {"version": 1, "parts": [{"name", "outer", "holes", "bare", "grain"}]}, as drawn. */
void parts_write_json(const Parts *parts, Text *json);
/* "svg" or "png": the parts side by side, each with its number and name. */
bool parts_write_overview(const Parts *parts, const char *format, Bytes *file, Error *error);
/* The same as a template to print at true size, with a ruler to check the print by. `magnets` has
 * the centres for each part. */
bool parts_write_template(const Parts *parts, const Polylines *magnets, double diameter_mm,
                          const char *format, Bytes *file, Error *error);
