#include "vision/recognise/part_fit.h"

#include "vision/recognise/bare_edges.h"

/* A hexagon has twelve lies. A shape with more, such as a disc, fits as well in any of them. */
enum { MOST_LIES = 12, MOST_FLAWED_LIES = 4, MOST_BARE_LIES = 2 };

/* Leather seldom grows, but the piece that a part was taught from may itself have shrunk. */
#define GROWTH_PER_SHRINK 0.4
/* A piece further than this share from a part's size is not called by its name. */
#define WRONG_SIZE_SHARE 0.08
/* A flawed piece is called by a part's name only if this share of its edge is within half the
 * tolerance. Among a thousand parts, most strangers come within 1 mm of one. */
#define LEAST_AGREEING 0.75
/* A nearly symmetric part can be bent to fit the wrong way round, so each mm of that counts. */
#define DISTORTION_WEIGHT 0.25
/* A piece is face down only if it fits better so by this share of the tolerance. A part that was
 * taught is never quite symmetric, and its small errors must not choose the side for the ink. */
#define FACE_DOWN_SHARE 0.5
/* Of two sizes that both explain a flawed piece, the one that is stretched less is meant. */
#define STRETCH_WEIGHT 0.1
/* A hole near the least size may measure under it. */
#define SURE_HOLE_TIMES 1.5

double sure_hole_mm(const PieceLimits *limits)
{
    return SURE_HOLE_TIMES * limits->least_hole_mm;
}

static SizeRange good_sizes(const PieceLimits *limits)
{
    return (SizeRange){limits->shrink, GROWTH_PER_SHRINK * limits->shrink};
}

/* A disc has no angle but that of its bare lines. */
static void add_bare_lies(const KnownPart *known, const ProbedShape *seen, const Polylines *wanted,
                          Lies *lies)
{
    Sectors drawn, on_table;
    sectors_of_lines(&known->part->bare, known->frame.centre, &drawn);
    sectors_of_lines(wanted, seen->frame.centre, &on_table);
    sectors_add_lies(&drawn, &on_table, MOST_BARE_LIES, lies);
}

static double strain_mm(const PartFit *fit, double tolerance_mm)
{
    return fit->deviation.worst_mm + DISTORTION_WEIGHT * overlay_distortion_mm(&fit->overlay) +
           (overlay_face_down(&fit->overlay) ? FACE_DOWN_SHARE * tolerance_mm : 0);
}

static const PartFit *easiest_good_fit(const PartFits *fits, double tolerance_mm)
{
    const PartFit *best = NULL;
    for (const PartFit *fit = fits->items; fit < fits->items + fits->count; fit++)
        if (deviation_within(&fit->deviation, tolerance_mm) &&
            (!best || strain_mm(fit, tolerance_mm) < strain_mm(best, tolerance_mm)))
            best = fit;
    return best;
}

/* Noise may push the earlier choice just past the tolerance while its mirror image stays within. */
static Overlay nearest_to_wanted(const PartFits *fits, const PartFit *best, const Polylines *wanted,
                                 double tolerance_mm)
{
    Overlay nearest = best->overlay;
    double nearest_mm = INFINITY;
    tolerance_mm = fmax(tolerance_mm, best->deviation.worst_mm + EQUAL_FIT_MM);
    for (const PartFit *fit = fits->items; fit < fits->items + fits->count; fit++) {
        if (!deviation_within(&fit->deviation, tolerance_mm))
            continue;
        double gap_mm = bare_edges_gap_mm(&fit->known->part->bare, &fit->overlay, wanted) +
                        (overlay_face_down(&fit->overlay) ? 0 : -EQUAL_FIT_MM);
        nearest = gap_mm < nearest_mm ? fit->overlay : nearest;
        nearest_mm = fmin(nearest_mm, gap_mm);
    }
    return nearest;
}

