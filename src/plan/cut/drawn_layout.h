/* Parts of any shape, and where they lie on a sheet. */
#pragma once

#include "geometry/part.h"
#include "plan/nest/free_nest.h"

typedef struct {
    char name[PART_NAME_SIZE + sizeof "-mirrored"];
    NestShape shape;       /* its turns are on the table, so they include the sheet's grain */
    Vec2 grain;            /* as drawn; zero for none */
    double disc_radius_mm; /* when it is a true circle about the origin; else 0 */
    size_t wanted;         /* SIZE_MAX when it has no count */
    bool fits_nowhere;     /* not even alone on the sheet */
} DrawnKind;

/* Each kind stands in exactly one. */
typedef struct {
    NestBundle nest;
    bool is_set;
    char name[PART_NAME_SIZE]; /* of the set, when it is one drawing's */
} DrawnBundle;

typedef struct {
    ARRAY(DrawnKind) kinds;
    ARRAY(DrawnBundle) bundles;
    NestResult nested;
} DrawnLayout;

/* A NestPlace made ready for many points. */
typedef struct {
    Vec2 x_axis, shift_mm;
    Box box; /* on the table */
} PartPlace;

static inline Vec2 place_on_table(const PartPlace *place, Vec2 drawn)
{
    return vec2_step(vec2_step(place->shift_mm, place->x_axis, drawn.x), vec2_left(place->x_axis),
                     drawn.y);
}

static inline Vec2 place_as_drawn(const PartPlace *place, Vec2 on_table)
{
    Vec2 from_origin = vec2_sub(on_table, place->shift_mm);
    return vec2(vec2_dot(place->x_axis, from_origin), vec2_cross(place->x_axis, from_origin));
}

static inline const DrawnKind *drawn_kind_of(const DrawnLayout *layout, size_t part)
{
    return &layout->kinds.items[layout->nested.places.items[part].shape];
}

/* One for each part; release with free(). */
PartPlace *drawn_layout_places(const DrawnLayout *layout);
/* Replaces `near` by the other parts whose boxes come within `reach_mm` of this part's. */
void places_near(const PartPlace *places, size_t count, size_t part, double reach_mm, Ints *near);

/* The finished part as it lies on the table. */
Patch drawn_layout_patch(const DrawnLayout *layout, size_t part);
size_t drawn_layout_count(const DrawnLayout *layout, size_t kind);
/* How many of the kind one copy of the bundle holds. */
size_t bundle_share_of(const NestBundle *bundle, size_t kind);
size_t drawn_layout_copies(const DrawnLayout *layout, const DrawnBundle *bundle);
/* Fails as a fault of panto's own: "the NAME at X Y", and then `fault`. */
bool drawn_layout_fail(const DrawnLayout *layout, size_t part, const char *fault, Error *error);
void drawn_layout_free(DrawnLayout *layout);
