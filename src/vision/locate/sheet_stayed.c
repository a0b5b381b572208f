#include "vision/locate/sheet_stayed.h"

#include "geometry/region.h"
#include "vision/locate/sheet_fit.h"

enum { MOST_POSTS = 20000 };

/* One point of an edge is noisier than the fit of all: it matches within this many tolerances. */
static const double POINT_TOLERANCES = 3;
/* A shorter stretch that is off is a fibre, or the tip of a crease. */
static const double LASTING_MM = 16;
/* Less of the old edge than this could match by chance. */
static const double LEAST_MATCHED_SHARE = 0.3;
/* The work stops short of an obstacle, and a photo loses thin webs beside a kerf, by up to this. */
static const double BLURRED_BESIDE_MM = 3;
static const double CUT_STEP_MM = 1;

typedef struct {
    EdgeIndex now, cut, to_cut, obstacles_before;
    double reach_mm;
} Comparison;

static EdgeIndex index_of_lines(const Polylines *lines)
{
    EdgeIndex index = {0};
    for (size_t i = 0; i < lines->count; i++)
        edge_index_add_line(&index, &lines->items[i], (int)i);
    edge_index_build(&index);
    return index;
}

/* Where the cutting is over, the waste may sag or be torn out. */
static bool may_change(const Comparison *comparison, Vec2 at)
{
    double to_cut_mm = edge_index_nearest(&comparison->to_cut, at, INFINITY).distance_mm;
    return edge_index_nearest(&comparison->obstacles_before, at, BLURRED_BESIDE_MM).segment ||
           edge_index_nearest(&comparison->cut, at, fmax(to_cut_mm, BLURRED_BESIDE_MM)).segment;
}

static bool find_changed_stretch(const Comparison *comparison, const EdgePosts *posts, Vec2 *place)
{
    double off_mm = 0;
    for (size_t i = 0; i < posts->posts.count; i++) {
        EdgePost post = posts->posts.items[i];
        bool off =
            !edge_post_hit(post, (SheetPose){0}, &comparison->now, comparison->reach_mm).segment &&
            !may_change(comparison, post.at);
        off_mm = off ? off_mm + posts->step_mm : 0;
        if (off_mm >= LASTING_MM) {
            *place = post.at;
            return true;
        }
    }
    return false;
}

static SheetVerdict judge_piece(const Comparison *comparison, const Patch *piece,
                                double tolerance_mm, Vec2 *place)
{
    Patches one = patches_of_one(piece);
    EdgePosts posts = edge_posts(&one, MOST_POSTS);
    SheetFit fit = sheet_fit(&posts, &comparison->now, (SheetPose){0}, comparison->reach_mm);
    SheetVerdict verdict = SHEET_STAYED;
    if (find_changed_stretch(comparison, &posts, place) ||
        fit.matched_share < LEAST_MATCHED_SHARE ||
        (fit.pinned && sheet_pose_moves_mm(fit.pose, &posts) > tolerance_mm))
        verdict = SHEET_MOVED;
    else if (!fit.pinned)
        verdict = SHEET_UNPINNED;
    ARRAY_FREE(&posts.posts);
    return verdict;
}

/* Other pieces on the table may be moved or taken. */
static SheetVerdict judge_pieces(const Comparison *comparison, const SheetEvidence *evidence,
                                 Vec2 *place)
{
    const Patches *pieces = &evidence->before->work;
    EdgeIndex edges = edge_index_of_patches(pieces);
    bool *needed = NEW(bool, pieces->count + 1);
    for (size_t i = 0; i < evidence->to_cut->count; i++) {
        EdgeHit hit = edge_index_nearest(&edges, evidence->to_cut->items[i].items[0], INFINITY);
        if (hit.segment)
            needed[hit.segment->owner] = true;
    }
    SheetVerdict verdict = SHEET_STAYED;
    for (size_t i = 0; i < pieces->count && verdict == SHEET_STAYED; i++)
        if (needed[i])
            verdict = judge_piece(comparison, &pieces->items[i], evidence->tolerance_mm, place);
    free(needed);
    edge_index_free(&edges);
    return verdict;
}

static bool is_on(const Patches *work, Vec2 point)
{
    for (size_t i = 0; i < work->count; i++)
        if (patch_contains(&work->items[i], point))
            return true;
    return false;
}

/* A disc that is known to lie on the sheet spares most points the slow test. */
typedef struct {
    Vec2 centre;
    double radius_mm;
} Clearing;

static bool is_lacking(const Comparison *comparison, const Patches *work, Vec2 point,
                       Clearing *clearing)
{
    if (vec2_distance(point, clearing->centre) < clearing->radius_mm)
        return false;
    double edge_mm = edge_index_nearest(&comparison->now, point, INFINITY).distance_mm;
    if (edge_mm < CUT_STEP_MM)
        return false;
    if (!is_on(work, point))
        return !edge_index_nearest(&comparison->cut, point, BLURRED_BESIDE_MM).segment;
    *clearing = (Clearing){point, edge_mm};
    return false;
}

static bool find_lacking(const Comparison *comparison, const SheetEvidence *evidence, Vec2 *place)
{
    Clearing clearing = {0};
    for (size_t i = 0; i < evidence->to_cut->count; i++) {
        const Points *line = &evidence->to_cut->items[i];
        for (size_t k = 1; k < line->count; k++) {
            Vec2 from = line->items[k - 1], to = line->items[k];
            int steps = (int)ceil(vec2_distance(from, to) / CUT_STEP_MM);
            for (int step = 1; step <= steps; step++) {
                Vec2 point = vec2_mix(from, to, (double)step / steps);
                if (is_lacking(comparison, &evidence->now->work, point, &clearing)) {
                    *place = point;
                    return true;
                }
            }
        }
    }
    return false;
}

SheetVerdict sheet_stayed(const SheetEvidence *evidence, Vec2 *place)
{
    Comparison comparison = {.now = edge_index_of_patches(&evidence->now->work),
                             .cut = index_of_lines(evidence->cut),
                             .to_cut = index_of_lines(evidence->to_cut),
                             .reach_mm = POINT_TOLERANCES * evidence->tolerance_mm};
    const Obstacles *obstacles = &evidence->before->obstacles;
    for (size_t i = 0; i < obstacles->count; i++)
        edge_index_add_ring(&comparison.obstacles_before, &obstacles->items[i].ring, (int)i, 0);
    edge_index_build(&comparison.obstacles_before);
    *place = vec2(NAN, NAN);
    SheetVerdict verdict = judge_pieces(&comparison, evidence, place);
    if (verdict == SHEET_STAYED && find_lacking(&comparison, evidence, place))
        verdict = SHEET_LACKING;
    edge_index_free(&comparison.now);
    edge_index_free(&comparison.cut);
    edge_index_free(&comparison.to_cut);
    edge_index_free(&comparison.obstacles_before);
    return verdict;
}
