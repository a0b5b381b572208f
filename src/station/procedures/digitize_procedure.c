/* Live digitizing. It opens with the shoe's name as text, and takes the actions take, undo, redo,
 * line and export. It publishes:
 *
 *   name, folder, line (0 lower, 1 upper), undone (a count), simulated,
 *   probe [x, y, z] on the shoe and table_deg, or else fault,
 *   lines [[[x, y, z], ...], [...]] */
#include <string.h>

#include "base/clock.h"
#include "device/arm/arm_reader.h"
#include "device/arm/arm_simulator.h"
#include "device/serial.h"
#include "job/shoe/shoe_folder.h"
#include "station/procedures/procedure.h"

typedef struct {
    Station *station;
    Settings settings; /* as they were on opening, or at the last export */
    Arm arm;
    bool simulated;
    ArmReader reader;
    ShoeFolder shoe;
    GaugeLine line;
    ArmCounts last_taken;
    json_t *lines, *published;
    bool exporting, exported;
    int stray_row;
    Error export_fault;
} Session;

/* In hundredths, so that an encoder's last flicker is seldom news. */
static json_t *json_point(Vec3 point)
{
    return json_pack("[fff]", round(point.x * 100) / 100, round(point.y * 100) / 100,
                     round(point.z * 100) / 100);
}

static json_t *probe_state(const Session *session)
{
    ArmCounts shown, counts = session->last_taken;
    Error fault;
    if (!arm_reader_counts(&session->reader, clock_now_s(NULL), &shown, &fault))
        return json_pack("{ssss}", "fault", fault.cause, "remedy", fault.remedy);
    const Arm *arm = &session->arm;
    arm_unwrap(&counts, &shown, arm->counter_bits);
    double turns = arm->has_table ? (double)counts.of[ARM_TABLE] / arm->table_counts_per_turn : 0;
    return json_pack("{sosf}", "probe", json_point(arm_point_on_shoe(arm, &counts)), "table_deg",
                     round((turns - floor(turns)) * 3600) / 10);
}

static void publish(Session *session)
{
    char folder[STATION_PATH_SIZE];
    string_copy_printable(folder, sizeof folder, session->shoe.path);
    json_t *state = json_pack("{sssssisisbsO}", "name", path_name(folder), "folder", folder, "line",
                              session->line, "undone", (int)session->shoe.undone.count, "simulated",
                              session->simulated, "lines", session->lines);
    json_object_update_new(state, probe_state(session));
    if (json_equal(state, session->published)) {
        json_decref(state);
        return;
    }
    json_decref(session->published);
    session->published = state;
    station_publish(session->station, json_deep_copy(state));
}

static void follow_log(Session *session)
{
    const ArmLog *log = &session->shoe.log;
    Points3 points = {0};
    digitize_locate(&session->arm, log, &points, &session->last_taken);
    json_decref(session->lines);
    session->lines = json_pack("[[][]]");
    for (size_t i = 0; i < points.count; i++)
        json_array_append_new(json_array_get(session->lines, log->items[i].line),
                              json_point(points.items[i]));
    ARRAY_FREE(&points);
    if (session->simulated)
        arm_simulator_point_at(session->reader.link, session->line,
                               json_array_size(json_array_get(session->lines, session->line)));
}

static bool unless_exporting(const Session *session, Error *error)
{
    return !session->exporting ||
           FAIL(error, "Try again in a moment.", "the shoe's files are being written");
}

static void on_foot_switch(void *context, const ArmCounts *shown)
{
    Session *session = context;
    Error error;
    if (unless_exporting(session, &error) &&
        shoe_folder_take(&session->shoe, session->line, shown, &error))
        follow_log(session);
    else
        station_complain(session->station, &error);
}

static void tick(void *self)
{
    Session *session = self;
    arm_reader_poll(&session->reader, clock_now_s(NULL), on_foot_switch, session);
    publish(session);
}

static bool take(Session *session, Error *error)
{
    ArmCounts shown;
    double now_s = clock_now_s(NULL);
    arm_reader_poll(&session->reader, now_s, on_foot_switch, session);
    return arm_reader_counts(&session->reader, now_s, &shown, error) &&
           shoe_folder_take(&session->shoe, session->line, &shown, error);
}

static void export_files(void *context, const Progress *progress)
{
    (void)progress;
    Session *session = context;
    session->exported = shoe_folder_export(&session->shoe, &session->settings, &session->stray_row,
                                           &session->export_fault);
}

