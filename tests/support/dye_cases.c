#include "support/dye_cases.h"

#include "geometry/edge_index.h"
#include "geometry/region.h"
#include "geometry/track.h"

#define PROBE_MM 0.2

const PaperCase paper_cases[PAPER_CASES] = {
    {"380 x 280 rectangle", 73, 78},
    {"380 x 280 free form", 114, 131},
    {"380 x 280 rectangle, 120 x 100 hole", 92, 128},
    {"380 x 280 free form, 120 x 100 hole", 135, 181},
    {"100 x 50 rectangle", 29, 30},
    {"100 x 50 free form", 36, 39},
    {"100 x 50 rectangle, 50 x 30 hole", 37, 78},
    {"100 x 50 free form, 50 x 30 hole", 45, 88},
};

void lay_patch(Patches *leather, Points outer)
{
    ARRAY_PUSH(leather, (Patch){.outer = outer});
    patch_orient(&ARRAY_LAST(leather));
}

void punch_last(Patches *leather, Points hole)
{
    ARRAY_PUSH(&ARRAY_LAST(leather).holes, hole);
    patch_orient(&ARRAY_LAST(leather));
}

Points box_ring(double x0_mm, double y0_mm, double x1_mm, double y1_mm)
{
    return sample_placed(sample_rectangle(x1_mm - x0_mm, y1_mm - y0_mm, 0),
                         vec2((x0_mm + x1_mm) / 2, (y0_mm + y1_mm) / 2), 0);
}

/* No camera would see it. */
static bool has_hairline_gap(const Patches *one)
{
    Patches grown = {0};
    bool has = !region_offset(one, 0.03, 0.005, &grown, NULL) ||
               grown.items[0].holes.count != one->items[0].holes.count;
    patches_free(&grown);
    return has;
}

void cut_from_last(Patches *leather, Points ring)
{
    Patch last = leather->items[--leather->count], cutter = {.outer = ring};
    Patches whole = patches_of_one(&last), taken = patches_of_one(&cutter), pieces = {0};
    if (!region_combine(&whole, REGION_DIFFERENCE, &taken, &pieces, NULL))
        abort();
    bool sound = pieces.count == 1 && !has_hairline_gap(&pieces);
    ARRAY_PUSH(leather, patch_copy(sound ? &pieces.items[0] : &last));
    patches_free(&pieces);
    patch_free(&last);
    patch_free(&cutter);
}

Patches paper_case_leather(size_t index)
{
    bool large = index < 4;
    Vec2 size = large ? vec2(380, 280) : vec2(100, 50), middle = {200, 150};
    Patches leather = {0};
    lay_patch(&leather, sample_placed(index % 2 ? sample_free_form(size.x, size.y, 1)
                                                : sample_rectangle(size.x, size.y, 0),
                                      middle, 0));
    if (index % 4 >= 2)
        cut_from_last(
            &leather,
            sample_placed(sample_rectangle(large ? 120 : 50, large ? 100 : 30, 0), middle, 0));
    return leather;
}

Patches tag_leather(size_t count, Settings *settings)
{
    const double pitch_mm = 36;
    size_t columns = (size_t)ceil(sqrt(1.3 * (double)count));
    Random random = {count};
    Patches leather = {0};
    for (size_t i = 0; i < count; i++) {
        size_t column = i % columns, row = i / columns;
        Vec2 at = {pitch_mm * ((double)column + 0.5) + random_between(&random, -1.5, 1.5),
                   pitch_mm * ((double)row + 0.5) + random_between(&random, -1.5, 1.5)};
        Points tag = sample_free_form(random_between(&random, 17, 22), 17, (unsigned)i);
        lay_patch(&leather, sample_placed(tag, at, random_between(&random, 0, 360)));
        if (i % 8 == 7)
            punch_last(&leather, sample_placed(sample_disc(7), at, 0));
    }
    settings->table.width_mm = settings->table.height_mm = pitch_mm * (double)columns;
    settings->machine.x_max_mm = settings->machine.y_max_mm = settings->table.width_mm + 20;
    return leather;
}

static Points random_ring(Random *random, Vec2 at, double width_mm, double height_mm)
{
    int kind = random_below(random, 4);
    Points ring = {0};
    if (kind == 0)
        ring = sample_rectangle(width_mm, height_mm, 0);
    else if (kind == 1)
        ring = sample_free_form(width_mm, height_mm, (unsigned)random_below(random, 1000));
    else if (kind == 2)
        ring = sample_disc(fmin(width_mm, height_mm));
    for (int i = 0; kind == 3 && i < 3; i++)
        ARRAY_PUSH(&ring, vec2(width_mm * (i == 1 ? 0.5 : -0.5), height_mm * (i - 1) / 2));
    return sample_placed(ring, at, random_between(random, 0, 360));
}

