/* Every part that the piece could be a good one of is fitted, not only the likeliest: a piece that
 * fits two different parts is unknown, since a guess would dye the wrong edges. */
#include "vision/recognise/recognise.h"

#include <string.h>

#include "vision/recognise/bare_edges.h"
#include "vision/recognise/part_fit.h"

/* The parts that are tried on a piece which is good for none. */
enum { MOST_FLAWED_TRIES = 6 };

/* On a slender shape all the moments tell of the same ends, and their sum overstates the gap. */
#define GOOD_GAP_TIMES 1.5
/* A flawed piece is within this share of its length of its part's silhouette. */
#define FLAWED_GAP_SHARE 0.06
/* Puts first, of parts with one outer edge, those with the piece's number of holes. */
#define HOLE_GAP_MM 0.05
/* A straight side is drawn in pieces this long, so that it can bend. */
#define BENT_STEP_MM 5.0
/* Bare lines may be drawn 0.5 mm off their edge, so two that mean the same can differ by this. */
#define SAME_BARE_MM 1.0

typedef struct {
    const KnownPart *known;
    double gap_mm;
} LikelyPart;

typedef ARRAY(LikelyPart) LikelyParts;

typedef struct {
    const Patch *patch;
    const PieceLimits *limits;
    ProbedShape seen;
    SilhouetteScale scale;
    LikelyParts possible; /* all that it could be a good one of */
    LikelyPart nearest[MOST_FLAWED_TRIES];
} PartSearch;

KnownPart known_part(const Part *part)
{
    KnownPart known = {.part = part};
    known.silhouette = silhouette_of(&part->shape.outer, &known.frame);
    return known;
}

static void keep_if_near(LikelyPart nearest[MOST_FLAWED_TRIES], LikelyPart likely)
{
    for (int i = 0; i < MOST_FLAWED_TRIES; i++) {
        if (likely.gap_mm >= nearest[i].gap_mm)
            continue;
        LikelyPart displaced = nearest[i];
        nearest[i] = likely;
        likely = displaced;
    }
}

static size_t count_holes(const Patch *patch, double least_mm)
{
    size_t count = 0;
    for (size_t i = 0; i < patch->holes.count; i++)
        count += hole_diameter_mm(&patch->holes.items[i]) >= least_mm;
    return count;
}

static void shortlist(PartSearch *search, const KnownParts *parts,
                      const SilhouetteMoments *silhouette)
{
    const PieceLimits *limits = search->limits;
    Vec2 reach_mm = search->seen.frame.reach_mm;
    double good_mm = GOOD_GAP_TIMES * (limits->tolerance_mm + limits->shrink * reach_mm.x);
    for (int i = 0; i < MOST_FLAWED_TRIES; i++)
        search->nearest[i].gap_mm = good_mm + FLAWED_GAP_SHARE * 2 * reach_mm.x;
    size_t holes = search->patch->holes.count;
    size_t sure_holes = count_holes(search->patch, sure_hole_mm(limits));
    for (size_t i = 0; i < parts->count; i++) {
        const KnownPart *known = &parts->items[i];
        double gap_mm = silhouette_gap_mm(silhouette, &known->silhouette, &search->scale);
        if (gap_mm > good_mm && gap_mm > search->nearest[MOST_FLAWED_TRIES - 1].gap_mm)
            continue;
        const Patch *drawn = &known->part->shape;
        if (gap_mm <= good_mm && drawn->holes.count >= sure_holes &&
            count_holes(drawn, sure_hole_mm(limits)) <= holes)
            ARRAY_PUSH(&search->possible, (LikelyPart){known, gap_mm});
        double odd_holes = fabs((double)drawn->holes.count - (double)holes);
        keep_if_near(search->nearest, (LikelyPart){known, gap_mm + HOLE_GAP_MM * odd_holes});
    }
}

/* A left and a right part differ only by their face, which a silhouette does not show. */
static bool is_named_before(const PartFit *one, const PartFit *other)
{
    bool face_down = overlay_face_down(&one->overlay);
    if (face_down != overlay_face_down(&other->overlay))
        return !face_down;
    return strcmp(one->known->part->name, other->known->part->name) < 0;
}

