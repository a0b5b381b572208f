/* The ball's outline gives the normal at each of its pixels, and Lambert's law then gives each
 * lamp. The outline is the circle that most of the edge agrees with, so a stand or a side in shadow
 * does not move it. */
#include "vision/lamps/lamp_ball.h"

#include "geometry/grid/blur.h"
#include "geometry/grid/grid_filter.h"
#include "vision/lamps/lamp_fit.h"
#include "vision/lamps/lamp_heights.h"
#include "vision/lamps/lamp_normals.h"

enum { RAYS = 120, FIT_ROUNDS = 4 };

/* The ball is first looked for in what is brighter than this share of white. */
static const float BODY_SHARE = 0.3F;
/* In a smaller ball, half a pixel at the edge turns a lamp by over a degree. */
static const double LEAST_RADIUS_PX = 20;
/* The edge is looked for between these shares of the first guess at the radius. */
static const double NEAREST_EDGE = 0.8, FURTHEST_EDGE = 1.5, RAY_STEP_PX = 0.25;
/* An edge point is on a circle within this share of its radius, or within a pixel. */
static const double ON_CIRCLE_SHARE = 0.01;
/* So much of the outline must be round. One lamp from the side lights half of it. */
static const double LEAST_ROUND_SHARE = 0.4;
/* Not used: the rim beyond this share of the radius, and where the light only grazes. */
static const double USED_RADIUS = 0.95, LEAST_COSINE = 0.2;
/* A pixel this far from the fit, as a share of white, is gloss or dirt, and counts half. */
static const double OUTLIER_SHARE = 0.05;
/* A real matte ball is about 0.03 from Lambert's law. */
static const double MOST_MISFIT = 0.08;
static const double MOST_CLIPPED_SHARE = 0.2;

typedef struct {
    Vec2 centre;
    double radius_px;
} BallOutline;

static BallOutline largest_bright_disc(const Grid *brightest)
{
    Grid smoothed = grid_copy(brightest);
    blur_wide(&smoothed, 2);
    float level = BODY_SHARE * grid_max(&smoothed);
    Grid depth = grid_pad(&smoothed, 1, 0);
    for (size_t i = 0; i < grid_count(&depth); i++)
        depth.values[i] = depth.values[i] > level ? INFINITY : 0;
    grid_spread_distance(&depth);
    BallOutline disc = {0};
    for (int y = 0; y < depth.height; y++)
        for (int x = 0; x < depth.width; x++)
            if (grid_at(&depth, x, y) > disc.radius_px)
                disc = (BallOutline){vec2(x - 1, y - 1), grid_at(&depth, x, y)};
    grid_free(&smoothed);
    grid_free(&depth);
    return disc;
}

/* Where the brightness falls fastest; NAN if it never falls. */
static Vec2 edge_along(const Grid *brightest, BallOutline guess, Vec2 outward)
{
    Vec2 edge = vec2(NAN, NAN);
    double steepest = 0;
    for (int i = 0; i * RAY_STEP_PX < (FURTHEST_EDGE - NEAREST_EDGE) * guess.radius_px; i++) {
        Vec2 at =
            vec2_step(guess.centre, outward, NEAREST_EDGE * guess.radius_px + i * RAY_STEP_PX);
        double fall = grid_sample(brightest, at.x - outward.x, at.y - outward.y) -
                      grid_sample(brightest, at.x + outward.x, at.y + outward.y);
        if (fall > steepest) {
            steepest = fall;
            edge = at;
        }
    }
    return edge;
}

/* A circle is linear in its unknowns: x^2 + y^2 = 2 cx x + 2 cy y + c. */
static void add_edge(LampFit *fit, Vec2 edge)
{
    lamp_fit_add(fit, vec3(2 * edge.x, 2 * edge.y, 1), vec2_dot(edge, edge), 1);
}

static BallOutline circle_of(const LampFit *fit)
{
    Vec3 solved = lamp_fit_solve(fit);
    Vec2 centre = vec3_xy(solved);
    return (BallOutline){centre, sqrt(solved.z + vec2_dot(centre, centre))};
}

static int edges_on(BallOutline circle, const Vec2 edges[RAYS], LampFit *fit)
{
    int count = 0;
    for (int i = 0; i < RAYS; i++)
        if (fabs(vec2_distance(edges[i], circle.centre) - circle.radius_px) <
            fmax(1, ON_CIRCLE_SHARE * circle.radius_px)) {
            add_edge(fit, edges[i]);
            count++;
        }
    return count;
}