static bool last_lies_apart(const Patches *leather, double apart_mm)
{
    if (leather->count == 1)
        return true;
    Region *others = region_new(&(Patches){leather->items, leather->count - 1, 0}, NULL);
    bool apart = region_distance(others, &ARRAY_LAST(leather)) >= apart_mm;
    region_free(others);
    return apart;
}

Patches awkward_leather(Random *random, double apart_mm)
{
    Patches leather = {0};
    for (int tries = 0; tries < 24; tries++) {
        /* Large ones first, so that small ones may fall into their holes. */
        double size_mm = tries < 2 ? 110 : tries < 8 ? 55 : 22;
        Vec2 at = {random_between(random, 85, 230), random_between(random, 85, 200)};
        lay_patch(&leather, random_ring(random, at, size_mm * random_between(random, 0.6, 1),
                                        size_mm * random_between(random, 0.6, 1)));
        if (tries == 0)
            cut_from_last(&leather, random_ring(random, at, 50, 45));
        for (int cuts = random_below(random, 7); cuts > 0; cuts--) {
            Vec2 where = vec2_step(at, vec2_heading(random_between(random, 0, 7)),
                                   size_mm * random_between(random, 0, 0.45));
            cut_from_last(&leather,
                          random_ring(random, where, random_between(random, 3, size_mm / 3),
                                      random_between(random, 1, 14)));
        }
        if (!last_lies_apart(&leather, apart_mm))
            patch_free(&leather.items[--leather.count]);
    }
    return leather;
}

static void judge_move(const Step *step, Vec3 from, bool lowered, const Patches *leather,
                       const EdgeIndex *edges, DyeJudgement *judgement)
{
    double length_mm = step_length_mm(step, from);
    int probes = (int)(length_mm / PROBE_MM) + 1;
    for (int i = 0; i < probes; i++) {
        Vec2 at = vec3_xy(step_point(step, from, (i + 0.5) / probes));
        EdgeHit hit = edge_index_nearest(edges, at, INFINITY);
        bool above = !step->working && patch_contains(&leather->items[hit.segment->owner], at);
        judgement->over_leather_mm += above * length_mm / probes;
        if (lowered)
            judgement->closest_mm = fmin(judgement->closest_mm, above ? 0 : hit.distance_mm);
    }
}

DyeJudgement dye_judge(const Toolpath *path, const Patches *leather)
{
    DyeJudgement judgement = {.closest_mm = INFINITY};
    EdgeIndex edges = edge_index_of_patches(leather);
    bool lowered = true, inking = false;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (step_moves(step))
            judge_move(step, toolpath_before(path, i), lowered, leather, &edges, &judgement);
        if (inking)
            step_flatten(step, toolpath_before(path, i), 0.001, &ARRAY_LAST(&judgement.inked));
        if (step->kind != STEP_ACTION)
            continue;
        lowered = step->action == TOOL_TIP_DOWN || (lowered && step->action != TOOL_TIP_UP);
        inking = step->action == TOOL_INK_ON || (inking && step->action != TOOL_INK_OFF);
        judgement.lifts += step->action == TOOL_TIP_UP;
        if (step->action == TOOL_INK_ON) {
            judgement.openings++;
            ARRAY_PUSH(&judgement.inked, (Points){0});
            ARRAY_PUSH(&ARRAY_LAST(&judgement.inked), vec3_xy(step->to));
        }
    }
    edge_index_free(&edges);
    return judgement;
}

double lines_distance(const Polylines *lines, Vec2 point)
{
    double least_mm = INFINITY;
    for (size_t i = 0; i < lines->count; i++) {
        const Vec2 *at = lines->items[i].items;
        for (size_t k = 1; k < lines->items[i].count; k++)
            least_mm =
                fmin(least_mm, vec2_distance(segment_nearest(at[k - 1], at[k], point), point));
    }
    return least_mm;
}

double dye_missed_mm(const Polylines *inked, const Patches *leather, double offset_mm,
                     double reach_mm, double *ideal_mm)
{
    Patches swept = {0};
    if (!region_offset(leather, offset_mm, 0.002, &swept, NULL))
        abort();
    EdgeIndex ink = {0};
    for (size_t i = 0; i < inked->count; i++)
        edge_index_add_line(&ink, &inked->items[i], 0);
    edge_index_build(&ink);
    double missed_mm = *ideal_mm = 0;
    for (size_t i = 0; i < swept.count; i++) {
        for (size_t ring = 0; ring <= swept.items[i].holes.count; ring++) {
            Track track = track_of_ring(patch_ring(&swept.items[i], ring));
            for (int k = 0; k * PROBE_MM < track.length_mm; k++)
                if (!edge_index_nearest(&ink, track_point(&track, k * PROBE_MM), reach_mm).segment)
                    missed_mm += PROBE_MM;
            *ideal_mm += track.length_mm;
            track_free(&track);
        }
    }
    edge_index_free(&ink);
    patches_free(&swept);
    return missed_mm;
}
