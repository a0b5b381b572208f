/* The march behind shading_climb.
 *
 * With slopes (p, q), Lambert's law reads I sqrt(1 + p^2 + q^2) = lz - lx p - ly q. Under oblique
 * light the height may fall along a path of steepest climb, but the distance towards the light
 * never does, so pixels are settled in that order (after Kimmel and Sethian, without turning the
 * picture into the light's frame). */
#include "vision/shading/shading_front.h"

#include "base/least_first.h"
#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Where shading sets no limit, this slope of 88 degrees keeps heights finite. */
static const float STEEPEST = 30;

enum { DIRECTIONS = 8 };
static const int STEP_X[DIRECTIONS] = {1, 1, 0, -1, -1, -1, 0, 1};
static const int STEP_Y[DIRECTIONS] = {0, 1, 1, 1, 0, -1, -1, -1};

enum { OPEN, SETTLED, GROUND };

typedef struct {
    float nearness; /* to the light */
    int32_t pixel;
} Candidate;

typedef struct {
    const float *brightness;
    float *heights;
    uint8_t *states;
    int width;
    int offsets[DIRECTIONS];
    float light_along[DIRECTIONS]; /* the light's part along each unit direction */
    float light_z;
    ARRAY(Candidate) heap;
} Front;

static void push(Front *front, int x, int y)
{
    int pixel = y * front->width + x;
    Candidate entry = {front->light_z * front->heights[pixel] + front->light_along[0] * (float)x +
                           front->light_along[2] * (float)y,
                       pixel};
    LEAST_FIRST_PUSH(&front->heap, nearness, entry);
}

static int pop(Front *front)
{
    Candidate nearest = {0};
    LEAST_FIRST_POP(&front->heap, nearness, &nearest);
    return nearest.pixel;
}

/* The larger root p of sqrt(lit2 (base + p^2)) = facing - along p, or INFINITY without one. */
static float slope_root(float lit2, float base, float facing, float along)
{
    float discriminant = lit2 * (facing * facing - base * (lit2 - along * along));
    if (discriminant < 0)
        return INFINITY;
    float root = sqrtf(discriminant);
    if (facing * along > 0)
        return (facing * facing - lit2 * base) / (facing * along + root);
    return lit2 > along * along ? (root - facing * along) / (lit2 - along * along) : INFINITY;
}

/* The most height gained in one straight step, over every slope across that step. */
static float gain_of_step(const Front *front, float lit, int direction)
{
    float across = front->light_along[(direction + 2) % DIRECTIONS];
    float lit2 = lit * lit - across * across;
    float slope =
        lit2 > 0 ? slope_root(lit2, 1, front->light_z, front->light_along[direction]) : INFINITY;
    return (slope < STEEPEST ? slope : STEEPEST) * (direction % 2 ? (float)M_SQRT2 : 1);
}

/* The height of `pixel` on the plane through the two settled pixels behind it, along the axis
 * `straight` and the diagonal next to it; INFINITY if the climb does not come from between them. */
static float height_on_facet(const Front *front, int pixel, int straight, int diagonal)
{
    int near = pixel - front->offsets[straight];
    int far = pixel - front->offsets[diagonal];
    float along = front->light_along[straight];
    float across = front->light_along[(2 * diagonal - straight + DIRECTIONS) % DIRECTIONS];
    float lit = 0.5F * (front->brightness[pixel] + front->brightness[near]);
    float q = front->heights[near] - front->heights[far];
    float facing = front->light_z - across * q;
    float p = slope_root(lit * lit, 1 + q * q, facing, along);
    if (!(p < STEEPEST) || facing <= along * p)
        return INFINITY;
    /* The climb's direction, times the normal's length. */
    float cosine = facing - along * p;
    float forward = lit * lit * p + along * cosine;
    float sideways = lit * lit * q + across * cosine;
    return sideways >= 0 && sideways <= forward ? front->heights[near] + p : INFINITY;
}

static float height_from(const Front *front, int settled, int direction)
{
    int pixel = settled + front->offsets[direction];
    float lit = 0.5F * (front->brightness[pixel] + front->brightness[settled]);
    float best = front->heights[settled] + gain_of_step(front, lit, direction);
    for (int turn = 1; turn < DIRECTIONS; turn += DIRECTIONS - 2) {
        int other = (direction + turn) % DIRECTIONS;
        if (front->states[pixel - front->offsets[other]] != SETTLED)
            continue;
        float height = direction % 2 ? height_on_facet(front, pixel, other, direction)
                                     : height_on_facet(front, pixel, direction, other);
        best = height < best ? height : best;
    }
    return best;
}

static void settle(Front *front, int pixel)
{
    front->states[pixel] = SETTLED;
    int x = pixel % front->width;
    int y = pixel / front->width;
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        int next = pixel + front->offsets[direction];
        if (front->states[next] != OPEN)
            continue;
        float height = height_from(front, pixel, direction);
        if (height < front->heights[next]) {
            front->heights[next] = height;
            push(front, x + STEP_X[direction], y + STEP_Y[direction]);
        }
    }
}

void shading_climb(const Grid *brightness, Vec3 light, Grid *heights)
{
    Front front = {.brightness = brightness->values,
                   .heights = heights->values,
                   .states = memory_new(grid_count(heights), 1),
                   .width = heights->width,
                   .light_z = (float)light.z};
    for (int i = 0; i < DIRECTIONS; i++) {
        front.offsets[i] = STEP_Y[i] * front.width + STEP_X[i];
        front.light_along[i] =
            (float)((light.x * STEP_X[i] + light.y * STEP_Y[i]) / hypot(STEP_X[i], STEP_Y[i]));
    }
    for (int y = 0, pixel = 0; y < heights->height; y++)
        for (int x = 0; x < heights->width; x++, pixel++) {
            if (brightness->values[pixel] < 0)
                front.states[pixel] = GROUND;
            else if (isfinite(heights->values[pixel]))
                push(&front, x, y);
        }
    while (front.heap.count > 0) {
        int pixel = pop(&front);
        if (front.states[pixel] == OPEN)
            settle(&front, pixel);
    }
    ARRAY_FREE(&front.heap);
    free(front.states);
}

/* A mould of the surface, lit from the opposite side, gives the same picture. */
void shading_descend(const Grid *brightness, Vec3 light, Grid *heights)
{
    grid_scale(heights, -1);
    shading_climb(brightness, (Vec3){-light.x, -light.y, light.z}, heights);
    grid_scale(heights, -1);
}