static bool find_ball(const Grid *brightest, BallOutline *ball)
{
    BallOutline guess = largest_bright_disc(brightest);
    if (guess.radius_px < LEAST_RADIUS_PX)
        return false;
    Vec2 edges[RAYS];
    for (int i = 0; i < RAYS; i++)
        edges[i] = edge_along(brightest, guess, vec2_heading(2 * M_PI * i / RAYS));
    int most = 0;
    for (int i = 0; i < RAYS; i++) {
        LampFit three = {0}, agreeing = {0};
        for (int k = 0; k < 3; k++)
            add_edge(&three, edges[(i + k * RAYS / 6) % RAYS]);
        BallOutline circle = circle_of(&three);
        int count = circle.radius_px < FURTHEST_EDGE * guess.radius_px
                        ? edges_on(circle, edges, &agreeing)
                        : 0;
        if (count > most) {
            most = count;
            *ball = circle_of(&agreeing);
        }
    }
    return most >= LEAST_ROUND_SHARE * RAYS;
}

typedef struct {
    Vec3 light; /* its length is the ball's white */
    double misfit, clipped_share;
} BallLight;

/* With no light `before`, every pixel counts the same. The misfit is that of `before`. */
static BallLight refit(const Grid *picture, BallOutline ball, Vec3 before)
{
    LampFit fit = {0};
    double white = vec3_length(before), squares = 0, used = 0, clipped = 0;
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            Vec2 lean = vec2_scale(vec2_sub(vec2(x, y), ball.centre), 1 / ball.radius_px);
            if (vec2_dot(lean, lean) > USED_RADIUS * USED_RADIUS)
                continue;
            Vec3 normal = vec3(lean.x, lean.y, sqrt(1 - vec2_dot(lean, lean)));
            double value = grid_at(picture, x, y), expected = vec3_dot(normal, before);
            clipped += value >= LAMP_CLIPPED;
            if (expected < LEAST_COSINE * white || value >= LAMP_CLIPPED)
                continue;
            double off = white > 0 ? (value - expected) / white : 0;
            lamp_fit_add(&fit, normal, value,
                         1 / (1 + off * off / (OUTLIER_SHARE * OUTLIER_SHARE)));
            squares += off * off;
            used++;
        }
    return (BallLight){lamp_fit_solve(&fit), sqrt(squares / used), clipped / (clipped + used)};
}

static bool measure_lamp(const Grid *picture, BallOutline ball, int lamp, BallLight *found,
                         Error *error)
{
    *found = (BallLight){0};
    for (int round = 0; round < FIT_ROUNDS; round++)
        *found = refit(picture, ball, found->light);
    if (found->clipped_share > MOST_CLIPPED_SHARE)
        return FAIL(error, "Take all the pictures again with a shorter exposure.",
                    "the ball is too bright in picture %d", lamp + 1);
    if (!(found->misfit <= MOST_MISFIT) || !(vec3_length(found->light) > 0))
        return FAIL(error,
                    "Use a matte ball of one colour, and do not move it. Switch on only one lamp "
                    "for each picture. Check camera.gamma.",
                    "picture %d does not show a matte ball under one lamp", lamp + 1);
    return vec3_unit(found->light).z >= LAMP_LEAST_Z ||
           FAIL(error, "Move that lamp nearer to the camera.",
                "lamp %d is less than 15 degrees above the ground", lamp + 1);
}

bool lamp_ball_measure(const Grid *pictures, int count, Lamps *lamps, double *misfit, Error *error)
{
    Grid brightest = lamp_brightest(pictures, count);
    BallOutline ball = {0};
    bool found = find_ball(&brightest, &ball);
    grid_free(&brightest);
    if (!found)
        return FAIL(error,
                    "Put a light, matte ball on black cloth. It must be at least 50 pixels wide.",
                    "no ball was found in the pictures");
    *lamps = (Lamps){.count = count};
    *misfit = 0;
    double sum = 0;
    for (int i = 0; i < count; i++) {
        BallLight lamp;
        if (!measure_lamp(&pictures[i], ball, i, &lamp, error))
            return false;
        lamps->towards[i] = vec3_unit(lamp.light);
        sum += lamps->strength[i] = vec3_length(lamp.light);
        *misfit = fmax(*misfit, lamp.misfit);
    }
    for (int i = 0; i < count; i++)
        lamps->strength[i] *= count / sum;
    return true;
}
