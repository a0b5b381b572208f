/* The guide for the first start. Each step is saved as it is done, so the guide can be left at any
 * time. It never moves the machine: homing, jogs and the tank are the screen's usual commands. */
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "format/drawing/board_svg.h"
#include "station/procedures/guide_session.h"
#include "station/procedures/news.h"
#include "vision/board/board.h"
#include "vision/calibration/calibration.h"

static const double LIST_PORTS_EVERY_S = 1; /* a board that is plugged in appears by itself */

static bool require_placed(const GuideSession *session, Error *error)
{
    return (!calibration_needs_marks(station_settings(session->station)) &&
            !session->record->origin_moved) ||
           FAIL(error, "Press Enter to do this step.",
                "the machine's place in the camera's picture is not known");
}

/* What the steps after this one depend on. */
static bool check_step(GuideSession *session, Error *error)
{
    const Settings *settings = station_settings(session->station);
    const MachineView *machine = station_machine(session->station);
    switch (session->record->step) {
    case GUIDE_PORT:
    case GUIDE_CONTROLLER:
        return machine->state != STATION_OFFLINE ||
               FAIL(error, "Choose its port, and check its cable.", "no controller answers");
    case GUIDE_HOMING:
        return guide_require_homed(machine, error);
    case GUIDE_ORIGIN:
        return !machine->origin_missing ||
               FAIL(error, "Jog to it, and press Enter.", "the origin is not set");
    case GUIDE_LIMITS:
        return guide_check_limits(session, settings, error);
    case GUIDE_TANK:
        return machine->over_tank ||
               FAIL(error, "Jog to it, and press Enter.", "the tool is not at its resting place");
    case GUIDE_LENS:
        if (calibration_source(settings) == CALIBRATION_NONE)
            return FAIL(error, "Press Enter to calibrate it.", "the camera is not calibrated");
        return guide_dyes(settings) || require_placed(session, error);
    case GUIDE_MARKS:
        return require_placed(session, error);
    default:
        return true;
    }
}

static bool is_busy(const GuideSession *session)
{
    return session->photographing || session->writing;
}

static void publish(GuideSession *session)
{
    json_t *state = json_pack(
        "{sb so sb sO sb sb}", "busy", is_busy(session), "news", news_json(&session->news), "dyes",
        guide_dyes(station_settings(session->station)), "choices", session->choices, "tank_known",
        !session->record->tank_unknown, "may_go_on", check_step(session, NULL));
    guide_describe_controller(session, state);
    if (!json_equal(state, session->published))
        station_publish(session->station, json_incref(state));
    json_decref(session->published);
    session->published = state;
}

static void list_choices(GuideSession *session)
{
    json_decref(session->choices);
    session->choices = guide_choices(session->record->step);
    session->choices_due_s = clock_now_s(NULL) + LIST_PORTS_EVERY_S;
}

static bool turn_to(GuideSession *session, GuideStep step, Error *error)
{
    if (!guide_record_move(session->record, step, error))
        return false;
    session->news = (Error){0};
    session->connecting = false;
    list_choices(session);
    return true;
}

static bool turn(GuideSession *session, int way, Error *error)
{
    const Settings *settings = station_settings(session->station);
    return turn_to(session, guide_step_beside(session->record->step, way, settings), error);
}

static bool choose_profile(GuideSession *session, const char *name, Error *error)
{
    json_t *values = guide_profile_values(name, error);
    bool chosen = values && guide_apply(session, values, NULL, error) && turn(session, 1, error);
    json_decref(values);
    return chosen;
}

static bool set(GuideSession *session, const char *text, Error *error)
{
    GuideStep step = session->record->step;
    json_t *values = json_loads(text, 0, NULL);
    bool applied =
        (json_is_object(values) ||
         FAIL(error, "Use shorter values.", "they did not arrive whole")) &&
        guide_apply(session, values, step == GUIDE_LIMITS ? guide_check_limits : NULL, error);
    json_decref(values);
    if (!applied)
        return false;
    if (step != GUIDE_PORT && step != GUIDE_CAMERA)
        return turn(session, 1, error);
    session->news = (Error){0};
    session->connecting = step == GUIDE_PORT;
    if (step == GUIDE_CAMERA)
        guide_try_camera(session);
    return true;
}

static bool wish_motors(GuideSession *session, const char *text, Error *error)
{
    json_t *wished = json_loads(text, 0, NULL);
    bool taken = guide_wish_motors(session, wished, error);
    json_decref(wished);
    return taken;
}

static bool write_controller(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    return guide_start_writing(session, error);
}

