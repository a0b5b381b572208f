/* The simulated photo of an inked sheet. */
#include "format/picture/picture.h"
#include "job/marks/marks_stage.h"
#include "sim/practice.h"

enum { SAMPLE_QUALITY = 92 };
static const double SAME_BLOT_MM = 0.1; /* one dab is recorded as many short spells of ink */

/* The ink does not record how the lifted tip came to it, which decides the backlash. */
static Vec2 heading_at(const MarkPattern *pattern, Vec2 place)
{
    const Mark *nearest = NULL;
    for (size_t i = 0; i < pattern->marks.count; i++) {
        const Mark *mark = &pattern->marks.items[i];
        if (!nearest || vec2_distance(mark->at, place) < vec2_distance(nearest->at, place))
            nearest = mark;
    }
    return nearest ? nearest->heading : vec2(0, 0);
}

bool marks_sample(const Settings *settings, const Polylines *ink, uint64_t seed, Bytes *photo,
                  Error *error)
{
    Correction correction;
    correction_load(settings, &correction, NULL);
    MarkPattern pattern;
    if (!marks_pattern_with(settings, &correction, &pattern, error))
        return false;
    Points blots = {0};
    for (size_t i = 0; i < ink->count; i++) {
        Vec2 place = ARRAY_LAST(&ink->items[i]);
        Vec2 blot = practice_reach(settings, place, heading_at(&pattern, place));
        if (blots.count == 0 || vec2_distance(ARRAY_LAST(&blots), blot) > SAME_BLOT_MM)
            ARRAY_PUSH(&blots, blot);
    }
    SimTable table = sim_table_from_settings(settings);
    Image image = practice_sheet_photo(&table, &blots, settings->dye.tip_diameter_mm,
                                       settings->marks.height_mm, seed);
    bool encoded = picture_encode_jpeg(&image, SAMPLE_QUALITY, photo, error);
    image_free(&image);
    ARRAY_FREE(&blots);
    mark_pattern_free(&pattern);
    return encoded;
}