/* Keeps the fits that are as close as the closest, with the one to be named first. */
static void keep_equal_fits(PartFits *fits)
{
    double closest_mm = INFINITY;
    for (size_t i = 0; i < fits->count; i++)
        closest_mm = fmin(closest_mm, fits->items[i].deviation.worst_mm);
    size_t kept = 0;
    for (size_t i = 0; i < fits->count; i++) {
        PartFit fit = fits->items[i];
        if (fit.deviation.worst_mm > closest_mm + EQUAL_FIT_MM)
            continue;
        bool first = kept > 0 && is_named_before(&fit, &fits->items[0]);
        fits->items[kept++] = first ? fits->items[0] : fit;
        if (first)
            fits->items[0] = fit;
    }
    fits->count = kept;
}

/* Two sizes can fit equally well, when one of them is taken to have shrunk. */
static bool is_same_part(const PartSearch *search, const PartFit *chosen, const Polylines *bare,
                         const KnownPart *rival)
{
    PartFit fit;
    return silhouette_gap_mm(&chosen->known->silhouette, &rival->silhouette, &search->scale) <
               EQUAL_FIT_MM &&
           part_fit_good(rival, &search->seen, bare, search->limits, &fit) &&
           fabs(fit.overlay.give_mm[GIVE_LENGTH] - chosen->overlay.give_mm[GIVE_LENGTH]) <
               EQUAL_FIT_MM &&
           bare_edges_gap_mm(&rival->part->bare, &fit.overlay, bare) < SAME_BARE_MM;
}

static Recognition choose_good(const PartSearch *search, PartFits *fits)
{
    keep_equal_fits(fits);
    const PartFit *chosen = &fits->items[0];
    const Part *part = chosen->known->part;
    Recognition found = {PIECE_GOOD, part, .overlay = chosen->overlay,
                         .deviation = chosen->deviation};
    found.deviation.kind = FLAW_NONE;
    bare_edges_carry(&part->bare, &found.overlay, search->patch,
                     search->limits->tolerance_mm + SAME_BARE_MM, &found.bare);
    for (size_t i = 1; i < fits->count; i++) {
        const KnownPart *rival = fits->items[i].known;
        found.alike[0] = rival->part;
        if (!is_same_part(search, chosen, &found.bare, rival)) {
            recognition_free(&found);
            return (Recognition){PIECE_UNKNOWN, .alike = {part, rival->part}};
        }
    }
    return found;
}

static Recognition choose_flawed(const PartSearch *search)
{
    PartFit best = {.doubt_mm = INFINITY}, fit;
    for (int i = 0; i < MOST_FLAWED_TRIES && search->nearest[i].known; i++)
        if (part_fit_flawed(search->nearest[i].known, &search->seen, search->limits, &fit) &&
            fit.doubt_mm < best.doubt_mm)
            best = fit;
    if (!best.known)
        return (Recognition){.verdict = PIECE_UNKNOWN};
    return (Recognition){PIECE_BAD, best.known->part, .overlay = best.overlay,
                         .deviation = best.deviation, .oversize_mm = best.oversize_mm};
}

Recognition recognise(const KnownParts *parts, const Patch *patch, const Polylines *earlier_bare,
                      const PieceLimits *limits)
{
    ShapeFrame frame;
    SilhouetteMoments silhouette = silhouette_of(&patch->outer, &frame);
    PartSearch search = {patch, limits, probed_shape(patch, &frame, sure_hole_mm(limits)),
                         .scale = silhouette_scale(&patch->outer, frame.centre)};
    shortlist(&search, parts, &silhouette);
    PartFits fits = {0};
    for (size_t i = 0; i < search.possible.count; i++) {
        PartFit fit;
        if (part_fit_good(search.possible.items[i].known, &search.seen, earlier_bare, limits, &fit))
            ARRAY_PUSH(&fits, fit);
    }
    Recognition found = fits.count > 0 ? choose_good(&search, &fits) : choose_flawed(&search);
    ARRAY_FREE(&fits);
    ARRAY_FREE(&search.possible);
    probed_shape_free(&search.seen);
    return found;
}

Patch recognition_drawing(const Recognition *recognition)
{
    Patch drawing = patch_copy(&recognition->part->shape);
    for (size_t ring = 0; ring <= drawing.holes.count; ring++) {
        Points *line = ring == 0 ? &drawing.outer : &drawing.holes.items[ring - 1];
        ARRAY_PUSH(line, line->items[0]);
        Points placed = overlay_line(&recognition->overlay, line, BENT_STEP_MM);
        ARRAY_FREE(line);
        *line = placed;
        line->count--;
    }
    patch_orient(&drawing);
    return drawing;
}

void recognition_free(Recognition *recognition)
{
    polylines_free(&recognition->bare);
}