static bool set_origin(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    return guide_set_origin(session, error) && turn(session, 1, error);
}

static bool set_tank(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    const MachineView *machine = station_machine(session->station);
    if (!guide_set_tank(session, error) || !turn_to(session, GUIDE_TANK, error))
        return false;
    GUIDE_SAY(session, "the place is saved: X%.2f Y%.2f", machine->x_mm, machine->y_mm);
    return true;
}

static bool draw_board(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    const Settings *settings = station_settings(session->station);
    Board board = board_from_settings(settings);
    Text svg = {0};
    char path[PATH_MAX];
    Vec2 size_mm = board_svg_write(board.columns, board.rows, board.square_mm, &svg);
    path_join(path, settings->station.state_dir, "board.svg");
    bool written = file_write(path, svg.data, svg.size, error);
    text_free(&svg);
    if (written)
        GUIDE_SAY(session, "print %s at 100%%, on a sheet of at least %g x %g mm", path, size_mm.x,
                  size_mm.y);
    return written;
}

static bool go_on(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    return check_step(session, error) && turn(session, 1, error);
}

static bool go_back(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    return turn(session, -1, error);
}

static bool end(GuideSession *session, const char *text, Error *error)
{
    (void)text;
    return turn_to(session, GUIDE_ENDED, error);
}

#define AT(step) (1U << GUIDE_##step)
static const struct {
    const char *name;
    bool (*run)(GuideSession *session, const char *text, Error *error);
    unsigned steps;
} ACTIONS[] = {
    {GUIDE_CHOOSE, choose_profile, AT(PROFILE)},
    {GUIDE_SET, set, AT(PORT) | AT(LIMITS) | AT(TIP) | AT(CAMERA) | AT(BOARD)},
    {GUIDE_MOTORS, wish_motors, AT(CONTROLLER)},
    {GUIDE_WRITE, write_controller, AT(CONTROLLER)},
    {GUIDE_HERE, set_origin, AT(ORIGIN)},
    {GUIDE_HERE, set_tank, AT(TANK)},
    {GUIDE_DRAW_BOARD, draw_board, AT(BOARD) | AT(LENS)},
    {GUIDE_NEXT, go_on, ~AT(ENDED)},
    {GUIDE_BACK, go_back, ~0U},
    {GUIDE_END, end, ~0U},
};

static bool obey(void *self, const StationCommand *command, Error *error)
{
    GuideSession *session = self;
    if (is_busy(session))
        return FAIL(error, "Wait a moment.", "the last action has not finished");
    for (size_t i = 0; i < COUNT_OF(ACTIONS); i++) {
        if (strcmp(command->name, ACTIONS[i].name) != 0 ||
            !(ACTIONS[i].steps & 1U << session->record->step))
            continue;
        bool done = ACTIONS[i].run(session, command->text, error);
        publish(session);
        return done;
    }
    return FAIL(error, "Follow the steps shown.", "'%s' is not part of this step", command->name);
}

static void tick(void *self)
{
    GuideSession *session = self;
    const MachineView *machine = station_machine(session->station);
    if (session->record->step == GUIDE_PORT && clock_now_s(NULL) >= session->choices_due_s)
        list_choices(session);
    if (session->step_done || (session->connecting && machine->state != STATION_OFFLINE)) {
        Error news = session->news;
        session->step_done = session->connecting = false;
        turn(session, 1, &news);
        session->news = news;
    }
    guide_follow_controller(session);
    publish(session);
}

static void *open_session(Station *station, const StationCommand *command, Error *error)
{
    (void)command;
    GuideRecord *record = station_guide(station);
    if (record->unusable.blame) {
        *error = record->unusable;
        return NULL;
    }
    if (record->step == GUIDE_ENDED && !guide_record_move(record, GUIDE_PROFILE, error))
        return NULL;
    GuideSession *session = NEW(GuideSession, 1);
    session->station = station;
    session->record = record;
    list_choices(session);
    tick(session);
    return session;
}

static void close_session(void *self)
{
    GuideSession *session = self;
    GuideRecord *record = session->record;
    /* Whoever only looked into the guide of a working station is not kept in it. */
    if (record->step == GUIDE_PROFILE && !record->tank_unknown)
        guide_record_move(record, GUIDE_ENDED, NULL);
    json_decref(session->published);
    json_decref(session->choices);
    json_decref(session->wished);
    text_free(&session->photo);
    free(session);
}

const Procedure guide_procedure = {.name = GUIDE_PROCEDURE,
                                   .open = open_session,
                                   .command = obey,
                                   .tick = tick,
                                   .tick_s = 0.25,
                                   .close = close_session};
