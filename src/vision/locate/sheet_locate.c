/* At each angle, every pair of edge points that face alike votes for where the sheet's centre is.
 * The angles with the most votes are then fitted, and judged by how much edge they match. */
#include "vision/locate/sheet_locate.h"

#include <string.h>

enum { ANGLES = 180, VOTERS = 150, SEEN_POSTS = 800, FITTED_POSTS = 600, MOST_POSTS = 20000 };
enum { MOST_CELLS_A_SIDE = 160, CANDIDATES = 10 };

static const double ANGLE_STEP_RAD = 2 * M_PI / ANGLES;
static const double FACING_ALIKE_COS = 0.97; /* 14 degrees */
/* A person who lays a sheet the same way round is this exact. */
static const double SAME_WAY_RAD = 20 * M_PI / 180;
/* Shares of the best fit's matched edge: a fit that casts doubt on it, and one that is as good. */
static const double RIVAL_SHARE = 0.9, EQUAL_SHARE = 0.98;

typedef struct {
    Vec2 origin;
    double cell_mm;
    int columns, rows;
    int *votes;
} Ballot;

typedef struct {
    SheetPose pose;
    int votes;
} Candidate;

static Ballot ballot_for(const EdgePosts *known, const EdgePosts *seen)
{
    double half_mm = seen->radius_mm + known->radius_mm;
    double cell_mm = fmax(fmax(seen->step_mm, known->radius_mm * ANGLE_STEP_RAD),
                          2 * half_mm / MOST_CELLS_A_SIDE);
    int side = (int)(2 * half_mm / cell_mm) + 2;
    return (Ballot){vec2_sub(seen->centre, vec2(half_mm, half_mm)), cell_mm, side, side,
                    NEW(int, (size_t)side *(size_t)side)};
}

static Candidate vote(Ballot *ballot, const EdgePosts *known, const EdgePosts *seen,
                      double turn_rad)
{
    int columns = ballot->columns, rows = ballot->rows;
    memset(ballot->votes, 0, sizeof(int) * (size_t)columns * (size_t)rows);
    for (size_t i = 0; i < known->posts.count; i++) {
        Vec2 along = vec2_rotate(known->posts.items[i].along, turn_rad);
        Vec2 arm = vec2_rotate(vec2_sub(known->posts.items[i].at, known->centre), turn_rad);
        for (size_t k = 0; k < seen->posts.count; k++) {
            if (vec2_dot(along, seen->posts.items[k].along) < FACING_ALIKE_COS)
                continue;
            Vec2 place = vec2_sub(vec2_sub(seen->posts.items[k].at, arm), ballot->origin);
            ballot->votes[(int)(place.y / ballot->cell_mm) * columns +
                          (int)(place.x / ballot->cell_mm)]++;
        }
    }
    /* The votes for one place spread over the four cells round it. */
    Candidate best = {.pose.turn_rad = turn_rad};
    Vec2 centre = known->centre;
    for (int row = 1; row < rows; row++) {
        for (int column = 1; column < columns; column++) {
            const int *cell = ballot->votes + (ptrdiff_t)row * columns + column;
            int votes = cell[0] + cell[-1] + cell[-columns] + cell[-columns - 1];
            if (votes > best.votes) {
                best.votes = votes;
                centre = vec2_step(ballot->origin, vec2(column, row), ballot->cell_mm);
            }
        }
    }
    best.pose.shift_mm = vec2_sub(centre, vec2_rotate(known->centre, turn_rad));
    return best;
}

/* Takes out its neighbours too, which would end in the same fit. */
static SheetPose take_candidate(Candidate candidates[ANGLES], int angle)
{
    for (int near = -2; near <= 2; near++)
        candidates[(angle + near + ANGLES) % ANGLES].votes = -1;
    return candidates[angle].pose;
}

