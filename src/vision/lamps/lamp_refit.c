/* Small patches that every lamp lights are sampled all over the object. The lamps are then moved as
 * little as they can be, until three things hold in most patches:
 * - one normal explains the brightness under all the lamps;
 * - the normals belong to a surface, so that a walk round the patch ends at the height where it
 * began;
 * - the colour is the same across the patch. This alone shows a tilt of the whole relief.
 * A patch with gloss, a step or an edge of paint breaks one of them, and then counts for little. */
#include "vision/lamps/lamp_refit.h"

#include "base/array.h"
#include "geometry/least_squares.h"
#include "vision/lamps/lamp_fit.h"
#include "vision/lamps/lamp_normals.h"

/* A patch is 2 x 2 cells, and the object is about CELLS_ACROSS cells wide. */
enum { CORNERS = 4, CELLS_ACROSS = 28, FEWEST_PATCHES = 100 };
/* The patches are thinned to about this many residuals, which keeps the fit quick. */
enum { MOST_ROWS = 16000, SHAPE_ROWS = 3, ROUNDS = 10 };
/* For each lamp: its direction times its brightness, and the slope of its beam. */
enum { UNKNOWNS = 5 };
/* Paint or a lens may darken the object slowly from place to place, which on a dome looks like a
 * tilt or a flatter shape. So the logarithm of the colour may follow a surface of the second
 * degree, whose terms are the last unknowns. */
enum { FADE_UNKNOWNS = 5 };

/* A pixel is used when its dimmest lamp shows this share of its brightest one. */
static const float LEAST_LIT_SHARE = 0.2F;
/* How far a lamp usually is off: 2 degrees or 4%, and 6% from the middle to the picture's edge. */
static const double USUAL_MOVE = 0.04, USUAL_BEAM_SLOPE = 0.06;
/* Of each term of the fading colour: large, so that it takes whatever it can explain. */
static const double USUAL_FADE = 0.5;
/* Of the weighted squares, in the first step. Lamps that gain less were right, and noise alone
 * would move them. */
static const double LEAST_IMPROVEMENT = 8;
/* Lamps that must move by more than this, as rms, were given wrongly: it is 10 degrees. */
static const double MOST_MOVE = 0.18;

typedef struct {
    double usual;  /* a patch that is this far off counts half */
    double weight; /* its square is the number of independent patches that all of them are worth */
} PatchRule;

/* Found on real figurines. Patches share their errors, so together they are worth only a few. */
static const PatchRule ONE_NORMAL = {0.01, 8}, ONE_SURFACE = {0.2, 20}, ONE_COLOUR = {0.03, 10};

typedef struct {
    Vec2 place;                      /* as for beam_slope */
    float seen[CORNERS][MOST_LAMPS]; /* lower left, lower right, upper left, upper right */
} LampPatch;

typedef struct {
    const Lamps *given;
    ARRAY(LampPatch) patches;
    double cell_side; /* in the unit of a place */
    Doubles weights;  /* for each residual */
} LampEvidence;

static Vec2 place_in(const Grid *picture, double x, double y)
{
    return vec2_scale(vec2(2 * x - picture->width, 2 * y - picture->height),
                      1 / fmin(picture->width, picture->height));
}

/* Adds the pixel to `sums`, and says whether every lamp lights it well. */
static bool add_pixel(const Grid *pictures, int count, int x, int y, float *sums)
{
    float dimmest = INFINITY, brightest = 0;
    for (int i = 0; i < count; i++) {
        float value = grid_at(&pictures[i], x, y);
        sums[i] += value;
        dimmest = value < dimmest ? value : dimmest;
        brightest = value > brightest ? value : brightest;
    }
    return brightest < LAMP_CLIPPED && dimmest > LEAST_LIT_SHARE * brightest;
}

static bool sample_cell(const Grid *pictures, int count, const Grid *object, int left, int bottom,
                        int side, float *seen)
{
    for (int y = bottom; y < bottom + side; y++)
        for (int x = left; x < left + side; x++)
            if (grid_at(object, x + 1, y + 1) < 0 || !add_pixel(pictures, count, x, y, seen))
                return false;
    return true;
}

static void sample_patches(const Grid *pictures, const Grid *object, LampEvidence *evidence)
{
    int count = evidence->given->count;
    double area = 0;
    for (size_t i = 0; i < grid_count(object); i++)
        area += object->values[i] >= 0;
    int side = (int)fmax(2, round(sqrt(area) / CELLS_ACROSS));
    evidence->cell_side = place_in(pictures, side, 0).x - place_in(pictures, 0, 0).x;
    double wanted = (double)MOST_ROWS / (count + SHAPE_ROWS);
    int step = (int)fmax(2, ceil(sqrt(area / wanted)));
    for (int y = 0; y + 2 * side <= pictures->height; y += step)
        for (int x = 0; x + 2 * side <= pictures->width; x += step) {
            LampPatch patch = {.place = place_in(pictures, x + side, y + side)};
            bool lit = true;
            for (int i = 0; lit && i < CORNERS; i++)
                lit = sample_cell(pictures, count, object, x + i % 2 * side, y + i / 2 * side, side,
                                  patch.seen[i]);
            if (lit)
                ARRAY_PUSH(&evidence->patches, patch);
        }
}

