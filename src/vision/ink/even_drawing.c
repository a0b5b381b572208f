/* In colour, each pixel counts by the channel in which it is darkest against the paper, so yellow
 * is as good as black. A channel that is noisy, or in which the ruling is strong, counts less. */
#include "vision/ink/even_drawing.h"

#include <string.h>

#include "base/parallel.h"
#include "base/vectorised.h"
#include "geometry/simplify.h"
#include "vision/ink/opposed_colour.h"
#include "vision/ink/ruling.h"
#include "vision/raster/contour.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"

enum {
    COLOUR_STRIDE_PX = 6,   /* between the rows and the columns that are looked at for colour */
    COLOUR_STEP = 40,       /* of 255: more than a JPEG's colour noise and a lens's fringes */
    LEAST_COLOUR_STEPS = 8, /* fewer are dirt */
    WEIGHT_ONE = 128,
    /* No ruling is as dark as this in any colour, so a pen in the ruling's colour still counts. */
    ALWAYS_INK = FLAT_FIELD_BACKGROUND / 6,
    MIXED_ROWS = 64,          /* by one core at a time */
    DARK_AREA_INSET_CELLS = 2 /* the desk that just reaches the area is not worth a word */
};

bool has_coloured_marks(const Image colours[EVEN_COLOURS])
{
    size_t steps = 0;
    for (int y = 0; y < colours->height && steps < LEAST_COLOUR_STEPS; y += COLOUR_STRIDE_PX) {
        const uint8_t *red = image_row(&colours[0], y), *green = image_row(&colours[1], y),
                      *blue = image_row(&colours[2], y);
        for (int x = COLOUR_STRIDE_PX; x < colours->width; x += 2) {
            int before = x - COLOUR_STRIDE_PX, in_green = green[x] - green[before];
            steps += abs(red[x] - red[before] - in_green) > COLOUR_STEP ||
                     abs(blue[x] - blue[before] - in_green) > COLOUR_STEP;
        }
    }
    return steps >= LEAST_COLOUR_STEPS;
}

/* The negative is taken in linear light, so that edges stay where they are. */
static Tone negative_tone(const Tone *tone, const Image *channels, int count)
{
    float brightest = 0;
    for (int c = 0; c < count; c++) {
        Histogram histogram = histogram_of(&channels[c], 2);
        brightest = fmaxf(brightest, tone->linear[histogram_quantile(&histogram, 1)]);
    }
    Tone negative = {.linear[256] = 1};
    for (int value = 0; value < 256 && brightest > 0; value++)
        negative.linear[value] = fmaxf(1 - tone->linear[255 - value] / brightest, 0);
    return negative;
}

static Points border_in(const FlatPhoto *view, double inset_px, double cell_px, double margin_px)
{
    Points border = flat_photo_border(view, inset_px);
    for (size_t i = 0; i < border.count; i++)
        border.items[i] = vec2((border.items[i].x + 0.5) / cell_px - 0.5 + margin_px,
                               (border.items[i].y + 0.5) / cell_px - 0.5 + margin_px);
    return border;
}

/* What one channel took for background may be ink by another, or at another width. */
static void drop_inked_cells(const EvenDrawing *drawing, Paper *paper)
{
    double ink = drawing->levels.paper * (1 - drawing->levels.bold);
    int first = EVEN_MARGIN_PX + paper->cell_px / 2;
    for (int y = 0; y < paper->dark_areas.height; y++) {
        const uint8_t *row = image_row(&drawing->even, first + y * paper->cell_px);
        for (int x = 0; x < paper->dark_areas.width; x++)
            if (row[first + x * paper->cell_px] < ink)
                image_row(&paper->dark_areas, y)[x] = 255;
    }
    grey_close(&paper->dark_areas, 1);
}

static void list_dark_areas(const FlatPhoto *view, Paper *paper, EvenDrawing *drawing)
{
    drop_inked_cells(drawing, paper);
    Points border = border_in(view, DARK_AREA_INSET_CELLS * paper->cell_px, paper->cell_px, 0);
    flat_field_paint_outside(&paper->dark_areas, &border, 255);
    ARRAY_FREE(&border);
    Patches areas = contours_find(&paper->dark_areas, 128);
    for (size_t p = 0; p < areas.count; p++) {
        for (size_t r = 0; r <= areas.items[p].holes.count; r++) {
            Points ring = {0};
            simplify_ring(patch_ring(&areas.items[p], r), 1, &ring);
            double shift_px = EVEN_MARGIN_PX + (paper->cell_px - 1) / 2.0;
            for (size_t i = 0; i < ring.count; i++)
                ring.items[i] = vec2_step(vec2(shift_px, shift_px), ring.items[i], paper->cell_px);
            ARRAY_PUSH(&ring, ring.items[0]);
            ARRAY_PUSH(&drawing->dark_areas, ring);
        }
    }
    patches_free(&areas);
}

/* One colour of the photo, or its grey. */
typedef struct {
    const FlatPhoto *view;
    const Image *image;
    const Tone *tone;
    const EvenOptions *options;
    const Points *border;
    Paper paper;
    Image *even;
    bool done;
    Error error;
} ChannelTask;

static bool even_out(ChannelTask *task, const Image *channel)
{
    Image negative = {0};
    if (task->options->light_ink) {
        if (!image_create_unfilled(&negative, channel->width, channel->height, &task->error))
            return false;
        const uint8_t *from = channel->pixels;
        uint8_t *to = negative.pixels;
        for (size_t i = 0, count = (size_t)channel->width * (size_t)channel->height; i < count; i++)
            to[i] = 255 - from[i];
        channel = &negative;
    }
    bool done =
        paper_find(channel, task->tone, task->options->widths, &task->paper, &task->error) &&
        flat_field_divide(channel, task->tone, &task->paper.light, task->paper.cell_px,
                          EVEN_MARGIN_PX, task->even, &task->error);
    image_free(&negative);
    if (done) {
        flat_field_soften(task->even);
        flat_field_paint_outside(task->even, task->border, 255);
    }
    return done;
}

