/* Ruling is known in two ways. It may be the pale kind of mark that vision/ink/ink_levels.h
 * found. Or it is bolder, but long, straight and of a colour that the rest of the marks lack. */
#include "vision/ink/ruling.h"

#include "vision/raster/threshold.h"

enum {
    MOST_FOLLOWED = 4000, /* places: enough for a share to a few percent */
    STEP_PX = 6           /* along a line for one pixel aside, so a page may lie 9 degrees askew */
};

/* The ruling's contrast in a channel is what this share of it stays under. */
static const double RULING_QUANTILE = 0.9;
/* Nearly all of a normal distribution lies within this many quartiles above its middle. */
static const double QUARTILES_TO_TOP = 3;
/* A mark stands out with this many times the ruling's contrast, in any channel. */
static const double STANDS_OUT = 1.4;
/* A ruled line goes on both ways for this share of the picture's longer side. No letter does. */
static const double STRAIGHT_OF_SIDE = 0.04;
/* Such lines are at least this share of a ruled page's marks. */
static const double LEAST_STRAIGHT_SHARE = 0.15;
/* Printed colour has this many times the contrast in one channel as in another. A pen drawn along
 * a ruler has more contrast than the last figure. */
static const double COLOURED_RATIO = 1.4, BOLDEST_PRINT = 0.75;
/* This share of the other marks must stand out from the ruling, or all is one pen's work. */
static const double LEAST_STANDING_OUT = 0.6;

static double contrast_of(const Image *channel, double paper, const Ints *places, double quantile)
{
    Histogram values = {.total = places->count};
    for (size_t i = 0; i < places->count; i++)
        values.counts[channel->pixels[places->items[i]]]++;
    return 1 - histogram_quantile(&values, 1 - quantile) / paper;
}

static void raise_over_pale(const Image *mixed, InkLevels chosen, const Image *channels,
                            InkLevels *levels)
{
    Ints pale = ink_cores(mixed, ink_levels_at(mixed, FAINTEST_CONTRAST));
    size_t kept = 0;
    for (size_t i = 0; i < pale.count; i++)
        if (mixed->pixels[pale.items[i]] > chosen.paper * (1 - chosen.faint))
            pale.items[kept++] = pale.items[i];
    pale.count = kept;
    for (int c = 0; c < EVEN_COLOURS && kept; c++)
        levels[c].bold = fmax(levels[c].bold,
                              contrast_of(&channels[c], levels[c].paper, &pale, RULING_QUANTILE));
    ARRAY_FREE(&pale);
}

/* Follows the darkest pixels for as long as they are under `lightest`, or to the border. */
static bool goes_on(const Image *even, int x, int y, int dx, int dy, int lightest)
{
    int steps = (int)(STRAIGHT_OF_SIDE * fmax(even->width, even->height) / STEP_PX) + 1;
    for (int step = 0; step < steps; step++) {
        x += STEP_PX * dx;
        y += STEP_PX * dy;
        if (x <= EVEN_MARGIN_PX || y <= EVEN_MARGIN_PX || x >= even->width - EVEN_MARGIN_PX - 1 ||
            y >= even->height - EVEN_MARGIN_PX - 1)
            return true;
        int best = 0;
        for (int aside = -1; aside <= 1; aside += 2)
            if (image_row(even, y + aside * dx)[x + aside * dy] <
                image_row(even, y + best * dx)[x + best * dy])
                best = aside;
        x += best * dy;
        y += best * dx;
        if (image_row(even, y)[x] >= lightest)
            return false;
    }
    return true;
}

static bool is_on_straight_line(const Image *even, int place, int lightest)
{
    int x = place % even->width, y = place / even->width;
    return (goes_on(even, x, y, 1, 0, lightest) && goes_on(even, x, y, -1, 0, lightest)) ||
           (goes_on(even, x, y, 0, 1, lightest) && goes_on(even, x, y, 0, -1, lightest));
}

static bool stand_out(const Ints *places, const Image *channels, const InkLevels *levels)
{
    size_t count = 0;
    for (size_t i = 0; i < places->count; i++) {
        bool bolder = false;
        for (int c = 0; c < EVEN_COLOURS; c++)
            bolder |= channels[c].pixels[places->items[i]] <
                      levels[c].paper * (1 - STANDS_OUT * levels[c].bold);
        count += bolder;
    }
    return places->count && (double)count >= LEAST_STANDING_OUT * (double)places->count;
}

static bool raise_over_lines(const Ints *lines, const Ints *others, const Image *channels,
                             InkLevels *levels)
{
    InkLevels raised[EVEN_COLOURS];
    double least = 1, most = 0;
    for (int c = 0; c < EVEN_COLOURS; c++) {
        double usual = contrast_of(&channels[c], levels[c].paper, lines, 0.5);
        double lower = contrast_of(&channels[c], levels[c].paper, lines, 0.25);
        least = fmin(least, usual);
        most = fmax(most, usual);
        /* From the paler half, since writing that lies on the lines darkens the other. */
        double top = usual + QUARTILES_TO_TOP * (usual - lower);
        raised[c] = levels[c];
        raised[c].bold = fmax(levels[c].bold, top);
    }
    if (most < COLOURED_RATIO * least || most > BOLDEST_PRINT ||
        !stand_out(others, channels, raised))
        return false;
    for (int c = 0; c < EVEN_COLOURS; c++)
        levels[c] = raised[c];
    return true;
}

bool ruling_measure(const Image *mixed, InkLevels chosen, const Image channels[EVEN_COLOURS],
                    InkLevels levels[EVEN_COLOURS])
{
    if (chosen.over_ruling)
        raise_over_pale(mixed, chosen, channels, levels);
    InkLevels followed = chosen;
    followed.bold = fmax(chosen.faint, FAINTEST_CONTRAST);
    Ints cores = ink_cores(mixed, followed), lines = {0}, others = {0};
    int lightest = (int)(chosen.paper * (1 - chosen.faint));
    for (size_t i = 0; i < cores.count; i += 1 + cores.count / MOST_FOLLOWED) {
        Ints *kind = is_on_straight_line(mixed, cores.items[i], lightest) ? &lines : &others;
        ARRAY_PUSH(kind, cores.items[i]);
    }
    bool bold = (double)lines.count > LEAST_STRAIGHT_SHARE * (double)(lines.count + others.count) &&
                raise_over_lines(&lines, &others, channels, levels);
    ARRAY_FREE(&cores);
    ARRAY_FREE(&lines);
    ARRAY_FREE(&others);
    return bold || chosen.over_ruling;
}
