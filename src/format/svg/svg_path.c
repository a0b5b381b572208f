/* Path data, as chapter 9 of SVG 2 gives it. */
#include <ctype.h>
#include <string.h>

#include "format/svg/svg_values.h"

enum { MOST_ARGUMENTS = 7 };

typedef struct {
    Sketch *sketch;
    bool filled;
    Vec2 at, start;
    Vec2 control; /* the last one of the curve before */
    char curve;   /* 'C' or 'Q' when the command before was such a curve */
} PathPen;

/* From the ends of an arc to its centre. The radii grow when they cannot span the ends. */
static void draw_arc(PathPen *pen, const double *n, Vec2 to)
{
    Vec2 radii = {fabs(n[0]), fabs(n[1])}, axis = vec2_heading(n[2] * M_PI / 180);
    Vec2 half = vec2_scale(vec2_sub(pen->at, to), 0.5);
    bool large = n[3] != 0, forwards = n[4] != 0;
    if (radii.x == 0 || radii.y == 0 || vec2_length(half) == 0)
        return;
    /* Here the ellipse is the unit circle. */
    half = vec2(vec2_dot(half, axis) / radii.x, vec2_cross(axis, half) / radii.y);
    double reach = vec2_length(half), growth = fmax(reach, 1), sine = reach / growth;
    Vec2 u = vec2_scale(axis, radii.x * growth), v = vec2_scale(vec2_left(axis), radii.y * growth);
    Vec2 centre = vec2_scale(vec2_left(vec2_unit(half)),
                             sqrt(1 - sine * sine) * (large == forwards ? 1 : -1));
    Vec2 spoke = vec2_sub(vec2_scale(half, 1 / growth), centre);
    double sweep_rad = large ? 2 * M_PI - 2 * asin(sine) : 2 * asin(sine);
    sketch_arc(pen->sketch,
               vec2_step(vec2_step(vec2_mix(pen->at, to, 0.5), u, centre.x), v, centre.y), u, v,
               atan2(spoke.y, spoke.x), forwards ? sweep_rad : -sweep_rad);
}

static void draw_curve(PathPen *pen, char command, Vec2 first, Vec2 last, Vec2 to)
{
    char kind = command == 'C' || command == 'S' ? 'C' : 'Q';
    if (command == 'S' || command == 'T')
        first = pen->curve == kind ? vec2_mix(pen->control, pen->at, 2) : pen->at;
    pen->curve = kind;
    pen->control = kind == 'C' ? last : first;
    if (kind == 'Q') {
        last = vec2_mix(to, first, 2.0 / 3);
        first = vec2_mix(pen->at, first, 2.0 / 3);
    }
    sketch_cubic(pen->sketch, (Vec2[]){pen->at, first, last, to});
}

static void obey(PathPen *pen, char letter, const double *n, int count)
{
    char command = (char)toupper(letter);
    Vec2 base = letter == command ? vec2(0, 0) : pen->at;
    Vec2 to = count >= 2       ? vec2_add(base, vec2(n[count - 2], n[count - 1]))
              : command == 'H' ? vec2(base.x + n[0], pen->at.y)
              : command == 'V' ? vec2(pen->at.x, base.y + n[0])
                               : pen->start;
    if (command == 'M' || command == 'Z') {
        sketch_end_line(pen->sketch, command == 'Z' || pen->filled);
        pen->start = to;
    } else if (!pen->sketch->pen.count) {
        sketch_line_to(pen->sketch, pen->at);
    }
    if (strchr("CSQT", command)) {
        const double *last = command == 'C' ? n + 2 : n;
        draw_curve(pen, command, vec2_add(base, vec2(n[0], n[1])),
                   vec2_add(base, vec2(last[0], last[1])), to);
    } else {
        pen->curve = 0;
        if (command == 'A')
            draw_arc(pen, n, to);
        if (command != 'M' && command != 'Z')
            sketch_line_to(pen->sketch, to);
    }
    pen->at = to;
}

/* An arc's two flags are single digits, and need nothing between them. */
static bool read_arguments(const char **cursor, double *numbers, int count)
{
    for (int i = 0; i < count; i++) {
        if (count == MOST_ARGUMENTS && (i == 3 || i == 4)) {
            char flag = svg_skip(cursor);
            if (flag != '0' && flag != '1')
                return false;
            numbers[i] = *(*cursor)++ - '0';
        } else if (!svg_number(cursor, &numbers[i])) {
            return false;
        }
    }
    return true;
}

const char *svg_draw_path(Sketch *sketch, const char *data, bool filled)
{
    static const char commands[] = "ZHVMLTSQCA";
    static const int argument_counts[] = {0, 1, 1, 2, 2, 2, 4, 4, 6, 7};
    PathPen pen = {.sketch = sketch, .filled = filled};
    if (svg_skip(&data) && *data != 'M' && *data != 'm')
        return strcmp(data, "none") ? data : NULL;
    for (char letter = 0; svg_skip(&data) && !sketch->failed;) {
        const char *start = data;
        if (isalpha((unsigned char)*data))
            letter = *data++;
        else if (letter == 'M' || letter == 'm')
            letter = letter == 'M' ? 'L' : 'l';
        else if (letter == 'Z' || letter == 'z')
            return start;
        const char *known = letter ? strchr(commands, toupper((unsigned char)letter)) : NULL;
        double numbers[MOST_ARGUMENTS] = {0};
        if (!known || !read_arguments(&data, numbers, argument_counts[known - commands]))
            return start;
        obey(&pen, letter, numbers, argument_counts[known - commands]);
    }
    sketch_end_line(sketch, filled);
    return NULL;
}
