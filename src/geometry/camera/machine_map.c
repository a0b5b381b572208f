/* The machine's error as a polynomial, its inverse, and both applied to paths. */
#include "geometry/camera/machine_map.h"

enum { MOST_ROUNDS = 30, MOST_SPLITS = 12, CHECKS_PER_PIECE = 6 };
/* The bow is measured on the table only, and outside it a parabola would run away. There, u and v
 * level off smoothly at this much past the table's edge. This is part of the stored format. */
static const double BOW_REACH = 0.5;
static const double SETTLED_MM = 1e-10;

static double levelled(double u)
{
    return fabs(u) <= 1 ? u : copysign(1 + BOW_REACH * tanh((fabs(u) - 1) / BOW_REACH), u);
}

void machine_map_terms(const MachineMap *map, Vec2 commanded, double terms[MAP_TERMS])
{
    double u = map->span_mm.x > 0 ? 2 * commanded.x / map->span_mm.x - 1 : 0;
    double v = map->span_mm.y > 0 ? 2 * commanded.y / map->span_mm.y - 1 : 0;
    Vec2 near = {levelled(u), levelled(v)};
    terms[MAP_ONE] = 1;
    terms[MAP_U] = u;
    terms[MAP_V] = v;
    terms[MAP_UU] = near.x * near.x;
    terms[MAP_UV] = near.x * near.y;
    terms[MAP_VV] = near.y * near.y;
}

Vec2 machine_map_reach(const MachineMap *map, Vec2 commanded)
{
    double terms[MAP_TERMS];
    machine_map_terms(map, commanded, terms);
    for (int i = 0; i < MAP_TERMS; i++)
        commanded = vec2_step(commanded, map->error_mm[i], terms[i]);
    return commanded;
}

/* The error changes by a few parts in a hundred at most, so each round gains over a digit. */
Vec2 machine_map_command(const MachineMap *map, Vec2 reached)
{
    Vec2 commanded = reached;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        Vec2 miss = vec2_sub(reached, machine_map_reach(map, commanded));
        commanded = vec2_add(commanded, miss);
        if (vec2_length(miss) < SETTLED_MM)
            break;
    }
    return commanded;
}

typedef struct {
    const MachineMap *map;
    Vec2 (*convert)(const MachineMap *map, Vec2 point);
    const Step *step;
    Vec3 from;
    Toolpath *out;
} StepMapping;

static Vec3 mapped_at(const StepMapping *mapping, double share)
{
    Vec3 point = share < 1 ? step_point(mapping->step, mapping->from, share) : mapping->step->to;
    Vec2 flat = mapping->convert(mapping->map, vec3_xy(point));
    return vec3(flat.x, flat.y, point.z);
}

static Vec2 circle_centre(Vec2 first, Vec2 middle, Vec2 last)
{
    Vec2 a = vec2_sub(middle, first), b = vec2_sub(last, first);
    Vec2 sum = vec2_sub(vec2_scale(a, vec2_dot(b, b)), vec2_scale(b, vec2_dot(a, a)));
    return vec2_step(first, vec2_left(sum), 0.5 / vec2_cross(a, b));
}

static bool piece_fits(const StepMapping *mapping, const Step *piece, Vec2 start, double first,
                       double last)
{
    for (int i = 1; i < CHECKS_PER_PIECE; i++) {
        Vec2 point = vec3_xy(mapped_at(mapping, first + (last - first) * i / CHECKS_PER_PIECE));
        double miss_mm =
            step_is_arc(piece)
                ? fabs(vec2_distance(point, piece->centre) - vec2_distance(start, piece->centre))
                : vec2_distance(point, segment_nearest(start, vec3_xy(piece->to), point));
        if (!(miss_mm <= MAP_TOLERANCE_MM))
            return false;
    }
    return true;
}

static void add_piece(const StepMapping *mapping, double first, double last, int splits)
{
    Vec2 start = vec3_xy(toolpath_end(mapping->out));
    double half = (first + last) / 2;
    Step piece = *mapping->step;
    piece.to = mapped_at(mapping, last);
    bool fits = true;
    if (step_is_arc(&piece)) {
        Vec2 middle = vec3_xy(mapped_at(mapping, half)), end = vec3_xy(piece.to);
        /* Three points give a sound circle only when they bulge, and do not close. */
        fits = fabs(step_sweep_rad(mapping->step, mapping->from)) * (last - first) < 1.5 * M_PI;
        if (vec2_distance(middle, segment_nearest(start, end, middle)) < MAP_TOLERANCE_MM / 2) {
            piece.kind = STEP_LINE;
        } else {
            /* The bow can bend a very flat arc the other way. */
            bool turns_left = vec2_cross(vec2_sub(middle, start), vec2_sub(end, middle)) > 0;
            piece.kind = turns_left ? STEP_ARC_CCW : STEP_ARC_CW;
            piece.centre = circle_centre(start, middle, end);
        }
    }
    if (splits == MOST_SPLITS || (fits && piece_fits(mapping, &piece, start, first, last))) {
        ARRAY_PUSH(&mapping->out->steps, piece);
        return;
    }
    add_piece(mapping, first, half, splits + 1);
    add_piece(mapping, half, last, splits + 1);
}

static Toolpath map_path(const MachineMap *map, Vec2 (*convert)(const MachineMap *, Vec2),
                         const Toolpath *path)
{
    Vec2 start = convert(map, vec3_xy(path->start));
    Toolpath out = {.start = {start.x, start.y, path->start.z}, .has_z = path->has_z};
    for (size_t i = 0; i < path->steps.count; i++) {
        Step step = path->steps.items[i];
        if (step_moves(&step)) {
            add_piece(&(StepMapping){map, convert, &step, toolpath_before(path, i), &out}, 0, 1, 0);
        } else {
            step.to = toolpath_end(&out);
            ARRAY_PUSH(&out.steps, step);
        }
    }
    return out;
}

Toolpath machine_map_reach_path(const MachineMap *map, const Toolpath *commanded)
{
    return map_path(map, machine_map_reach, commanded);
}

Toolpath machine_map_command_path(const MachineMap *map, const Toolpath *reached)
{
    return map_path(map, machine_map_command, reached);
}
