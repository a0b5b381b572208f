/* Drawings made from text in a test, and what the readers make of them. */
#pragma once

#include "format/pattern/pattern.h"
#include "support/unit.h"

/* Each stays until the next drawing is read. */
extern Parts drawn_parts;
extern PatternNotes drawn_notes;
extern Error drawn_error;

/* In a .dxf file, each '|' stands for a line's end. */
bool drawn_try(const char *path, const char *unit, const char *text);
/* A file in mm with these entities, or a page with a unit of 1 mm with these elements. */
bool drawn_dxf(const char *entities, ...) PRINTF_LIKE(1);
bool drawn_svg(const char *elements, ...) PRINTF_LIKE(1);
/* The same after other sections, such as the blocks. */
bool drawn_dxf_with(const char *sections, const char *entities);

#define assert_parts(read, wanted)                                                                 \
    do {                                                                                           \
        assert_succeeds(read, drawn_error);                                                        \
        assert_int_equal(drawn_parts.count, wanted);                                               \
    } while (0)
#define assert_refused(read, words)                                                                \
    do {                                                                                           \
        assert_false(read);                                                                        \
        assert_contains(drawn_error.cause, words);                                                 \
        assert_int_equal(drawn_parts.count, 0);                                                    \
    } while (0)
#define assert_box(ring, x0, y0, x1, y1)                                                           \
    do {                                                                                           \
        Box drawn_box = points_bounds(ring);                                                       \
        assert_near(drawn_box.min.x, x0, 0.005);                                                   \
        assert_near(drawn_box.min.y, y0, 0.005);                                                   \
        assert_near(drawn_box.max.x, x1, 0.005);                                                   \
        assert_near(drawn_box.max.y, y1, 0.005);                                                   \
    } while (0)

static inline const Patch *drawn_shape(size_t part)
{
    return &drawn_parts.items[part].shape;
}

static inline const Points *drawn_outer(size_t part)
{
    return &drawn_shape(part)->outer;
}
