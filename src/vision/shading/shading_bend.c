/* Each round turns every normal towards the brightness that the picture shows, and springs then
 * find the nearest true surface. Smoothness alone would flatten the object, so the surface is also
 * held to the rounded body. A normal that would have to turn far shows paint or a cast shadow, and
 * turns little. The form is found on a small grid, and only the detail at full size. */
#include "vision/shading/shading_bend.h"

#include "geometry/grid/blur.h"
#include "vision/lamps/springs.h"
#include "vision/shading/shading_pillow.h"

/* On the small grid the object is about this many nodes wide. */
enum { NODES_ACROSS = 90, FORM_ROUNDS = 12, DETAIL_ROUNDS = 3 };

/* Shading shapes what is smaller than this share of the object's width, and the outline the rest.
 */
static const double FORM_REACH = 0.3;
/* The same for the detail, in nodes of the small grid. */
static const double DETAIL_REACH_NODES = 3;
/* A normal whose cosine is this far from the picture's goes half of the way. */
static const double USUAL_LACK = 0.35;
/* Added to the squared sine of the angle to the light. Near the light, a faint stain would
 * otherwise turn a normal far. */
static const double FACING_DAMPING = 0.2;
/* Shading may take away no more than this share of the body's height, so that it cuts no hole. */
static const float DEEPEST_DENT = 0.7F;

static double object_width(const Grid *brightness)
{
    double area = 0;
    for (size_t i = 0; i < grid_count(brightness); i++)
        area += brightness->values[i] >= 0;
    return sqrt(area);
}

static Grid reduced(const Grid *brightness, int reduction)
{
    Grid small = grid_create((brightness->width - 3) / reduction + 3,
                             (brightness->height - 3) / reduction + 3, 0);
    Grid counts = grid_copy(&small);
    for (int y = 1; y < brightness->height - 1; y++)
        for (int x = 1; x < brightness->width - 1; x++)
            if (grid_at(brightness, x, y) >= 0) {
                int u = (x - 1) / reduction + 1, v = (y - 1) / reduction + 1;
                grid_row(&small, v)[u] += grid_at(brightness, x, y);
                grid_row(&counts, v)[u]++;
            }
    for (size_t i = 0; i < grid_count(&small); i++)
        small.values[i] = 2 * counts.values[i] > (float)(reduction * reduction)
                              ? small.values[i] / counts.values[i]
                              : -1;
    grid_free(&counts);
    return small;
}

RoughShape shading_rough_shape(const ShadingScene *scene, const Vec3 *light)
{
    RoughShape rough = {.reduction = (int)ceil(object_width(&scene->brightness) / NODES_ACROSS)};
    rough.reduction = rough.reduction > 0 ? rough.reduction : 1;
    rough.brightness = reduced(&scene->brightness, rough.reduction);
    rough.dome = shading_fit_dome(&rough.brightness, light);
    return rough;
}

void shading_rough_shape_free(RoughShape *rough)
{
    grid_free(&rough->brightness);
    grid_free(&rough->dome.hidden);
}

static float sample_small(const Grid *small, int reduction, int x, int y)
{
    return grid_sample(small, (x - 0.5) / reduction + 0.5, (y - 0.5) / reduction + 0.5);
}

static Grid whole_body(const Grid *brightness, const Dome *dome, int reduction)
{
    Grid whole = grid_copy(brightness);
    for (int y = 1; y < whole.height - 1; y++)
        for (int x = 1; x < whole.width - 1; x++)
            if (grid_at(&whole, x, y) < 0 &&
                sample_small(&dome->hidden, reduction, x, y) > DOME_HIDDEN)
                grid_row(&whole, y)[x] = 0;
    Grid body = shading_blow_up(&whole);
    grid_scale(&body, (float)dome->swell);
    grid_free(&whole);
    return body;
}

/* The change of slope that the brightness asks for, times the square of the normal's Z. */
static Vec2 wanted_change(Vec3 normal, double brightness, const DomeLight *light)
{
    double cosine = vec3_dot(normal, light->towards);
    double lacking = shading_cosine(light, brightness) - fmax(0, cosine);
    Vec3 way = vec3_sub(light->towards, vec3_scale(normal, cosine));
    Vec3 turn = vec3_scale(way, lacking / (vec3_dot(way, way) + FACING_DAMPING) /
                                    (1 + lacking * lacking / (USUAL_LACK * USUAL_LACK)));
    return vec2(normal.x * turn.z - normal.z * turn.x, normal.y * turn.z - normal.z * turn.y);
}

