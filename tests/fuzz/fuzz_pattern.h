/* Any bytes as a drawing. Whatever is accepted must be sound parts. */
#pragma once

#include <stdint.h>

#include "format/pattern/pattern.h"
#include "geometry/region.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline int fuzz_pattern(const char *path, const uint8_t *data, size_t size)
{
    Bytes file = {0};
    text_add_bytes(&file, data, size);
    PatternSource source = {path, NULL, &file};
    Parts parts;
    Strokes strokes;
    Error error = {0};
    bool read = pattern_read_parts(&source, &parts, NULL, &error);
    if (read != (parts.count > 0) || (!read && !error.cause[0]))
        abort();
    for (size_t i = 0; i < parts.count; i++) {
        Patches one = patches_of_one(&parts.items[i].shape);
        if (!parts.items[i].name[0] || !region_check(&one, NULL))
            abort();
    }
    if (!pattern_read_strokes(&source, &strokes, NULL, NULL) && read)
        abort();
    strokes_free(&strokes);
    parts_free(&parts);
    text_free(&file);
    return 0;
}
