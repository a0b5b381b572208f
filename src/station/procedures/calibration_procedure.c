/* The guided calibration: tilted views, the board on the table, its place on the machine, the
 * empty table, and a verdict. Nothing outside it changes until the verdict is saved. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "job/calibration/calibration_install.h"
#include "station/procedures/calibration_session.h"
#include "station/procedures/guide_record.h"

/* Two corners of the board are whole squares apart. */
static const double SAME_CORNER_SQUARES = 0.5;

static void look_for_previous(CalibrationSession *session)
{
    Settings *previous = memory_copy(station_settings(session->station), 1, sizeof *previous);
    const char *date = previous->calibration.date;
    if (calibration_read_previous(previous, NULL))
        string_copy_printable(session->previous_date, sizeof session->previous_date,
                              *date ? date : "an unknown date");
    free(previous);
}

static bool take_photo(CalibrationSession *session, Error *error)
{
    if (session->step == CALIBRATION_STEP_VIEWS && session->photos.count >= MOST_CALIBRATION_PHOTOS)
        return FAIL(error, "Go on to the next step.", "there are enough views");
    return calibration_session_photograph(session, error);
}

static bool repeat(CalibrationSession *session, Error *error)
{
    (void)error;
    session->repeat_at_s = session->repeat_at_s > 0 ? 0 : clock_now_s(NULL) + CALIBRATION_REPEAT_S;
    return true;
}

static bool tie(CalibrationSession *session, Error *error)
{
    const MachineView *machine = station_machine(session->station);
    Settings *settings = &session->settings;
    if (machine->state != STATION_IDLE || !machine->homed)
        return FAIL(error, "Home it if need be, jog to the corner, and let it come to rest.",
                    "the machine is not homed and still");
    if (settings->tie_count >= CALIBRATION_TIES)
        return FAIL(error, "Go on to the next step.", "all the corners are recorded");
    for (int i = 0; i < settings->tie_count; i++) {
        const double *earlier = settings->tie[i].position_mm;
        if (hypot(machine->x_mm - earlier[0], machine->y_mm - earlier[1]) <
            SAME_CORNER_SQUARES * settings->board.square_mm)
            return FAIL(error, "Jog to the next corner first.", "the tip is still at corner %d",
                        i + 1);
    }
    Vec2 corner = calibration_session_tie_corner(session, settings->tie_count);
    __typeof__(settings->tie[0]) made = {.corner = {corner.x, corner.y},
                                         .position_mm = {machine->x_mm, machine->y_mm}};
    snprintf(made.name, sizeof made.name, "%d", settings->tie_count + 1);
    settings->tie[settings->tie_count++] = made;
    BoardPlace place;
    if (settings->tie_count >= CALIBRATION_FEWEST_TIES && !board_place(settings, &place, error)) {
        settings->tie_count--;
        return false;
    }
    SESSION_SAY(session, "recorded corner %d at X%.2f Y%.2f", settings->tie_count, machine->x_mm,
                machine->y_mm);
    return true;
}

static bool undo(CalibrationSession *session, Error *error)
{
    if (session->step == CALIBRATION_STEP_VIEWS && session->photos.count > 1) {
        SESSION_SAY(session, "dropped %s", ARRAY_LAST(&session->photos).name);
        ARRAY_FREE(&ARRAY_LAST(&session->photos).corners);
        session->photos.count--;
    } else if (session->step == CALIBRATION_STEP_TIES && session->settings.tie_count > 0) {
        SESSION_SAY(session, "dropped corner %d", session->settings.tie_count--);
    } else {
        return FAIL(error, "", "there is nothing to undo");
    }
    return true;
}

static void turn_to(CalibrationSession *session, CalibrationStep step)
{
    session->step = step;
    session->repeat_at_s = 0;
    session->news = (Error){0};
}

static bool go_on(CalibrationSession *session, Error *error)
{
    int ties = session->settings.tie_count;
    if (session->step == CALIBRATION_STEP_TABLE && !board_photo_usable(&session->photos.items[0]))
        return FAIL(error, "Lay it there and photograph it.", "the board on the table comes first");
    if (session->step == CALIBRATION_STEP_TIES && ties > 0 && ties < CALIBRATION_FEWEST_TIES)
        return FAIL(error, "Record three or four, or undo them all.",
                    "too few corners are recorded");
    if (session->step == CALIBRATION_STEP_TIES) {
        session->anywhere = false;
        return calibration_session_fit(session, error);
    }
    turn_to(session, session->step + 1);
    return true;
}

static bool leave_to_marks(CalibrationSession *session, Error *error)
{
    session->settings.tie_count = 0;
    session->anywhere = true;
    return calibration_session_fit(session, error);
}

static bool go_back(CalibrationSession *session, Error *error)
{
    (void)error;
    bool skips_empty =
        session->step == CALIBRATION_STEP_VERDICT && session->calibration.needs_marks;
    turn_to(session, skips_empty ? CALIBRATION_STEP_TIES : session->step - 1);
    return true;
}

static bool take_effect(CalibrationSession *session, const char *done, Error *error)
{
    look_for_previous(session);
    if (!station_reload(session->station, error))
        return false;
    turn_to(session, CALIBRATION_STEP_SAVED);
    SESSION_SAY(session, "%s, in %s", done, station_settings_file(session->station));
    station_announce(session->station, "The calibration has changed: %s.", done);
    return true;
}