static Vec3 light_of(const double *unknowns, int lamp)
{
    const double *own = unknowns + (size_t)lamp * UNKNOWNS;
    return vec3(own[0], own[1], own[2]);
}

static Vec2 beam_of(const double *unknowns, int lamp)
{
    const double *own = unknowns + (size_t)lamp * UNKNOWNS;
    return vec2(own[3], own[4]);
}

static Vec3 given_light(const Lamps *lamps, int lamp)
{
    double mean = 0;
    for (int i = 0; i < lamps->count; i++)
        mean += lamps->strength[i] / lamps->count;
    return vec3_scale(lamps->towards[lamp], lamps->strength[lamp] / mean);
}

/* Writes what each lamp shows beyond the patch's normal, then the twist that no surface has, then
 * the change of colour along both diagonals. Returns how much the patch is curved, squared. */
static double judge_patch(const LampPatch *patch, int count, const double *unknowns,
                          const Vec3 *shares, double *off)
{
    Vec3 normals[CORNERS] = {0}, middle = {0};
    double colours[CORNERS], means[MOST_LAMPS] = {0}, evening[MOST_LAMPS];
    for (int i = 0; i < count; i++)
        evening[i] = exp(-vec2_dot(beam_of(unknowns, i), patch->place));
    for (int k = 0; k < CORNERS; k++) {
        double mean = 0;
        for (int i = 0; i < count; i++)
            mean += patch->seen[k][i] * evening[i] / count;
        for (int i = 0; i < count; i++) {
            double value = patch->seen[k][i] * evening[i] / mean;
            normals[k] = vec3_add(normals[k], vec3_scale(shares[i], value));
            means[i] += value / CORNERS;
        }
        colours[k] = mean * vec3_length(normals[k]);
        middle = vec3_add(middle, vec3_scale(normals[k], 1.0 / CORNERS));
    }
    for (int i = 0; i < count; i++)
        off[i] = means[i] - vec3_dot(middle, light_of(unknowns, i));
    Vec3 rising = vec3_sub(normals[3], normals[0]), falling = vec3_sub(normals[1], normals[2]);
    Vec2 along_x = vec3_xy(vec3_cross(middle, vec3_add(rising, falling)));
    Vec2 along_y = vec3_xy(vec3_cross(middle, vec3_sub(rising, falling)));
    off[count] = along_x.x + along_y.y;
    off[count + 1] = log(colours[3] / colours[0]);
    off[count + 2] = log(colours[1] / colours[2]);
    return vec2_dot(along_x, along_x) + vec2_dot(along_y, along_y);
}

/* The twist is taken as a share of the curvature, or a flatter surface would always fit better. */
static void judge_patches(const LampEvidence *evidence, const double *unknowns, double *off)
{
    int count = evidence->given->count;
    size_t rows = (size_t)count + SHAPE_ROWS, patches = evidence->patches.count;
    LampFit fit = {0};
    for (int i = 0; i < count; i++)
        lamp_fit_add(&fit, light_of(unknowns, i), 0, 1);
    FitMatrix inverse = lamp_fit_inverse(&fit);
    Vec3 shares[MOST_LAMPS];
    for (int i = 0; i < count; i++)
        shares[i] = lamp_fit_apply(&inverse, light_of(unknowns, i));
    double *curved = NEW(double, patches), usual = 0;
    for (size_t p = 0; p < patches; p++) {
        curved[p] =
            judge_patch(&evidence->patches.items[p], count, unknowns, shares, off + p * rows);
        usual += sqrt(sqrt(curved[p])) / (double)patches;
    }
    usual = usual * usual * usual * usual + 1e-12;
    const double *fade = unknowns + (size_t)count * UNKNOWNS;
    for (size_t p = 0; p < patches; p++) {
        double *shape = off + p * rows + count;
        Vec2 at = evidence->patches.items[p].place;
        double along_x = evidence->cell_side * (fade[0] + fade[2] * at.x + fade[4] * at.y);
        double along_y = evidence->cell_side * (fade[1] + fade[3] * at.y + fade[4] * at.x);
        shape[0] /= sqrt(curved[p] + usual);
        shape[1] -= along_x + along_y;
        shape[2] -= along_x - along_y;
    }
    free(curved);
}

/* The rows of the lamps and of the fading come first, then those of the patches. */
static void misfits(const LampEvidence *evidence, const double *unknowns, double *off)
{
    for (int i = 0; i < evidence->given->count; i++, off += UNKNOWNS) {
        Vec3 move = vec3_sub(light_of(unknowns, i), given_light(evidence->given, i));
        Vec2 beam = vec2_scale(beam_of(unknowns, i), 1 / USUAL_BEAM_SLOPE);
        off[0] = move.x / USUAL_MOVE;
        off[1] = move.y / USUAL_MOVE;
        off[2] = move.z / USUAL_MOVE;
        off[3] = beam.x;
        off[4] = beam.y;
    }
    for (int i = 0; i < FADE_UNKNOWNS; i++)
        *off++ = unknowns[evidence->given->count * UNKNOWNS + i] / USUAL_FADE;
    judge_patches(evidence, unknowns, off);
}

