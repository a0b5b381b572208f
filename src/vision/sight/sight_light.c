/* The light of a pixel as a share of what open table gives there. */
#include "base/median.h"
#include "vision/sight/sight_core.h"

enum { BLOCKS_ACROSS = 36, LEAST_BLOCK_PX = 12, PROBES = 6 };
/* High enough to be between the wires, and on the table in a block that is mostly leather. */
#define OPEN_QUANTILE 0.85
/* Lamps do not fade faster than this from block to block: a darker block is covered. */
#define LEAST_FADE 0.85F
/* Nor is any of the table darker than this share of its usual light. */
#define LEAST_OF_USUAL 0.4F
/* A probe this much darker than its block lies on a wire. */
#define WIRE_LIGHT 0.75F
/* Netting shows when this share of the open blocks have a probe on a wire. */
#define NETTED_SHARE 0.7
#define CLIPPED_LIGHT 0.98F

static float light_at(const PhotoSight *sight, const Image *image, int x, int y)
{
    return sight->tone
        .linear[image_row(image, index_within(y, image->height))[index_within(x, image->width)]];
}

/* Each row of probes is shifted, so that they cannot all fall between the wires. */
static void probe_block(const PhotoSight *sight, const Image *image, int column, int row,
                        float lights[PROBES * PROBES])
{
    int side = sight->block_px;
    for (int i = 0; i < PROBES * PROBES; i++) {
        int across = i % PROBES * PROBES + i / PROBES;
        lights[i] = light_at(sight, image, column * side + across * side / (PROBES * PROBES),
                             row * side + i * side / (PROBES * PROBES));
    }
}

static Grid block_levels(const PhotoSight *sight, const Image *image)
{
    int side = sight->block_px;
    Grid levels =
        grid_create((image->width + side - 1) / side, (image->height + side - 1) / side, 0);
    float lights[PROBES * PROBES];
    for (int row = 0; row < levels.height; row++)
        for (int column = 0; column < levels.width; column++) {
            probe_block(sight, image, column, row, lights);
            grid_row(&levels, row)[column] = quantile_of(lights, COUNT_OF(lights), OPEN_QUANTILE);
        }
    return levels;
}

static float usual_value(const Grid *grid)
{
    Grid copy = grid_copy(grid);
    float usual = quantile_of(copy.values, grid_count(&copy), OPEN_QUANTILE);
    grid_free(&copy);
    return usual;
}

static float best_neighbour(const Grid *grid, int x, int y)
{
    float best = 0;
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            best = fmaxf(best, grid_at(grid, index_within(x + dx, grid->width),
                                       index_within(y + dy, grid->height)));
    return best;
}

static void fill_covered(Grid *grid)
{
    float least = LEAST_OF_USUAL * usual_value(grid);
    for (bool raised = true; raised;) {
        raised = false;
        for (int y = 0; y < grid->height; y++)
            for (int x = 0; x < grid->width; x++) {
                float inherited = fmaxf(LEAST_FADE * best_neighbour(grid, x, y), least);
                raised |= inherited > grid_at(grid, x, y);
                grid_row(grid, y)[x] = fmaxf(grid_at(grid, x, y), inherited);
            }
    }
}

void sight_measure_levels(PhotoSight *sight)
{
    sight->block_px =
        (int)fmax(fmax(sight->photo.width, sight->photo.height) / BLOCKS_ACROSS, LEAST_BLOCK_PX);
    sight->blocks_per_px = 1.0 / sight->block_px;
    sight->level = block_levels(sight, &sight->photo);
    if (!sight->empty.pixels) {
        fill_covered(&sight->level);
        return;
    }
    /* The empty table knows the lamps' pattern, so only the change since then is filled in. */
    sight->empty_level = block_levels(sight, &sight->empty);
    float least = LEAST_OF_USUAL * usual_value(&sight->empty_level) + 1e-6F;
    float *level = sight->level.values, *empty = sight->empty_level.values;
    for (size_t i = 0; i < grid_count(&sight->level); i++) {
        empty[i] = fmaxf(empty[i], least);
        level[i] /= empty[i];
    }
    fill_covered(&sight->level);
    for (size_t i = 0; i < grid_count(&sight->level); i++)
        level[i] *= empty[i];
}

