/* Outlines as JSON: {"patches": [{"outer": [[x, y], ...], "holes": [[[x, y], ...], ...]}]}. */
#pragma once

#include <jansson.h>

#include "base/text.h"
#include "geometry/shape.h"

void shapes_json_write(const Patches *patches, Text *json);
/* One ring as [[x, y], ...], for other documents. */
void shapes_json_add_ring(const Points *ring, Text *json);
/* Likewise the members "outer" and "holes" of an object. */
void shapes_json_add_patch(const Patch *patch, Text *json);
bool shapes_json_read(const Text *json, Patches *patches, Error *error);
/* Adds to `ring` even when it fails. A ring has at least three points. */
bool shapes_json_read_ring(const json_t *array, Points *ring);
