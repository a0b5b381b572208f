/* Any two blots, taken for two marks that lie as far apart, place the whole pattern. The placing
 * under which most marks have a blot is refined, and accepted if chance could not give as many. */
#include "vision/marks/match.h"

#include "base/random.h"
#include "geometry/camera/homography.h"
#include "geometry/point_index.h"

enum { MOST_TRIES = 150, REFINING_ROUNDS = 3, FEWEST_SIGHTINGS = 12 };
/* How far from its place a blot is looked for, in cells. The first allows for skewed axes. With
 * the second, a mark of another pattern finds a blot by chance about once in fifty. */
static const double ROUGH_REACH = 0.08, FINE_REACH = 0.04;
/* A scale this wrong is still recognised, so that it can be refused by name. */
static const double MOST_SCALE_ERROR = 0.05;
static const double LEAST_BASE_CELLS = 2; /* two nearer blots give the turn too poorly */
static const double RECOGNISED_SHARE = 0.35;

typedef struct {
    const MarkPattern *pattern;
    const Points *blots;
    PointIndex *index;
} Matching;

static MarkSightings sight(const Matching *matching, const Matrix3 *seen_from_mark, double reach)
{
    MarkSightings sightings = {0};
    for (size_t i = 0; i < matching->pattern->marks.count; i++) {
        Mark mark = matching->pattern->marks.items[i];
        size_t blot;
        if (point_index_nearest(matching->index, matrix3_map(seen_from_mark, mark.at),
                                reach * matching->pattern->pitch_mm, &blot, 1))
            ARRAY_PUSH(&sightings, (MarkSighting){mark, matching->blots->items[blot]});
    }
    return sightings;
}

/* The turn, scale and shift that take two marks to two blots. */
static Matrix3 placing(const Vec2 marks[2], const Vec2 blots[2])
{
    Vec2 from = vec2_sub(marks[1], marks[0]), to = vec2_sub(blots[1], blots[0]);
    double a = vec2_dot(from, to) / vec2_dot(from, from);
    double b = vec2_cross(from, to) / vec2_dot(from, from);
    return (Matrix3){{{a, -b, blots[0].x - a * marks[0].x + b * marks[0].y},
                      {b, a, blots[0].y - b * marks[0].x - a * marks[0].y},
                      {0, 0, 1}}};
}

static MarkSightings best_placing(const Matching *matching, const Vec2 blots[2])
{
    const MarkPattern *pattern = matching->pattern;
    double base_mm = vec2_distance(blots[0], blots[1]);
    MarkSightings best = {0};
    size_t count = pattern->marks.count;
    for (size_t i = 0; count > 0 && i < count * count; i++) {
        Vec2 marks[2] = {pattern->marks.items[i / count].at, pattern->marks.items[i % count].at};
        if (fabs(vec2_distance(marks[0], marks[1]) - base_mm) > MOST_SCALE_ERROR * base_mm)
            continue;
        Matrix3 seen_from_mark = placing(marks, blots);
        MarkSightings sightings = sight(matching, &seen_from_mark, ROUGH_REACH);
        if (sightings.count > best.count) {
            ARRAY_FREE(&best);
            best = sightings;
        } else {
            ARRAY_FREE(&sightings);
        }
    }
    return best;
}

/* A few matches along one line can draw the fit over into the pattern's mirror image. */
static bool mirrors(const Matrix3 *map)
{
    return map->at[0][0] * map->at[1][1] < map->at[0][1] * map->at[1][0];
}

static void refine(const Matching *matching, MarkSightings *sightings, double reach)
{
    Points from = {0}, to = {0};
    for (size_t i = 0; i < sightings->count; i++) {
        ARRAY_PUSH(&from, sightings->items[i].mark.at);
        ARRAY_PUSH(&to, sightings->items[i].seen);
    }
    Matrix3 seen_from_mark;
    ARRAY_FREE(sightings);
    if (from.count >= 3 &&
        affine_fit((PointPairs){from.items, to.items, from.count}, &seen_from_mark) &&
        !mirrors(&seen_from_mark))
        *sightings = sight(matching, &seen_from_mark, reach);
    ARRAY_FREE(&from);
    ARRAY_FREE(&to);
}

MarkSightings marks_match(const MarkPattern *pattern, const Points *blots)
{
    MarkSightings found = {0};
    if (blots->count < FEWEST_SIGHTINGS)
        return found;
    Matching matching = {pattern, blots, point_index_create(blots->items, blots->count)};
    double needed = fmax(FEWEST_SIGHTINGS, RECOGNISED_SHARE * (double)pattern->marks.count);
    Random random = {1};
    for (int i = 0; i < MOST_TRIES && found.count == 0; i++) {
        Vec2 pair[2];
        for (int k = 0; k < 2; k++)
            pair[k] = blots->items[random_below(&random, (int)blots->count)];
        if (vec2_distance(pair[0], pair[1]) < LEAST_BASE_CELLS * pattern->pitch_mm)
            continue;
        found = best_placing(&matching, pair);
        for (int round = 0; round < REFINING_ROUNDS; round++)
            refine(&matching, &found, ROUGH_REACH);
        refine(&matching, &found, FINE_REACH);
        if ((double)found.count < needed)
            ARRAY_FREE(&found);
    }
    point_index_free(matching.index);
    return found;
}