bool sight_shows_netting(const PhotoSight *sight)
{
    const Image *image = sight->empty.pixels ? &sight->empty : &sight->photo;
    const Grid *levels = sight->empty.pixels ? &sight->empty_level : &sight->level;
    int open = 0, netted = 0;
    float lights[PROBES * PROBES];
    /* A quarter of the blocks tell as well as all. */
    for (int row = 0; row < levels->height; row += 2)
        for (int column = 0; column < levels->width; column += 2) {
            probe_block(sight, image, column, row, lights);
            size_t dark = 0;
            for (size_t i = 0; i < COUNT_OF(lights); i++)
                dark += lights[i] < WIRE_LIGHT * grid_at(levels, column, row);
            open += dark < COUNT_OF(lights) / 2;
            netted += dark > 0 && dark < COUNT_OF(lights) / 2;
        }
    return netted >= NETTED_SHARE * open;
}

static float level_at(const PhotoSight *sight, const Grid *levels, Vec2 pixel)
{
    return grid_at(levels, index_within((int)(pixel.x * sight->blocks_per_px), levels->width),
                   index_within((int)(pixel.y * sight->blocks_per_px), levels->height)) +
           1e-6F;
}

static Vec2 pixel_when_empty(const PhotoSight *sight, Vec2 pixel)
{
    return vec2_add(pixel, drift_at(&sight->netting_drift, pixel));
}

static int nearest(double position_px)
{
    return (int)(position_px + 0.5);
}

static bool in_photo(const PhotoSight *sight, Vec2 pixel)
{
    return pixel.x >= 0 && pixel.y >= 0 && pixel.x <= sight->photo.width - 1 &&
           pixel.y <= sight->photo.height - 1;
}

static float share_in_photo(const PhotoSight *sight, Vec2 pixel)
{
    uint8_t value = image_row(&sight->photo, nearest(pixel.y))[nearest(pixel.x)];
    float level = grid_at(&sight->level, (int)(pixel.x * sight->blocks_per_px),
                          (int)(pixel.y * sight->blocks_per_px));
    return sight->tone.linear[value] / (level + 1e-6F);
}

void sight_read_lights(const PhotoSight *sight, LaneSample *samples, size_t count)
{
    for (LaneSample *at = samples; at < samples + count; at++) {
        bool seen = in_photo(sight, at->pixel);
        at->light = seen ? share_in_photo(sight, at->pixel) : 0;
        at->expected = seen;
    }
}

void sight_read_expected(const PhotoSight *sight, LaneSample *samples, size_t count)
{
    for (LaneSample *at = samples; at < samples + count && sight->empty.pixels; at++) {
        Vec2 then = pixel_when_empty(sight, at->pixel);
        if (in_photo(sight, at->pixel))
            at->expected = light_at(sight, &sight->empty, nearest(then.x), nearest(then.y)) /
                           level_at(sight, &sight->empty_level, at->pixel);
    }
}

LaneSample sight_sample(const PhotoSight *sight, Vec2 pixel)
{
    LaneSample sample = {.pixel = pixel};
    sight_read_lights(sight, &sample, 1);
    sight_read_expected(sight, &sample, 1);
    return sample;
}

float sight_least_expected(const PhotoSight *sight, Vec2 pixel, int half_px)
{
    if (!sight->empty.pixels)
        return 1;
    Vec2 then = pixel_when_empty(sight, pixel);
    float least = INFINITY;
    for (int dy = -half_px; dy <= half_px; dy++)
        for (int dx = -half_px; dx <= half_px; dx++) {
            float light =
                light_at(sight, &sight->empty, nearest(then.x) + dx, nearest(then.y) + dy);
            least = light < least ? light : least;
        }
    return least / level_at(sight, &sight->empty_level, pixel);
}

float sight_mean_light(const PhotoSight *sight, Vec2 pixel, int half_px)
{
    float sum = 0;
    for (int dy = -half_px; dy <= half_px; dy++)
        for (int dx = -half_px; dx <= half_px; dx++)
            sum += light_at(sight, &sight->photo, nearest(pixel.x) + dx, nearest(pixel.y) + dy);
    int side = 2 * half_px + 1;
    return sum / (float)(side * side) / level_at(sight, &sight->level, pixel);
}

float sight_most_light(const PhotoSight *sight, Vec2 pixel, int half_px)
{
    float most = 0;
    for (int dy = -half_px; dy <= half_px; dy++)
        for (int dx = -half_px; dx <= half_px; dx++) {
            float light =
                light_at(sight, &sight->photo, nearest(pixel.x) + dx, nearest(pixel.y) + dy);
            most = light > most ? light : most;
        }
    return most / level_at(sight, &sight->level, pixel);
}

bool sight_is_clipped(const PhotoSight *sight, Vec2 pixel)
{
    return level_at(sight, &sight->level, pixel) > CLIPPED_LIGHT;
}
