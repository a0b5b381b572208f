#include "format/pattern/sketch.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Points nearer than this differ only by rounding. */
static const double SAME_POINT_MM = 1e-6;

SketchUnit sketch_unit_named(const char *name)
{
    static const SketchUnit units[] = {{"mm", 1},           {"cm", 10},
                                       {"inch", 25.4},      {"px72", 25.4 / 72},
                                       {"px90", 25.4 / 90}, {"px96", 25.4 / 96}};
    for (size_t i = 0; name && i < COUNT_OF(units); i++)
        if (!strcasecmp(name, units[i].name))
            return units[i];
    return (SketchUnit){0};
}

void sketch_choose_unit(Sketch *sketch, SketchUnit stated, SketchUnit guess, const char *reason)
{
    const SketchUnit units[] = {sketch->forced, stated, sketch->fallback, guess};
    const char *reasons[] = {"as the file's name says", "as the file says", "as library.unit says",
                             reason};
    size_t first = 0;
    while (first + 1 < COUNT_OF(units) && units[first].mm == 0)
        first++;
    sketch->unit = units[first];
    sketch->unit_reason = reasons[first];
    sketch->unit_guessed = first + 1 == COUNT_OF(units);
}

static bool is_among(const char *word, size_t length, const char *list)
{
    for (; *list; list += strspn(list, " ")) {
        size_t listed = strcspn(list, " ");
        if (listed == length && !strncasecmp(word, list, length))
            return true;
        list += listed;
    }
    return false;
}

SketchRole sketch_role_of_layer(const char *name, SketchRole otherwise)
{
    static const char *const cut_words = "cut cuts cutting hole holes outline outlines";
    static const char *const note_words =
        "note notes text texts label labels annotation annotations dim dims dimension dimensions "
        "defpoints guide guides construction stitch stitching stitchline sew sewing fold folds "
        "engrave engraving score";
    bool first = true;
    for (const char *word = name; *word;) {
        size_t length = 0;
        while (isalpha((unsigned char)word[length]))
            length++;
        if (first && is_among(word, length, "bare"))
            return ROLE_BARE;
        if (first && is_among(word, length, "grain grainline"))
            return ROLE_GRAIN;
        if (otherwise == ROLE_CUT || otherwise == ROLE_NOTE) {
            if (is_among(word, length, cut_words))
                return ROLE_CUT;
            if (is_among(word, length, note_words))
                otherwise = ROLE_NOTE;
        }
        first &= !length;
        word += length ? length : 1;
    }
    return otherwise;
}

bool sketch_enter(Sketch *sketch, int depth)
{
    if (depth > SKETCH_MOST_DEPTH)
        SKETCH_FAIL(sketch, SKETCH_SIMPLIFY,
                    "its blocks or groups lie more than %d deep, or one contains itself",
                    SKETCH_MOST_DEPTH);
    if (++sketch->item_count > SKETCH_MOST_ITEMS)
        SKETCH_FAIL(sketch, SKETCH_SIMPLIFY, "it has more than %d objects", SKETCH_MOST_ITEMS);
    return !sketch->failed;
}

void sketch_count_unread(Sketch *sketch, const char *kind)
{
    if (!sketch->unread_count++)
        string_copy_printable(sketch->unread_kind, sizeof sketch->unread_kind, kind);
}

static bool is_in_reach(Sketch *sketch, Vec2 mm)
{
    if (!(fabs(mm.x) <= SKETCH_MOST_PLACE_MM && fabs(mm.y) <= SKETCH_MOST_PLACE_MM))
        SKETCH_FAIL(sketch, "Move the parts near the origin, and check the drawing's unit.",
                    "a line lies more than %d km from the origin", SKETCH_MOST_PLACE_MM / 1000000);
    return !sketch->failed;
}

static bool has_room(Sketch *sketch, double points)
{
    if (!((double)sketch->point_count + points <= SKETCH_MOST_POINTS))
        SKETCH_FAIL(sketch, SKETCH_SIMPLIFY, "its lines and curves have more than %d points",
                    SKETCH_MOST_POINTS);
    return !sketch->failed;
}

