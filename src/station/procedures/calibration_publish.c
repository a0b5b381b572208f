/* The guided calibration's state as screens receive it; calibration_steps.h lists the fields. */
#include "station/procedures/calibration_session.h"
#include "station/procedures/guide_record.h"
#include "station/procedures/news.h"
#include "vision/board/board_coverage.h"
#include "vision/calibration/calibration.h"

Vec2 calibration_session_tie_corner(const CalibrationSession *session, int tie)
{
    Board board = board_from_settings(&session->settings);
    return vec2(tie == 1 || tie == 2 ? board.columns - 1 : 0, tie >= 2 ? board.rows - 1 : 0);
}

static void add_coverage(const CalibrationSession *session, json_t *state)
{
    Board board = board_from_settings(&session->settings);
    BoardCoverage coverage = board_coverage(&board, &session->photos);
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
static json_t *expected_tie(const CalibrationSession *session)
{
    const Settings *settings = &session->settings;
    const BoardPhoto *table = &session->photos.items[0];
    Board board = board_from_settings(settings);
    CameraModel model;
    if (session->step != CALIBRATION_STEP_TIES || settings->tie_count >= CALIBRATION_TIES ||
        !calibration_model(settings, table->width_px, table->height_px, &model, NULL))
        return json_null();
    Points corners = points_copy(&table->corners);
    if (!board_has_marked_corner(&board))
        board_align(settings, &corners, NULL);
    Vec2 corner = calibration_session_tie_corner(session, settings->tie_count);
    Vec2 near = table_from_pixel(&model, corners.items[(int)(corner.y * board.columns + corner.x)],
                                 settings->board.thickness_mm);
    ARRAY_FREE(&corners);
    return json_pack("[ff]", near.x, near.y);
}

static void add_ties(const CalibrationSession *session, json_t *state)
{
    json_t *ties = json_array();
    for (int i = 0; i < session->settings.tie_count; i++) {
        const double *position = session->settings.tie[i].position_mm;
        json_array_append_new(ties, json_pack("[ff]", position[0], position[1]));
    }
    json_object_set_new(state, "ties", ties);
    json_object_set_new(state, "near", expected_tie(session));
}

static void add_verdict(const CalibrationSession *session, json_t *state)
{
    json_t *warnings = json_array();
    for (size_t i = 0; i < session->calibration.warnings.count; i++)
        json_array_append_new(warnings, news_sentences(&session->calibration.warnings.items[i]));
    json_object_set_new(state, "warnings", warnings);
    json_object_set_new(state, "verdict", json_string(text_string(&session->verdict)));
}

void calibration_session_publish(const CalibrationSession *session)
{
    json_t *state =
        json_pack("{si sb sb si sb sb so ss?}", "step", (int)session->step, "busy", session->busy,
                  "repeating", session->repeat_at_s > 0, "views", (int)session->photos.count - 1,
                  "table", board_photo_usable(&session->photos.items[0]), "empty",
                  session->empty_table.size > 0, "news", news_json(&session->news), "previous",
                  session->previous_date[0] ? session->previous_date : NULL);
    json_object_set_new(
        state, "needs_marks",
        json_boolean(session->step == CALIBRATION_STEP_SAVED
                         ? calibration_needs_marks(station_settings(session->station))
                         : session->calibration.needs_marks));
    json_object_set_new(state, "dyes", json_boolean(guide_dyes(&session->settings)));
    add_coverage(session, state);
    add_ties(session, state);
    add_verdict(session, state);
    station_publish(session->station, state);
}
