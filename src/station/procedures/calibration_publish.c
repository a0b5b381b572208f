/* The guided calibration's state as screens receive it; calibration_steps.h lists the fields. */
#include "station/procedures/calibration_guide.h"
#include "station/procedures/news.h"
#include "vision/board/board_coverage.h"
#include "vision/calibration/calibration.h"

Vec2 guide_tie_corner(const Guide *guide, int tie)
{
    Board board = board_from_settings(&guide->settings);
    return vec2(tie == 1 || tie == 2 ? board.columns - 1 : 0, tie >= 2 ? board.rows - 1 : 0);
}

static void add_coverage(const Guide *guide, json_t *state)
{
    Board board = board_from_settings(&guide->settings);
    BoardCoverage coverage = board_coverage(&board, &guide->photos);
    json_t *rows = json_array();
    for (int y = 0; y < COVERAGE_ROWS; y++) {
        json_t *row = json_array();
        for (int x = 0; x < COVERAGE_COLUMNS; x++)
            json_array_append_new(row, json_integer(coverage.views[y][x]));
        json_array_append_new(rows, row);
    }
    json_object_set_new(state, "coverage", rows);
    json_object_set_new(state, "covered", json_real(coverage.share));
    json_object_set_new(state, "tilted", json_integer(coverage.tilted));
    json_object_set_new(state, "marked", json_boolean(board_has_marked_corner(&board)));
}

/* By the calibration in use, which helps to find the corner unless the camera has been moved. */
static json_t *expected_tie(const Guide *guide)
{
    const Settings *settings = &guide->settings;
    const BoardPhoto *table = &guide->photos.items[0];
    Board board = board_from_settings(settings);
    CameraModel model;
    if (guide->step != CALIBRATION_STEP_TIES || settings->tie_count >= CALIBRATION_TIES ||
        !calibration_model(settings, table->width_px, table->height_px, &model, NULL))
        return json_null();
    Points corners = points_copy(&table->corners);
    if (!board_has_marked_corner(&board))
        board_align(settings, &corners, NULL);
    Vec2 corner = guide_tie_corner(guide, settings->tie_count);
    Vec2 near = table_from_pixel(&model, corners.items[(int)(corner.y * board.columns + corner.x)],
                                 settings->board.thickness_mm);
    ARRAY_FREE(&corners);
    return json_pack("[ff]", near.x, near.y);
}

static void add_ties(const Guide *guide, json_t *state)
{
    json_t *ties = json_array();
    for (int i = 0; i < guide->settings.tie_count; i++) {
        const double *position = guide->settings.tie[i].position_mm;
        json_array_append_new(ties, json_pack("[ff]", position[0], position[1]));
    }
    json_object_set_new(state, "ties", ties);
    json_object_set_new(state, "near", expected_tie(guide));
}

static void add_verdict(const Guide *guide, json_t *state)
{
    json_t *warnings = json_array();
    for (size_t i = 0; i < guide->calibration.warnings.count; i++)
        json_array_append_new(warnings, news_sentences(&guide->calibration.warnings.items[i]));
    json_object_set_new(state, "warnings", warnings);
    json_object_set_new(state, "verdict", json_string(text_string(&guide->verdict)));
}

void guide_publish(const Guide *guide)
{
    json_t *state = json_pack(
        "{si sb sb si sb sb so ss?}", "step", (int)guide->step, "busy", guide->busy, "repeating",
        guide->repeat_at_s > 0, "views", (int)guide->photos.count - 1, "table",
        board_photo_usable(&guide->photos.items[0]), "empty", guide->empty_table.size > 0, "news",
        news_json(&guide->news), "previous", guide->previous_date[0] ? guide->previous_date : NULL);
    json_object_set_new(state, "needs_marks",
                        json_boolean(guide->step == CALIBRATION_STEP_SAVED
                                         ? calibration_needs_marks(station_settings(guide->station))
                                         : guide->calibration.needs_marks));
    add_coverage(guide, state);
    add_ties(guide, state);
    add_verdict(guide, state);
    station_publish(guide->station, state);
}