static void weighted_misfits(const void *context, size_t group, const double *unknowns,
                             const double *own, double *off)
{
    (void)group, (void)own;
    const LampEvidence *evidence = context;
    misfits(evidence, unknowns, off);
    for (size_t i = 0; i < evidence->weights.count; i++)
        off[i] *= evidence->weights.items[i];
}

/* Turns these misfits into their common weight. Returns the rows after them. */
static double *weigh(double *rows, int count, int freedom, PatchRule rule, double patches)
{
    double squares = 0;
    for (int i = 0; i < count; i++)
        squares += rows[i] * rows[i] / fmax(1, freedom);
    for (int i = 0; i < count; i++)
        rows[i] = rule.weight / sqrt((rule.usual * rule.usual + squares) * patches);
    return rows + count;
}

/* One lamp may be far off, as when something stands in its beam. It then gives way alone. */
static void reweigh(LampEvidence *evidence, const double *unknowns)
{
    const PatchRule as_given = {2, 2};
    int count = evidence->given->count;
    double *rows = evidence->weights.items, patches = (double)evidence->patches.count;
    misfits(evidence, unknowns, rows);
    for (int i = 0; i < count; i++)
        rows = weigh(rows, UNKNOWNS, 1, as_given, 1);
    rows = weigh(rows, FADE_UNKNOWNS, 1, as_given, 1);
    for (size_t p = 0; p < evidence->patches.count; p++) {
        rows = weigh(rows, count, count - FEWEST_LAMPS, ONE_NORMAL, patches);
        rows = weigh(rows, 1, 1, ONE_SURFACE, patches);
        rows = weigh(rows, 1, 1, ONE_COLOUR, 2 * patches);
        rows = weigh(rows, 1, 1, ONE_COLOUR, 2 * patches);
    }
}

static double sum_of_squares(const LampEvidence *evidence, const double *unknowns)
{
    double *off = NEW(double, evidence->weights.count), sum = 0;
    weighted_misfits(evidence, 0, unknowns, NULL, off);
    for (size_t i = 0; i < evidence->weights.count; i++)
        sum += off[i] * off[i];
    free(off);
    return sum;
}

static bool fit_unknowns(LampEvidence *evidence, double *unknowns)
{
    const Lamps *given = evidence->given;
    size_t count = (size_t)given->count;
    for (int i = 0; i < given->count; i++) {
        Vec3 light = given_light(given, i);
        double *own = unknowns + (size_t)i * UNKNOWNS;
        own[0] = light.x;
        own[1] = light.y;
        own[2] = light.z;
    }
    size_t total = count * UNKNOWNS + FADE_UNKNOWNS;
    LeastSquares problem = {.shared_count = total,
                            .group_count = 1,
                            .rows = total + evidence->patches.count * (count + SHAPE_ROWS),
                            .residuals = weighted_misfits,
                            .context = evidence};
    while (evidence->weights.count < problem.rows)
        ARRAY_PUSH(&evidence->weights, 0);
    for (int round = 0; round < ROUNDS; round++) {
        reweigh(evidence, unknowns);
        double before = round == 0 ? sum_of_squares(evidence, unknowns) : INFINITY;
        double after = least_squares_step(&problem, unknowns);
        if (!(before - after >= LEAST_IMPROVEMENT))
            return false;
    }
    double moved = 0;
    for (int i = 0; i < given->count; i++)
        moved += pow(vec3_length(vec3_sub(light_of(unknowns, i), given_light(given, i))), 2);
    return sqrt(moved / given->count) <= MOST_MOVE;
}

LampRefit lamp_refit(const Grid *pictures, const Lamps *lamps, const Grid *object)
{
    LampRefit refit = {.lamps = *lamps};
    LampEvidence evidence = {.given = lamps};
    double unknowns[MOST_LAMPS * UNKNOWNS + FADE_UNKNOWNS] = {0};
    sample_patches(pictures, object, &evidence);
    if (evidence.patches.count >= FEWEST_PATCHES && fit_unknowns(&evidence, unknowns))
        for (int i = 0; i < lamps->count; i++) {
            refit.lamps.towards[i] = vec3_unit(light_of(unknowns, i));
            refit.lamps.strength[i] = vec3_length(light_of(unknowns, i));
            refit.beam_slope[i] = beam_of(unknowns, i);
        }
    ARRAY_FREE(&evidence.patches);
    ARRAY_FREE(&evidence.weights);
    return refit;
}

double lamp_beam_at(const Grid *picture, Vec2 beam_slope, int x, int y)
{
    return exp(vec2_dot(beam_slope, place_in(picture, x + 0.5, y + 0.5)));
}