static SheetFit fit_from_afar(const EdgePosts *known, const EdgeIndex *seen, SheetPose pose,
                              double reach_mm)
{
    while (reach_mm > RELAID_WITHIN_MM) {
        pose = sheet_fit(known, seen, pose, reach_mm).pose;
        reach_mm /= 2;
    }
    return sheet_fit(known, seen, pose, RELAID_WITHIN_MM);
}

static void fit_candidates(const Patches *known, const EdgePosts *posts, const Patches *seen,
                           const EdgeIndex *edges, SheetFit fits[CANDIDATES])
{
    EdgePosts voters = edge_posts(known, VOTERS), targets = edge_posts(seen, SEEN_POSTS);
    Ballot ballot = ballot_for(&voters, &targets);
    Candidate candidates[ANGLES];
    for (int angle = 0; angle < ANGLES; angle++)
        candidates[angle] = vote(&ballot, &voters, &targets, angle * ANGLE_STEP_RAD);
    /* The first is the sheet not turned at all, however few its votes. */
    for (int i = 0; i < CANDIDATES; i++) {
        int best = 0;
        for (int angle = 0; i > 0 && angle < ANGLES; angle++)
            best = candidates[angle].votes > candidates[best].votes ? angle : best;
        fits[i] = fit_from_afar(posts, edges, take_candidate(candidates, best), 2 * ballot.cell_mm);
    }
    free(ballot.votes);
    ARRAY_FREE(&voters.posts);
    ARRAY_FREE(&targets.posts);
}

static double turn_between_rad(double a, double b)
{
    return fabs(remainder(a - b, 2 * M_PI));
}

/* Null when it cannot be told. */
static const SheetFit *choose(const SheetFit fits[CANDIDATES], const SheetFit *best)
{
    const SheetFit *upright = NULL;
    bool rivalled = false;
    for (const SheetFit *fit = fits; fit < fits + CANDIDATES; fit++) {
        double turn_rad = turn_between_rad(fit->pose.turn_rad, 0);
        rivalled |= fit->matched_share >= RIVAL_SHARE * best->matched_share &&
                    turn_between_rad(fit->pose.turn_rad, best->pose.turn_rad) > SAME_WAY_RAD;
        if (fit->matched_share >= EQUAL_SHARE * best->matched_share &&
            turn_rad < (upright ? turn_between_rad(upright->pose.turn_rad, 0) : SAME_WAY_RAD))
            upright = fit;
    }
    return rivalled ? upright : best;
}

SheetPresence sheet_locate(const Patches *known, const Patches *seen, double least_share,
                           SheetPose *pose)
{
    EdgePosts posts = edge_posts(known, FITTED_POSTS);
    EdgeIndex edges = edge_index_of_patches(seen);
    SheetFit fits[CANDIDATES] = {sheet_fit(&posts, &edges, (SheetPose){0}, RELAID_WITHIN_MM)};
    if (fits[0].matched_share < EQUAL_SHARE)
        fit_candidates(known, &posts, seen, &edges, fits);
    ARRAY_FREE(&posts.posts);
    edge_index_free(&edges);
    const SheetFit *best = fits;
    for (const SheetFit *fit = fits; fit < fits + CANDIDATES; fit++)
        best = fit->matched_share > best->matched_share ? fit : best;
    if (best->matched_share < least_share)
        return SHEET_ABSENT;
    best = choose(fits, best);
    if (!best)
        return SHEET_AMBIGUOUS;
    *pose = best->pose;
    return SHEET_LOCATED;
}

double sheet_new_edge_mm(const Patches *known, const Patches *seen, double reach_mm)
{
    EdgePosts posts = edge_posts(seen, MOST_POSTS);
    EdgeIndex edges = edge_index_of_patches(known);
    double length_mm = 0;
    for (size_t i = 0; i < posts.posts.count; i++)
        if (!edge_index_nearest(&edges, posts.posts.items[i].at, reach_mm).segment)
            length_mm += posts.step_mm;
    ARRAY_FREE(&posts.posts);
    edge_index_free(&edges);
    return length_mm;
}