static bool save(CalibrationSession *session, Error *error)
{
    Settings *next = memory_copy(&session->settings, 1, sizeof *next);
    calibration_apply(&session->calibration, next);
    bool saved =
        calibration_install(station_settings(session->station), next, &session->empty_table,
                            station_settings_file(session->station), error);
    free(next);
    if (!saved || !take_effect(session, "the new one is in use", error))
        return false;
    guide_record_done(station_guide(session->station), GUIDE_LENS, &session->settings);
    return true;
}

static bool restore(CalibrationSession *session, Error *error)
{
    return calibration_restore(station_settings(session->station),
                               station_settings_file(session->station), error) &&
           take_effect(session, "the earlier one is in use again", error);
}

#define AT(step) (1U << CALIBRATION_STEP_##step)
static const struct {
    const char *name;
    bool (*run)(CalibrationSession *session, Error *error);
    unsigned steps;
} ACTIONS[] = {
    {CALIBRATION_PHOTO, take_photo, AT(VIEWS) | AT(TABLE) | AT(EMPTY) | AT(CHECK) | AT(RETAKE)},
    {CALIBRATION_REPEAT, repeat, AT(VIEWS)},
    {CALIBRATION_TIE, tie, AT(TIES)},
    {CALIBRATION_ANYWHERE, leave_to_marks, AT(TIES)},
    {CALIBRATION_UNDO, undo, AT(VIEWS) | AT(TIES)},
    {CALIBRATION_NEXT, go_on, AT(VIEWS) | AT(TABLE) | AT(TIES) | AT(EMPTY)},
    {CALIBRATION_BACK, go_back, AT(TABLE) | AT(TIES) | AT(EMPTY) | AT(VERDICT)},
    {CALIBRATION_SAVE, save, AT(VERDICT)},
    {CALIBRATION_RESTORE, restore, AT(VIEWS) | AT(SAVED)},
};

/* Takes up edits made meanwhile, such as the board's thickness, until a fit depends on them. */
static bool follow_settings(CalibrationSession *session, Error *error)
{
    const Settings *now = station_settings(session->station);
    Settings *own = &session->settings;
    if (session->busy ||
        (session->step > CALIBRATION_STEP_TIES && session->step < CALIBRATION_STEP_CHECK))
        return true;
    bool has_photos = session->photos.count > 1 || board_photo_usable(&session->photos.items[0]);
    if (has_photos &&
        memcmp(now->board.corners, own->board.corners, sizeof own->board.corners) != 0)
        return FAIL(error, "Set it back, or end the calibration and begin again.",
                    "board.corners has changed since the first photo");
    Settings *merged = memory_copy(now, 1, sizeof *now);
    memcpy(merged->tie, own->tie, sizeof own->tie);
    merged->tie_count = own->tie_count;
    *own = *merged;
    free(merged);
    return true;
}

static bool obey(void *self, const StationCommand *command, Error *error)
{
    CalibrationSession *session = self;
    if (session->busy && strcmp(command->name, CALIBRATION_REPEAT) != 0)
        return FAIL(error, "Wait a moment.", "the last action has not finished");
    for (size_t i = 0; i < COUNT_OF(ACTIONS); i++) {
        if (strcmp(command->name, ACTIONS[i].name) != 0 ||
            !(ACTIONS[i].steps & 1U << session->step))
            continue;
        bool done = follow_settings(session, error) && ACTIONS[i].run(session, error);
        calibration_session_publish(session);
        return done;
    }
    return FAIL(error, "Follow the steps shown.", "'%s' is not part of this step", command->name);
}

/* The pause runs from the end of one photo's work, to give time to move the board. */
static void tick(void *self)
{
    CalibrationSession *session = self;
    if (session->repeat_at_s > 0 && session->busy)
        session->repeat_at_s = clock_now_s(NULL) + CALIBRATION_REPEAT_S;
    if (session->repeat_at_s == 0 || clock_now_s(NULL) < session->repeat_at_s)
        return;
    if (!take_photo(session, &session->news))
        session->repeat_at_s = 0;
    calibration_session_publish(session);
}

static void *open_session(Station *station, const StationCommand *command, Error *error)
{
    (void)error;
    CalibrationSession *session = NEW(CalibrationSession, 1);
    session->station = station;
    if (command->number == CALIBRATION_STEP_CHECK || command->number == CALIBRATION_STEP_RETAKE)
        session->step = (CalibrationStep)command->number;
    session->settings = *station_settings(station);
    session->settings.tie_count = 0;
    ARRAY_PUSH(&session->photos, board_photo_named(""));
    look_for_previous(session);
    calibration_session_publish(session);
    return session;
}

static void close_session(void *self)
{
    CalibrationSession *session = self;
    board_photos_free(&session->photos);
    text_free(&session->empty_table);
    text_free(&session->verdict);
    calibration_free(&session->calibration);
    accuracy_free(&session->accuracy);
    free(session);
}

const Procedure calibration_procedure = {.name = CALIBRATION_PROCEDURE,
                                         .open = open_session,
                                         .command = obey,
                                         .tick = tick,
                                         .tick_s = 0.25,
                                         .close = close_session};
