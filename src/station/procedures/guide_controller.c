/* The guide's work on the controller: what its settings must become, writing them one by one, and
 * holding our limits against its travel. */
#include <stdio.h>
#include <string.h>

#include "device/grbl/grbl_identity.h"
#include "format/gcode/gcode_tool.h"
#include "station/procedures/guide_session.h"

static const double KEPT_DECIMALS_SLACK = 0.001; /* GRBL keeps and reports three decimals */
static const double LARGEST_VALUE = 1e6;
enum { GRBL_RUNS_BACKWARDS = 3, ALL_AXES = 7 };

/* No settings of ours describe these, so a person gives them. */
static const struct {
    int number;
    bool of_axes; /* one bit for each */
    const char *purpose;
} MOTORS[] = {
    {GRBL_STEPS_PER_MM + AXIS_X, false, "X steps per mm"},
    {GRBL_STEPS_PER_MM + AXIS_Y, false, "Y steps per mm"},
    {GRBL_STEPS_PER_MM + AXIS_Z, false, "Z steps per mm"},
    {GRBL_TRAVEL_MM + AXIS_X, false, "X travel, in mm"},
    {GRBL_TRAVEL_MM + AXIS_Y, false, "Y travel, in mm"},
    {GRBL_TRAVEL_MM + AXIS_Z, false, "Z travel, in mm"},
    {GRBL_RUNS_BACKWARDS, true, "The axes that run backwards"},
    {GRBL_HOMES_TO_LEAST, true, "The axes whose switch is at the low end"},
    {GRBL_RATE_MM_MIN + AXIS_Z, false, "Z top speed, in mm/min"},
    {GRBL_ACCELERATION + AXIS_Z, false, "Z acceleration, in mm/s2"},
};
_Static_assert(COUNT_OF(MOTORS) + CONTROLLER_MAX_CHANGES <= GUIDE_MOST_WRITES, "all have room");

typedef struct {
    char text[12];
} NumberKey;

static NumberKey key_of(int number)
{
    NumberKey key;
    snprintf(key.text, sizeof key.text, "%d", number);
    return key;
}

static double present_value(const GuideSession *session, int number)
{
    for (size_t i = 0; i < session->present.count; i++)
        if (session->present.items[i].number == number)
            return session->present.items[i].value;
    return NAN;
}

static double wished_value(const json_t *wished, int number)
{
    const json_t *value = json_object_get(wished, key_of(number).text);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool is_change(const GuideSession *session, const json_t *wished, int number)
{
    return fabs(wished_value(wished, number) - present_value(session, number)) >
           KEPT_DECIMALS_SLACK;
}

/* The motors come first: homing and soft limits are switched on only when they are right. */
static void list_writes(GuideSession *session, const ControllerChanges *needed)
{
    GuideWrites *writes = &session->writes;
    writes->count = 0;
    for (size_t i = 0; i < COUNT_OF(MOTORS); i++) {
        int number = MOTORS[i].number;
        if (!is_change(session, session->wished, number))
            continue;
        ControllerChange *change = &writes->items[writes->count++];
        *change = (ControllerChange){.number = number,
                                     .present = present_value(session, number),
                                     .wanted = wished_value(session->wished, number)};
        string_copy(change->purpose, sizeof change->purpose, MOTORS[i].purpose);
        snprintf(change->line, sizeof change->line, "$%d=%.7g", number, change->wanted);
    }
    for (size_t i = 0; i < needed->count; i++)
        if (!is_change(session, session->wished, needed->items[i].number))
            writes->items[writes->count++] = needed->items[i];
}

static bool by_hand(const GuideSession *session)
{
    return strstr(station_machine(session->station)->controller, "FluidNC");
}

static void end_writing(GuideSession *session)
{
    session->writing = false;
    if (session->writes.count == 0)
        GUIDE_SAY(session, "the controller has its new settings");
    else
        error_set(&session->news, BLAME_INPUT, "The Console view shows its answer.",
                  "the controller did not take %s", session->writes.items[0].line);
}

void guide_follow_controller(GuideSession *session)
{
    Controller *controller = station_controller(session->station);
    if (station_machine(session->station)->state == STATION_OFFLINE) {
        if (session->writing)
            error_set(&session->news, BLAME_INPUT, "Connect it, and write the rest.",
                      "the controller was lost while its settings were written");
        session->writing = session->controller_read = false;
        return;
    }
    ControllerChanges needed;
    ControllerSettings present;
    if (!controller_needed_changes(controller, &needed, NULL) ||
        !controller_settings(controller, &present, NULL))
        return; /* it is still at the last line */
    session->present = present;
    session->controller_read = true;
    if (session->writing && session->written < session->writes.count) {
        const ControllerChange *change = &session->writes.items[session->written++];
        session->writing =
            controller_write_setting(controller, change->number, change->wanted, &session->news);
        return;
    }
    list_writes(session, &needed);
    if (session->writing)
        end_writing(session);
}

static bool require_writable(const GuideSession *session, Error *error)
{
    if (!session->controller_read)
        return FAIL(error, "Wait for it to connect.", "the controller has not been read");
    return !by_hand(session) ||
           FAIL(error, "Change that file on the controller, then restart the controller.",
                "FluidNC keeps its settings in config.yaml");
}

bool guide_start_writing(GuideSession *session, Error *error)
{
    if (!require_writable(session, error))
        return false;
    session->writing = true;
    session->written = 0;
    session->news = (Error){0};
    return true;
}

static void add_limit(json_t *values, Axis axis, const char *end, double value_mm)
{
    char name[STATION_NAME_SIZE];
    snprintf(name, sizeof name, "machine.%c_%s_mm", "xyz"[axis], end);
    guide_add_number(values, name, value_mm);
}

/* Else the limits would ask for more travel than the machine was just said to have. */
static bool fit_limits_to_travel(GuideSession *session, const json_t *wished, Error *error)
{
    TravelLimits limits = travel_limits(station_settings(session->station));
    double pull_off_mm = fmax(present_value(session, GRBL_PULL_OFF_MM), 0);
    json_t *values = json_object();
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        double most_mm =
            limits.min_mm[axis] + wished_value(wished, GRBL_TRAVEL_MM + axis) - 2 * pull_off_mm;
        if (most_mm < limits.max_mm[axis])
            add_limit(values, axis, "max", most_mm);
    }
    bool fitted = guide_apply(session, values, NULL, error);
    json_decref(values);
    return fitted;
}

