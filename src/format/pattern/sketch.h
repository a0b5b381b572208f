/* What the DXF and SVG readers make: a drawing's visible lines, flattened, in millimetres. */
#pragma once

#include "base/text.h"
#include "geometry/part.h"

/* Each is far beyond any real pattern, and keeps a damaged file from taking the PC's memory. */
enum {
    SKETCH_MOST_BYTES = 64 * 1024 * 1024,
    SKETCH_MOST_POINTS = 2 * 1000 * 1000,
    SKETCH_MOST_ITEMS = 1000 * 1000, /* entities or elements, counted each time they are used */
    SKETCH_MOST_DEPTH = 64,          /* of blocks in blocks, or groups in groups */
    SKETCH_MOST_RINGS = 20000,
    SKETCH_MOST_SIDE_MM = 20000,             /* of a part */
    SKETCH_MOST_PLACE_MM = 1000 * 1000 * 10, /* from the origin */
};

/* Leaves 0.001 mm of the promised 0.005 for rounding and joining. */
#define SKETCH_CHORD_MM 0.004
#define SKETCH_SAVE_AGAIN "Save the drawing again from the program that made it."
#define SKETCH_SIMPLIFY "Save only the parts, in a file of their own."

/* Where a drawing's X axis, Y axis and origin come to lie. */
typedef struct {
    Vec2 x, y, origin;
} Affine;

typedef enum {
    ROLE_CUT,
    ROLE_BARE,
    ROLE_GRAIN,
    ROLE_MIRROR,
    ROLE_NOTE, /* stitching, folds, dimensions: drawn, but never an edge */
} SketchRole;

typedef struct {
    Points points; /* at least two; a closed line repeats its first */
    SketchRole role;
    size_t piece; /* from 1 in Sketch.pieces, whose lines stand together; 0 for none */
} SketchLine;

/* A garment file keeps each piece in each size apart, though they may lie on one another. */
typedef struct {
    char name[PART_NAME_SIZE];
} SketchPiece;

typedef struct {
    const char *name;
    double mm; /* 0 for none */
} SketchUnit;

typedef struct {
    SketchUnit forced, fallback; /* given: over the file's own unit, and for a file with none */
    SketchUnit unit;             /* as read */
    const char *unit_reason;
    bool unit_guessed;
    bool is_sheet; /* material to cut parts from, whose holes are defects */
    Box page;      /* of an SVG */
    ARRAY(SketchLine) lines;
    ARRAY(SketchPiece) pieces;
    size_t unread_count; /* things with a shape that the reader cannot use */
    char unread_kind[32];
    size_t label_count; /* visible texts and pictures, which mean nothing to a part */
    /* The line being drawn, and what it gets. */
    Points pen;
    Affine mm_from_local;
    SketchRole role;
    size_t piece;
    size_t point_count, item_count;
    bool failed; /* after which nothing more is drawn */
    Error fault;
} Sketch;

static inline Affine affine_scaling(double x, double y)
{
    return (Affine){{x, 0}, {0, y}, {0, 0}};
}

static inline Affine affine_shift(Vec2 by)
{
    return (Affine){{1, 0}, {0, 1}, by};
}

static inline Affine affine_turn(double angle_deg)
{
    Vec2 x = vec2_heading(angle_deg * M_PI / 180);
    return (Affine){x, vec2_left(x), {0, 0}};
}

static inline Vec2 affine_direction(Affine map, Vec2 direction)
{
    return vec2_step(vec2_scale(map.x, direction.x), map.y, direction.y);
}

static inline Vec2 affine_point(Affine map, Vec2 point)
{
    return vec2_add(map.origin, affine_direction(map, point));
}

/* `inner` acts first. */
static inline Affine affine_chain(Affine outer, Affine inner)
{
    return (Affine){affine_direction(outer, inner.x), affine_direction(outer, inner.y),
                    affine_point(outer, inner.origin)};
}

/* Keeps the first fault. */
#define SKETCH_FAIL(sketch, ...)                                                                   \
    ((sketch)->failed ? (void)0 : error_set(&(sketch)->fault, BLAME_INPUT, __VA_ARGS__),           \
     (void)((sketch)->failed = true))

/* By the name that library.unit gives it. */
SketchUnit sketch_unit_named(const char *name);
/* Chooses between the units that were given, what the file states, and the reader's guess. */
void sketch_choose_unit(Sketch *sketch, SketchUnit stated, SketchUnit guess, const char *reason);
/* What a layer's name says of its lines; `otherwise` when it says nothing. */
SketchRole sketch_role_of_layer(const char *name, SketchRole otherwise);
/* Counts an entity or element against the limits. False when reading must stop. */
bool sketch_enter(Sketch *sketch, int depth);
void sketch_count_unread(Sketch *sketch, const char *kind);

/* These continue the line being drawn, or begin one. Their points are local. */
void sketch_line_to(Sketch *sketch, Vec2 point);
void sketch_cubic(Sketch *sketch, const Vec2 controls[4]);
/* The points centre + u cos t + v sin t. */
void sketch_arc(Sketch *sketch, Vec2 centre, Vec2 u, Vec2 v, double from_rad, double sweep_rad);
void sketch_end_line(Sketch *sketch, bool closed);

Box sketch_bounds(const Sketch *sketch);
/* Drops what was drawn, and keeps the units. */
void sketch_clear(Sketch *sketch);