static void run_channel_task(void *tasks, size_t index)
{
    ChannelTask *task = (ChannelTask *)tasks + index;
    Image wiped = {0};
    task->done = (task->image == &task->view->photo ||
                  opposed_colour_wipe(task->view, task->image, task->options->light_ink, &wiped,
                                      &task->error)) &&
                 even_out(task, wiped.pixels ? &wiped : task->image);
    image_free(&wiped);
}

/* The first channel's paper gets the dark areas of them all. */
static bool even_out_all(ChannelTask *tasks, int count, Error *error)
{
    parallel_for((size_t)count, run_channel_task, tasks);
    for (int c = 0; c < count; c++) {
        if (!tasks[c].done) {
            *error = tasks[c].error;
            return false;
        }
        for (size_t i = 0; c && i < grid_count(&tasks->paper.light); i++)
            tasks->paper.dark_areas.pixels[i] &= tasks[c].paper.dark_areas.pixels[i];
    }
    return true;
}

VECTORISED static void darken(uint8_t *restrict mixed, const uint8_t *restrict channel, int count,
                              int16_t paper, int16_t weight)
{
    for (int i = 0; i < count; i++) {
        int16_t change = (int16_t)((channel[i] - paper) * weight);
        int16_t value = (int16_t)(FLAT_FIELD_BACKGROUND + change / WEIGHT_ONE);
        value = (int16_t)(channel[i] < ALWAYS_INK ? channel[i] : value);
        value = (int16_t)(channel[i] == 255 ? 255 : value < 0 ? 0 : value);
        mixed[i] = value < mixed[i] ? (uint8_t)value : mixed[i];
    }
}

typedef struct {
    const Image *channels;
    const InkLevels *levels;
    Image *mixed;
} Mixing;

static void mix_band(void *context, size_t band)
{
    const Mixing *mixing = context;
    const InkLevels *levels = mixing->levels;
    const Image *mixed = mixing->mixed;
    double least = fmin(levels[0].bold, fmin(levels[1].bold, levels[2].bold));
    int top = (int)band * MIXED_ROWS;
    for (int y = top; y < top + MIXED_ROWS && y < mixed->height; y++) {
        memset(image_row(mixed, y), 255, (size_t)mixed->width);
        for (int c = 0; c < EVEN_COLOURS; c++)
            darken(image_row(mixed, y), image_row(&mixing->channels[c], y), mixed->width,
                   (int16_t)levels[c].paper, (int16_t)(WEIGHT_ONE * least / levels[c].bold));
    }
}

/* Scales the channels so that the contrast `levels[].bold` comes out the same in each. */
static bool mix(const Image *channels, const InkLevels *levels, Image *mixed, Error *error)
{
    if (!image_create_unfilled(mixed, channels->width, channels->height, error))
        return false;
    parallel_for((size_t)(mixed->height + MIXED_ROWS - 1) / MIXED_ROWS, mix_band,
                 &(Mixing){channels, levels, mixed});
    return true;
}

static bool mix_colours(const Image *channels, EvenDrawing *drawing, Error *error)
{
    InkLevels levels[EVEN_COLOURS];
    for (int c = 0; c < EVEN_COLOURS; c++)
        levels[c] = ink_levels_at(&channels[c], FAINTEST_CONTRAST);
    if (!mix(channels, levels, &drawing->even, error))
        return false;
    drawing->levels = ink_levels_choose(&drawing->even);
    if (!ruling_measure(&drawing->even, drawing->levels, channels, levels))
        return true;
    drawing->all_colours = drawing->even;
    if (!mix(channels, levels, &drawing->even, error))
        return false;
    double ruling = fmin(levels[0].bold, fmin(levels[1].bold, levels[2].bold));
    drawing->levels = ink_levels_above(ink_levels_choose(&drawing->even), ruling);
    return true;
}

bool even_drawing_create(const FlatPhoto *view, const Image *colours, EvenOptions options,
                         EvenDrawing *drawing, Error *error)
{
    *drawing = (EvenDrawing){0};
    bool chooses = isnan(options.least_contrast);
    int count = chooses && colours ? EVEN_COLOURS : 1;
    const Image *channels = count > 1 ? colours : &view->photo;
    Tone tone = options.light_ink ? negative_tone(&view->tone, channels, count) : view->tone;
    Points border = border_in(view, 0, 1, EVEN_MARGIN_PX);
    Image evens[EVEN_COLOURS] = {0};
    ChannelTask tasks[EVEN_COLOURS] = {0};
    for (int c = 0; c < count; c++)
        tasks[c] = (ChannelTask){view, &channels[c], &tone, &options, &border, .even = &evens[c]};
    bool done = even_out_all(tasks, count, error);
    if (done && count > 1) {
        done = mix_colours(evens, drawing, error);
    } else if (done) {
        drawing->even = evens[0];
        evens[0] = (Image){0};
        drawing->levels = chooses ? ink_levels_choose(&drawing->even)
                                  : ink_levels_at(&drawing->even, options.least_contrast);
    }
    if (done)
        list_dark_areas(view, &tasks->paper, drawing);
    for (int c = 0; c < count; c++) {
        image_free(&evens[c]);
        paper_free(&tasks[c].paper);
    }
    ARRAY_FREE(&border);
    return done;
}

void even_drawing_free(EvenDrawing *drawing)
{
    image_free(&drawing->even);
    image_free(&drawing->all_colours);
    polylines_free(&drawing->dark_areas);
}