bool guide_wish_motors(GuideSession *session, const json_t *wished, Error *error)
{
    if (!require_writable(session, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(MOTORS); i++) {
        double value = wished_value(wished, MOTORS[i].number);
        bool sound = MOTORS[i].of_axes ? value >= 0 && value <= ALL_AXES && value == floor(value)
                                       : value > 0 && value < LARGEST_VALUE;
        if (!sound && is_change(session, wished, MOTORS[i].number))
            return FAIL(error, "Correct it.", "%s cannot be %g", MOTORS[i].purpose, value);
    }
    if (!fit_limits_to_travel(session, wished, error))
        return false;
    json_decref(session->wished);
    session->wished = json_deep_copy(wished);
    guide_follow_controller(session);
    return true;
}

bool guide_check_limits(GuideSession *session, const Settings *wanted, Error *error)
{
    TravelLimits ours = travel_limits(wanted);
    TravelLimits travel = controller_travel(station_controller(session->station));
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (ours.min_mm[axis] < travel.min_mm[axis] - KEPT_DECIMALS_SLACK ||
            ours.max_mm[axis] > travel.max_mm[axis] + KEPT_DECIMALS_SLACK)
            return FAIL(error,
                        "Keep the limits within that. If the machine reaches further, go back and "
                        "give the controller its real travel.",
                        "the controller lets %c go only from %.1f to %.1f", AXIS_LETTERS[axis],
                        travel.min_mm[axis], travel.max_mm[axis]);
    return true;
}

static json_t *describe_writes(const GuideSession *session)
{
    json_t *changes = json_array();
    for (size_t i = 0; i < session->writes.count; i++) {
        const ControllerChange *change = &session->writes.items[i];
        json_array_append_new(
            changes, json_pack("{ss sf ss}", "line", change->line, "present", change->present,
                               "purpose", change->line[0] ? change->purpose : change->config_yaml));
    }
    return changes;
}

static json_t *number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

void guide_describe_controller(GuideSession *session, json_t *state)
{
    json_t *motors = json_object(), *ends = json_array();
    for (size_t i = 0; i < COUNT_OF(MOTORS); i++) {
        int number = MOTORS[i].number;
        double value = wished_value(session->wished, number);
        /* A travel that is too short is shown as the list would make it. */
        for (size_t k = 0; k < session->writes.count; k++)
            if (session->writes.items[k].number == number)
                value = session->writes.items[k].wanted;
        json_object_set_new(motors, key_of(number).text,
                            number_or_null(isnan(value) ? present_value(session, number) : value));
    }
    TravelLimits travel = controller_travel(station_controller(session->station));
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        json_array_append_new(ends, number_or_null(travel.min_mm[axis]));
        json_array_append_new(ends, number_or_null(travel.max_mm[axis]));
    }
    json_object_set_new(state, "motors", motors);
    json_object_set_new(state, "travel", ends);
    json_object_set_new(state, "by_hand", json_boolean(by_hand(session)));
    json_object_set_new(state, "changes",
                        session->controller_read ? describe_writes(session) : json_null());
}