bool part_fit_good(const KnownPart *known, const ProbedShape *seen, const Polylines *wanted_bare,
                   const PieceLimits *limits, PartFit *fit)
{
    ProbedShape drawn = probed_shape(&known->part->shape, &known->frame, sure_hole_mm(limits));
    EdgeProbes samples = overlay_samples(&drawn);
    bool keeps_bare = wanted_bare->count > 0 && known->part->bare.count > 0;
    Lies lies = {0};
    sectors_add_lies(&drawn.sectors, &seen->sectors, MOST_LIES, &lies);
    if (keeps_bare)
        add_bare_lies(known, seen, wanted_bare, &lies);
    PartFits fits = {0};
    ARRAY_RESERVE(&fits, lies.count);
    for (size_t i = 0; i < lies.count; i++) {
        PartFit tried = {known, overlay_of_lie(&known->frame, seen->frame.centre, lies.items[i]),
                         .doubt_mm = 0};
        double worst_mm = overlay_fit(&tried.overlay, &samples, seen, good_sizes(limits));
        if (worst_mm > 2 * limits->tolerance_mm + EQUAL_FIT_MM)
            continue;
        tried.deviation = deviation_measure(&drawn, seen, &tried.overlay, 0);
        ARRAY_PUSH(&fits, tried);
    }
    const PartFit *best = easiest_good_fit(&fits, limits->tolerance_mm);
    bool good = best != NULL;
    if (good)
        *fit = *best;
    if (good && keeps_bare)
        fit->overlay = nearest_to_wanted(&fits, best, wanted_bare, limits->tolerance_mm);
    ARRAY_FREE(&fits);
    ARRAY_FREE(&lies);
    ARRAY_FREE(&samples);
    probed_shape_free(&drawn);
    return good;
}

static Vec2 oversize_mm(const ProbedShape *drawn, const Overlay *overlay)
{
    Box box = box_empty();
    for (size_t i = 0; i < drawn->shape.outer.count; i++)
        box = box_including(box, frame_local(&drawn->frame, drawn->shape.outer.items[i]));
    Vec2 stretch = overlay_stretch(overlay);
    return vec2(stretch.x * (box.max.x - box.min.x), stretch.y * (box.max.y - box.min.y));
}

static double doubt_mm(const Deviation *deviation, const Overlay *overlay)
{
    return deviation->mean_mm +
           STRETCH_WEIGHT * hypot(overlay->give_mm[GIVE_LENGTH], overlay->give_mm[GIVE_WIDTH]);
}

/* A piece has the right shape in a wrong size, or the right size with a flaw in it. Either way the
 * deviation is measured at the right size. */
static PartFit fit_flawed_lie(const KnownPart *known, const ProbedShape *drawn,
                              const EdgeProbes *samples, const ProbedShape *seen, Lie lie,
                              const PieceLimits *limits)
{
    double tolerance_mm = limits->tolerance_mm;
    PartFit fit = {known, overlay_of_lie(&known->frame, seen->frame.centre, lie),
                   .doubt_mm = INFINITY};
    SizeRange any_size = {WRONG_SIZE_SHARE, WRONG_SIZE_SHARE};
    if (overlay_fit(&fit.overlay, samples, seen, any_size) <= 2 * tolerance_mm) {
        Deviation resized = deviation_measure(drawn, seen, &fit.overlay, 0);
        fit.oversize_mm = oversize_mm(drawn, &fit.overlay);
        if (deviation_within(&resized, tolerance_mm))
            fit.doubt_mm = doubt_mm(&resized, &fit.overlay);
    }
    overlay_fit(&fit.overlay, samples, seen, good_sizes(limits));
    fit.deviation =
        deviation_measure(drawn, seen, &fit.overlay, fmax(tolerance_mm / 2, EQUAL_FIT_MM));
    if (isfinite(fit.doubt_mm))
        fit.deviation.kind = FLAW_SIZE;
    else if (fit.deviation.agreeing >= LEAST_AGREEING)
        fit.doubt_mm = doubt_mm(&fit.deviation, &fit.overlay);
    return fit;
}

bool part_fit_flawed(const KnownPart *known, const ProbedShape *seen, const PieceLimits *limits,
                     PartFit *fit)
{
    ProbedShape drawn = probed_shape(&known->part->shape, &known->frame, sure_hole_mm(limits));
    EdgeProbes samples = overlay_samples(&drawn);
    Lies lies = {0};
    sectors_add_lies(&drawn.sectors, &seen->sectors, MOST_FLAWED_LIES, &lies);
    *fit = (PartFit){known, .doubt_mm = INFINITY};
    for (size_t i = 0; i < lies.count; i++) {
        PartFit tried = fit_flawed_lie(known, &drawn, &samples, seen, lies.items[i], limits);
        *fit = tried.doubt_mm < fit->doubt_mm ? tried : *fit;
    }
    ARRAY_FREE(&lies);
    ARRAY_FREE(&samples);
    probed_shape_free(&drawn);
    return isfinite(fit->doubt_mm);
}