static void add_point(Sketch *sketch, Vec2 mm)
{
    if (!is_in_reach(sketch, mm) || !has_room(sketch, 1))
        return;
    sketch->point_count++;
    if (!sketch->pen.count || vec2_distance(ARRAY_LAST(&sketch->pen), mm) > SAME_POINT_MM)
        ARRAY_PUSH(&sketch->pen, mm);
}

void sketch_line_to(Sketch *sketch, Vec2 point)
{
    add_point(sketch, affine_point(sketch->mm_from_local, point));
}

/* A chord over a step h strays by at most h^2 / 8 times the largest second derivative. */
static int count_chords(Sketch *sketch, double span, double second_derivative_mm, double least)
{
    double chords = ceil(span * sqrt(second_derivative_mm / (8 * SKETCH_CHORD_MM)));
    return has_room(sketch, chords) ? (int)fmax(chords, least) : 0;
}

void sketch_cubic(Sketch *sketch, const Vec2 controls[4])
{
    Vec2 p[4];
    for (int i = 0; i < 4; i++) {
        p[i] = affine_point(sketch->mm_from_local, controls[i]);
        if (!is_in_reach(sketch, p[i]))
            return;
    }
    double bend_mm = 12 * fmax(vec2_distance(vec2_mix(p[0], p[2], 0.5), p[1]),
                               vec2_distance(vec2_mix(p[1], p[3], 0.5), p[2]));
    int chords = count_chords(sketch, 1, bend_mm, 1);
    for (int i = 0; chords && i <= chords; i++) {
        double t = (double)i / chords;
        Vec2 middle = vec2_mix(p[1], p[2], t);
        add_point(sketch, vec2_mix(vec2_mix(vec2_mix(p[0], p[1], t), middle, t),
                                   vec2_mix(middle, vec2_mix(p[2], p[3], t), t), t));
    }
}

void sketch_arc(Sketch *sketch, Vec2 centre, Vec2 u, Vec2 v, double from_rad, double sweep_rad)
{
    centre = affine_point(sketch->mm_from_local, centre);
    u = affine_direction(sketch->mm_from_local, u);
    v = affine_direction(sketch->mm_from_local, v);
    double uu = vec2_dot(u, u), vv = vec2_dot(v, v);
    double major_mm = sqrt((uu + vv) / 2 + hypot((uu - vv) / 2, vec2_dot(u, v)));
    int chords = count_chords(sketch, fabs(sweep_rad), major_mm, ceil(fabs(sweep_rad)));
    for (int i = 0; chords && i <= chords; i++) {
        Vec2 turn = vec2_heading(from_rad + sweep_rad * i / chords);
        add_point(sketch, vec2_step(vec2_step(centre, u, turn.x), v, turn.y));
    }
}

void sketch_end_line(Sketch *sketch, bool closed)
{
    Points *pen = &sketch->pen;
    if (closed && pen->count > 2) {
        add_point(sketch, pen->items[0]);
        ARRAY_LAST(pen) = pen->items[0];
    }
    if (pen->count > 1 && !sketch->failed)
        ARRAY_PUSH(&sketch->lines, (SketchLine){points_copy(pen), sketch->role, sketch->piece});
    pen->count = 0;
}

Box sketch_bounds(const Sketch *sketch)
{
    Box box = box_empty();
    for (size_t i = 0; i < sketch->lines.count; i++) {
        Box of_line = points_bounds(&sketch->lines.items[i].points);
        box = box_including(box_including(box, of_line.min), of_line.max);
    }
    return box;
}

void sketch_clear(Sketch *sketch)
{
    for (size_t i = 0; i < sketch->lines.count; i++)
        ARRAY_FREE(&sketch->lines.items[i].points);
    ARRAY_FREE(&sketch->lines);
    ARRAY_FREE(&sketch->pieces);
    ARRAY_FREE(&sketch->pen);
    sketch->point_count = sketch->item_count = sketch->unread_count = sketch->piece = 0;
}
