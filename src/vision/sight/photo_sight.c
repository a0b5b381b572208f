/* Whatever reaches under a swept disc must cross its outline or its centre line, or be smaller than
 * the disc's radius. So the photo is read along those lines alone: the lanes. */
#include "vision/sight/sight_core.h"

/* Close enough to meet every wire. */
#define SPACING_PX 1.8
/* Within this of a place, and a line of that length further, the camera model is taken to be
 * linear. */
#define LINEAR_MM 6.0
#define LINE_MM 4.0
/* At a sharper turn, the two sides leave a gap in the outline. */
#define GAP_TURN_COSINE 0.9
/* Blur leaves 93% of the light this many sigmas from an edge; a pixel's rounding comes on top. */
#define RESOLUTION_SIGMAS 1.5
#define RESOLUTION_PX 0.5
enum { CIRCLE_CHORDS = 24 };

typedef struct {
    Vec2 at, pixel;
    Vec2 along_x, along_y; /* pixels for each millimetre */
    Vec2 to_top;           /* from the leather's underside to its top face, in pixels */
} Anchor;

typedef struct {
    const PhotoSight *sight;
    Anchor anchor;
    Lane lane;
} Reader;

static Anchor anchor_at(const PhotoSight *sight, Vec2 at)
{
    const CameraModel *model = &sight->model;
    Vec2 pixel = pixel_from_table(model, at, sight->under_mm);
    return (Anchor){at, vec2_sub(pixel, drift_at(&sight->camera_drift, pixel)),
                    vec2_sub(pixel_from_table(model, vec2(at.x + 1, at.y), sight->under_mm), pixel),
                    vec2_sub(pixel_from_table(model, vec2(at.x, at.y + 1), sight->under_mm), pixel),
                    vec2_sub(pixel_from_table(model, at, sight->top_mm), pixel)};
}

static Vec2 pixels_along(const Anchor *anchor, Vec2 step_mm)
{
    return vec2_step(vec2_scale(anchor->along_x, step_mm.x), anchor->along_y, step_mm.y);
}

/* Adds `count` samples in a line. Leather has upright edges, so a place is free if it is seen at
 * any height of the leather. The height is taken that the leather beside the lane cannot hide. */
static void lay_line(Reader *reader, Vec2 first, Vec2 step, Vec2 inward, size_t count)
{
    const PhotoSight *sight = reader->sight;
    Anchor *anchor = &reader->anchor;
    Vec2 off = vec2_sub(first, anchor->at);
    if (!(vec2_dot(off, off) < LINEAR_MM * LINEAR_MM))
        *anchor = anchor_at(sight, first);
    Vec2 pixel = vec2_add(anchor->pixel, pixels_along(anchor, vec2_sub(first, anchor->at)));
    Vec2 step_px = pixels_along(anchor, step);
    Vec2 inward_px = vec2_scale(pixels_along(anchor, inward), sight->mm_per_px);
    if (vec2_dot(anchor->to_top, inward_px) > 0)
        pixel = vec2_add(pixel, anchor->to_top);
    bool all_judged = box_contains(sight->area, first) &&
                      box_contains(sight->area, vec2_step(first, step, (double)count - 1));
    Lane *lane = &reader->lane;
    ARRAY_RESERVE(&lane->samples, lane->samples.count + count);
    LaneSample *samples = lane->samples.items + lane->samples.count;
    lane->samples.count += count;
    for (size_t i = 0; i < count; i++, pixel = vec2_add(pixel, step_px)) {
        samples[i].pixel = pixel;
        samples[i].inward = inward_px;
    }
    for (size_t i = 0; i < count && !all_judged; i++)
        if (!box_contains(sight->area, vec2_step(first, step, (double)i)))
            samples[i].pixel = vec2(-1, -1);
}

/* The lane runs `left_mm` to the left of the track. */
static void lay_lane(Reader *reader, const Points *track, double left_mm)
{
    Lane *lane = &reader->lane;
    lane->samples.count = 0;
    lane->is_centre = left_mm == 0;
    double due_mm = 0, per_mm = 1 / lane->spacing_mm, most = fmax(LINE_MM * per_mm, 1);
    for (size_t i = 1; i < track->count; i++) {
        Vec2 along = vec2_sub(track->items[i], track->items[i - 1]);
        double length_mm = vec2_length(along);
        if (length_mm == 0)
            continue;
        Vec2 heading = vec2_scale(along, 1 / length_mm), left = vec2_left(heading);
        Vec2 from = vec2_step(track->items[i - 1], left, left_mm);
        Vec2 inward = vec2_scale(left, (left_mm < 0) - (left_mm > 0));
        while (due_mm < length_mm) {
            size_t count = (size_t)clamp((length_mm - due_mm) * per_mm + 1, 1, most);
            lay_line(reader, vec2_step(from, heading, due_mm),
                     vec2_scale(heading, lane->spacing_mm), inward, count);
            due_mm += (double)count * lane->spacing_mm;
        }
        due_mm -= length_mm;
    }
}

