/* A layout's finished parts as a file. */
#pragma once

#include "base/text.h"
#include "geometry/layout.h"

enum { LAYOUT_COLOURS = 6 };

/* 0xRRGGBB. The kinds take the colours in turn. */
uint32_t layout_colour(size_t kind);
/* Users' text as a JSON string. */
void layout_add_json_name(const char *name, Text *json);

/* {"version": 1, "parts": [{"name": "disc", "outer": [[x, y], ...]}]}, curves within 0.005 mm. */
void layout_write_json(const Layout *layout, Text *json);

/* "svg", "dxf" or "png": a layer for the sheet, and one for each kind of part. */
bool layout_write_drawing(const Layout *layout, const Patches *sheet, const char *title,
                          const char *format, Bytes *file, Error *error);
