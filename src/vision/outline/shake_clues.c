#include "vision/outline/shake_clues.h"

#include "base/median.h"
#include "base/parallel.h"
#include "vision/edge/edge_step.h"
#include "vision/raster/tile_match.h"

#define LEAST_LIKENESS 0.8
#define FRAME_SEARCH_MM 25.0
/* A tile gives a second clue when its weaker direction is this firm beside the stronger. */
#define BOTH_WAYS_FIRM 0.3
/* The frame is darker than this share of the table, and as wide as edge_measure_step() needs. */
#define FRAME_SHARE 0.4F
enum { LEAST_FRAME_PX = 12, SIDE_PROBES = 12 };

typedef struct {
    const TableView *view;
    struct {
        bool tried;
        Vec2 at_px;
        TileMatch match;
    } zones[TABLE_ZONES];
} Survey;

static void survey_zone(void *context, size_t zone)
{
    static const int REACHES_PX[] = {2, 6, 14};
    Survey *survey = context;
    const TableView *view = survey->view;
    TileMatch *match = &survey->zones[zone].match;
    survey->zones[zone].tried =
        table_find_tile(view, &view->empty.image, (int)zone, &survey->zones[zone].at_px);
    for (size_t i = 0;
         survey->zones[zone].tried && i < COUNT_OF(REACHES_PX) && match->likeness < LEAST_LIKENESS;
         i++)
        *match = tile_match(&view->photo.image, &view->empty.image, survey->zones[zone].at_px,
                            vec2(0, 0), REACHES_PX[i]);
}

ShakeClues shake_clues_in_netting(const TableView *view)
{
    Survey survey = {.view = view};
    parallel_for(TABLE_ZONES, survey_zone, &survey);
    ShakeClues found = {0};
    float contrasts[TABLE_ZONES];
    for (int zone = 0; zone < TABLE_ZONES; zone++) {
        const TileMatch *match = &survey.zones[zone].match;
        if (match->likeness < LEAST_LIKENESS) {
            found.lost += survey.zones[zone].tried;
            continue;
        }
        Vec2 at_px = survey.zones[zone].at_px, across = vec2_left(match->firm);
        contrasts[found.matched++] = (float)(tile_contrast(&view->photo.image, at_px) /
                                             tile_contrast(&view->empty.image, at_px));
        ARRAY_PUSH(&found.clues,
                   (ShakeClue){at_px, match->firm, vec2_dot(match->shift, match->firm)});
        if (match->cross_firm > BOTH_WAYS_FIRM)
            ARRAY_PUSH(&found.clues, (ShakeClue){at_px, across, vec2_dot(match->shift, across)});
    }
    found.contrast = found.matched ? quantile_of(contrasts, found.matched, 0.5) : 1;
    return found;
}

/* How far inwards from `at_px` the light begins, coming from the dark outside. */
static bool find_frame(const TableView *view, const TablePhoto *photo, Vec2 at_px, Vec2 inwards,
                       double *distance_px)
{
    int reach = (int)clamp(FRAME_SEARCH_MM / table_cell_mm(view), 4, 1000), dark_cells = 0;
    Box picture = {{0, 0}, {photo->cells.width - 1, photo->cells.height - 1}};
    for (int step = -reach; step <= reach; step++) {
        Vec2 cell = vec2_step(cell_from_pixel(view, at_px), inwards, step);
        if (!box_contains(picture, cell))
            continue;
        if (table_cell_share(view, photo, (int)lround(cell.x), (int)lround(cell.y)) < FRAME_SHARE) {
            dark_cells++;
            continue;
        }
        double near_px = (step - 0.5) * view->cell_px, offset_px;
        if (dark_cells * view->cell_px < LEAST_FRAME_PX ||
            !edge_measure_step(&photo->image, &view->tone, vec2_step(at_px, inwards, near_px),
                               inwards, &offset_px))
            return false;
        *distance_px = near_px + offset_px;
        return true;
    }
    return false;
}

void shake_clues_add_frame(const TableView *view, int axis, ShakeClues *clues)
{
    for (int probe = 0; probe < 2 * SIDE_PROBES; probe++) {
        int side = probe / SIDE_PROBES;
        double along = (probe % SIDE_PROBES + 0.5) / SIDE_PROBES;
        Vec2 share = axis ? vec2(along, side) : vec2(side, along);
        Vec2 point = {share.x * view->size_mm.x, share.y * view->size_mm.y};
        Vec2 inside = vec2_step(point, vec2(!axis, axis), side ? -1 : 1);
        Vec2 at_px = pixel_from_table(&view->model, point, 0);
        Vec2 inwards = vec2_unit(vec2_sub(pixel_from_table(&view->model, inside, 0), at_px));
        double before_px, now_px;
        if (!find_frame(view, &view->empty, at_px, inwards, &before_px) ||
            !find_frame(view, &view->photo, at_px, inwards, &now_px))
            continue;
        clues->matched++;
        ARRAY_PUSH(&clues->clues,
                   (ShakeClue){vec2_step(at_px, inwards, now_px), inwards, before_px - now_px});
    }
}
