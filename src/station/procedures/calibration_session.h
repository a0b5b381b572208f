/* The state of a guided calibration, shared by the files that run it. */
#pragma once

#include "station/procedures/calibration_steps.h"
#include "station/procedures/procedure.h"
#include "vision/calibration/accuracy.h"
#include "vision/calibration/calibrate.h"

typedef struct {
    Station *station;
    Settings settings; /* the station's as of the last command, with the session's own ties */
    CalibrationStep step;
    bool anywhere;      /* no corners are jogged to, and marks will place the camera */
    BoardPhotos photos; /* the table's, found or not, and then the views */
    Bytes empty_table;
    Calibration calibration; /* from the empty-table step onwards */
    Accuracy accuracy;
    Text verdict;
    Error news; /* good news has no blame */
    char previous_date[SETTING_TEXT_SIZE];
    int photos_ordered;
    double repeat_at_s; /* 0 when photos are not on a timer */

    /* While busy the worker writes only these, and no command changes the rest. */
    bool busy;
    Bytes photo;
    BoardPhoto measured;
    BoardPhotos fitted_photos;
    Calibration fitted;
    Error outcome;
} CalibrationSession;

/* Each starts work that later updates the session and publishes it. */
bool calibration_session_photograph(CalibrationSession *session, Error *error);
bool calibration_session_fit(CalibrationSession *session, Error *error);

/* The board's column and row of the tie with this number. */
Vec2 calibration_session_tie_corner(const CalibrationSession *session, int tie);
void calibration_session_publish(const CalibrationSession *session);

#define SESSION_SAY(session, ...) error_set(&(session)->news, BLAME_NONE, "", __VA_ARGS__)