/* Each node gives half of the spring to each of its neighbours. */
static void join_node(const Grid *body, size_t node, size_t stride, float stiffness, float pull,
                      Grid *springs, Grid *load)
{
    for (size_t from = node - stride; from <= node; from += stride)
        if (body->values[from] > 0 && body->values[from + stride] > 0) {
            springs->values[from] += stiffness / 2;
            load->values[from] -= pull / 2;
            load->values[from + stride] += pull / 2;
        }
}

static void bend_once(const Grid *brightness, const DomeLight *light, const Grid *body,
                      double reach_px, Grid *heights)
{
    Springs springs = springs_create(body->width, body->height);
    float hold = (float)(1 / (reach_px * reach_px));
    for (int y = 1; y < body->height - 1; y++)
        for (int x = 1; x < body->width - 1; x++) {
            size_t node = (size_t)y * (size_t)body->width + (size_t)x;
            if (body->values[node] <= 0)
                continue;
            Vec3 normal = shading_normal_at(heights, x, y);
            Vec2 pull = brightness->values[node] >= 0
                            ? wanted_change(normal, brightness->values[node], light)
                            : vec2(0, 0);
            float stiffness = (float)normal.z;
            join_node(body, node, 1, stiffness, (float)pull.x, &springs.right, &springs.load);
            join_node(body, node, (size_t)body->width, stiffness, (float)pull.y, &springs.up,
                      &springs.load);
            springs.anchor.values[node] = hold;
            springs.load.values[node] += hold * (body->values[node] - heights->values[node]);
        }
    Grid change = springs_settle(&springs);
    for (size_t i = 0; i < grid_count(heights); i++)
        if (body->values[i] > 0)
            heights->values[i] =
                fmaxf((1 - DEEPEST_DENT) * body->values[i], heights->values[i] + change.values[i]);
    grid_free(&change);
    springs_free(&springs);
}

/* The change alone is smoothed. Without that the surface folds into facets. */
static void smooth_change(const Grid *body, Grid *heights)
{
    Grid change = grid_copy(heights), inside = grid_copy(body);
    for (size_t i = 0; i < grid_count(body); i++) {
        change.values[i] -= body->values[i];
        inside.values[i] = body->values[i] > 0 ? 1 : 0;
    }
    blur_wide(&change, 1);
    blur_wide(&inside, 1);
    for (size_t i = 0; i < grid_count(body); i++)
        if (body->values[i] > 0)
            heights->values[i] = body->values[i] + change.values[i] / inside.values[i];
    grid_free(&change);
    grid_free(&inside);
}

/* How far shading moves the rounded body, on the small grid. It goes on smoothly past the outline,
 * which the full size has a little further out. */
static Grid change_of_form(const RoughShape *rough)
{
    Grid body = whole_body(&rough->brightness, &rough->dome, 1);
    Grid heights = grid_copy(&body);
    double reach_px = FORM_REACH * object_width(&rough->brightness);
    for (int round = 0; round < FORM_ROUNDS; round++) {
        smooth_change(&body, &heights);
        bend_once(&rough->brightness, &rough->dome.light, &body, reach_px, &heights);
    }
    Grid change = heights;
    for (size_t i = 0; i < grid_count(&change); i++)
        change.values[i] = body.values[i] > 0 ? change.values[i] - body.values[i] : NAN;
    change.values[0] = 0; /* the filling needs one number, even if nothing is left of the object */
    springs_fill_holes(&change);
    grid_free(&body);
    return change;
}

Grid shading_bend(const ShadingScene *scene, const RoughShape *rough)
{
    int reduction = rough->reduction;
    Grid change = change_of_form(rough);
    Grid form = whole_body(&scene->brightness, &rough->dome, reduction);
    for (int y = 1; y < form.height - 1; y++)
        for (int x = 1; x < form.width - 1; x++) {
            float *height = &grid_row(&form, y)[x];
            if (*height > 0)
                *height =
                    fmaxf((1 - DEEPEST_DENT) * *height,
                          *height + (float)reduction * sample_small(&change, reduction, x, y));
        }
    Grid heights = grid_copy(&form);
    for (int round = 0; round < DETAIL_ROUNDS; round++)
        bend_once(&scene->brightness, &rough->dome.light, &form, DETAIL_REACH_NODES * reduction,
                  &heights);
    grid_free(&change);
    grid_free(&form);
    return heights;
}
