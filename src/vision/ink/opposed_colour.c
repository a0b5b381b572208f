#include "vision/ink/opposed_colour.h"

#include "vision/ink/area_samples.h"
#include "vision/ink/other_ink.h"

enum {
    LEAST_STEP = 12, /* of 255: about the faintest ink's */
    LEAST_STEPS = 4  /* fewer are dirt */
};

/* Whether the colour rises, from one sample to the next, where the brightness falls. */
static bool is_opposed(const FlatPhoto *view, const Image *colour)
{
    AreaSamples samples = area_samples_place(view);
    Grid greys = area_samples_read(samples, &view->photo), own = area_samples_read(samples, colour);
    int steps = 0;
    for (size_t i = (size_t)samples.columns; i < grid_count(&greys); i++) {
        const size_t before[] = {i - 1, i - (size_t)samples.columns};
        for (size_t b = 0; b < COUNT_OF(before); b++) {
            float in_grey = greys.values[i] - greys.values[before[b]];
            float in_own = own.values[i] - own.values[before[b]];
            steps +=
                fabsf(in_grey) > LEAST_STEP && fabsf(in_own) > LEAST_STEP && in_grey * in_own < 0;
        }
    }
    grid_free(&greys);
    grid_free(&own);
    return steps >= LEAST_STEPS;
}

bool opposed_colour_wipe(const FlatPhoto *view, const Image *colour, bool light_ink, Image *wiped,
                         Error *error)
{
    *wiped = (Image){0};
    if (!is_opposed(view, colour))
        return true;
    FlatPhoto in_colour = *view;
    in_colour.photo = *colour;
    OtherInk marks;
    bool done = other_ink_find(&in_colour, NULL, (OtherInkOptions){light_ink, LEAST_STEP, 1},
                               &marks, error);
    *wiped = marks.photo;
    marks.photo = (Image){0};
    other_ink_free(&marks);
    return done;
}