static bool lane_is_open(Reader *reader, const Points *track, double left_mm, Vec2 *hidden_at)
{
    lay_lane(reader, track, left_mm);
    const PhotoSight *sight = reader->sight;
    const LaneSample *hidden = sight_find_hidden(sight, &reader->lane);
    if (hidden)
        *hidden_at = table_from_pixel(&sight->model, hidden->pixel, sight->under_mm);
    return !hidden;
}

static bool circle_is_open(Reader *reader, Vec2 centre, double radius_mm, Vec2 *hidden_at)
{
    /* Clockwise, with the lane a hair to its left, so that it knows which way is inward. */
    const double hair_mm = 1e-3;
    Vec2 circle[CIRCLE_CHORDS + 1], spoke = {radius_mm, 0};
    Vec2 turn = vec2_heading(-2 * M_PI / CIRCLE_CHORDS);
    for (int i = 0; i <= CIRCLE_CHORDS; i++) {
        circle[i] = vec2_add(centre, spoke);
        spoke = vec2_step(vec2_scale(spoke, turn.x), vec2_left(spoke), turn.y);
    }
    return lane_is_open(reader, &(Points){circle, COUNT_OF(circle), 0}, hair_mm, hidden_at);
}

static bool ends_or_turns(const Points *track, size_t index)
{
    if (index == 0 || index + 1 == track->count)
        return true;
    const Vec2 *at = track->items + index;
    Vec2 in = vec2_sub(at[0], at[-1]), out = vec2_sub(at[1], at[0]);
    return vec2_dot(in, out) < GAP_TURN_COSINE * sqrt(vec2_dot(in, in) * vec2_dot(out, out));
}

static bool shows_open(const Sight *base, const Points *track, double radius_mm, Vec2 *hidden_at)
{
    const PhotoSight *sight = (const PhotoSight *)base;
    Reader reader = {sight, {.at = {NAN, NAN}}, {.spacing_mm = SPACING_PX * sight->mm_per_px}};
    bool open = lane_is_open(&reader, track, radius_mm, hidden_at) &&
                lane_is_open(&reader, track, 0, hidden_at) &&
                lane_is_open(&reader, track, -radius_mm, hidden_at);
    for (size_t i = 0; open && i < track->count; i++)
        open = !ends_or_turns(track, i) ||
               circle_is_open(&reader, track->items[i], radius_mm, hidden_at);
    ARRAY_FREE(&reader.lane.samples);
    return open;
}

static void destroy(Sight *base)
{
    PhotoSight *sight = (PhotoSight *)base;
    image_free(&sight->photo);
    image_free(&sight->empty);
    grid_free(&sight->level);
    grid_free(&sight->empty_level);
    free(sight);
}

/* Eight bits tell table from leather, and a load keeps its sight for as long as it lies there. */
static Image take_over(Image *image)
{
    Image taken = *image;
    *image = (Image){0};
    free(taken.deep);
    taken.deep = NULL;
    return taken;
}

Sight *photo_sight_create(SightSource source, const Settings *settings)
{
    PhotoSight *sight = NEW(PhotoSight, 1);
    sight->photo = take_over(source.photo);
    sight->empty = take_over(source.empty);
    sight->tone = tone_from_gamma(settings->camera.gamma);
    sight->model = *source.model;
    sight->camera_drift = source.camera_drift;
    sight->netting_drift = source.netting_drift;
    /* Without the empty table, the light box's dark surround cannot be told from leather. */
    sight->area = box_grown(source.table, sight->empty.pixels ? 0 : -settings->table.rim_mm);
    sight->under_mm = settings->table.support_height_mm;
    sight->top_mm = sight->under_mm + settings->material.thickness_mm;
    sight->mm_per_px =
        camera_model_mm_per_pixel(source.model, camera_model_centre_pixel(source.model));
    sight_measure_levels(sight);
    sight->wire_mm = sight_shows_netting(sight) ? settings->table.wire_mm : 0;
    sight->sight.shows_open = shows_open;
    sight->sight.destroy = destroy;
    sight->sight.resolution_mm =
        (RESOLUTION_SIGMAS * source.blur_px + RESOLUTION_PX) * sight->mm_per_px;
    return &sight->sight;
}