static void report_export(void *context)
{
    Session *session = context;
    session->exporting = false;
    if (session->exported && session->stray_row)
        station_announce(session->station,
                         "Wrote the files, but row %d of log.csv looks like a stray point, in %s",
                         session->stray_row, session->shoe.path);
    else if (session->exported)
        station_announce(session->station, "Wrote points.csv, path.csv and shoe.dxf in %s",
                         session->shoe.path);
    else
        station_complain(session->station, &session->export_fault);
}

static bool start_export(Session *session, Error *error)
{
    /* The path follows the settings editor; the arm stays the one that took the points. */
    session->settings.digitize = station_settings(session->station)->digitize;
    session->settings.digitize.counter_bits = session->arm.counter_bits;
    Task task = {"Writing the shoe's files", export_files, report_export, session};
    session->exporting = station_work(session->station, task, error);
    return session->exporting;
}

static bool act(Session *session, const char *action, Error *error)
{
    if (!strcmp(action, "take"))
        return take(session, error);
    if (!strcmp(action, "undo"))
        return shoe_folder_undo(&session->shoe, error);
    if (!strcmp(action, "redo"))
        return shoe_folder_redo(&session->shoe, error);
    if (!strcmp(action, "export"))
        return start_export(session, error);
    if (strcmp(action, "line") != 0)
        return FAIL(error, "Use a screen of the station's version.",
                    "digitizing has no action \"%s\"", action);
    session->line = session->line == GAUGE_LOWER ? GAUGE_UPPER : GAUGE_LOWER;
    return true;
}

static bool command(void *self, const StationCommand *order, Error *error)
{
    Session *session = self;
    if (!unless_exporting(session, error) || !act(session, order->name, error))
        return false;
    follow_log(session);
    tick(session);
    return true;
}

static bool connect_arm(Session *session, Error *error)
{
    Settings *settings = &session->settings;
    const char *port = settings->digitize.port;
    session->simulated =
        !strcmp(port, "simulator") || (!*port && station_is_demo(session->station));
    if (!session->simulated && !*port)
        return FAIL_USAGE(error, "Set it to the arm's serial device, or to simulator.",
                          "digitize.port is not set");
    if (session->simulated && settings->joint_count == 0 &&
        !settings_read_text(settings, sim_arm_settings, "the simulated arm", NULL, error))
        return false;
    if (!digitize_arm(settings, &session->arm, error))
        return false;
    /* Opening the controller's port would reset it. */
    if (!session->simulated && file_same(port, settings->machine.port))
        return FAIL_USAGE(error, "Give the arm's own port.", "digitize.port is the machine's port");
    SerialOptions serial = {port, "digitize.port", settings->digitize.baud, SERIAL_FLOW_NONE};
    session->reader = (ArmReader){.link = session->simulated ? arm_simulator_create(&session->arm)
                                                             : serial_link_create(&serial),
                                  .decoder.counter_bits = session->arm.counter_bits};
    return true;
}

static bool open_shoe(Session *session, const char *name, Error *error)
{
    const Settings *settings = &session->settings;
    Text parent = {0};
    if (*settings->digitize.folder)
        text_add(&parent, settings->digitize.folder);
    else
        text_printf(&parent, "%s/shoes", settings->station.state_dir);
    bool ok = shoe_folder_open(&session->shoe, parent.data, name, session->arm.counter_bits, error);
    text_free(&parent);
    if (ok && session->shoe.log.count > 0)
        session->line = ARRAY_LAST(&session->shoe.log).line;
    return ok;
}

static void close_session(void *self)
{
    Session *session = self;
    link_destroy(session->reader.link);
    shoe_folder_free(&session->shoe);
    json_decref(session->lines);
    json_decref(session->published);
    free(session);
}

static void *open_session(Station *station, const StationCommand *order, Error *error)
{
    Session *session = NEW(Session, 1);
    session->station = station;
    session->settings = *station_settings(station);
    if (!connect_arm(session, error) || !open_shoe(session, order->text, error)) {
        close_session(session);
        return NULL;
    }
    follow_log(session);
    tick(session);
    return session;
}

const Procedure digitize_procedure = {.name = "digitize",
                                      .open = open_session,
                                      .command = command,
                                      .tick = tick,
                                      .tick_s = 0.1,
                                      .close = close_session};
