/* Writing and checking the control socket's messages. */
#include "station/protocol/message.h"

#include <inttypes.h>
#include <math.h>

#include "base/memory.h"
#include "station/protocol/snapshot_fields.h"

static const char *const role_names[] = {"screen", "script", NULL};

static const char *const command_names[COMMAND_KINDS + 1] = {
    [COMMAND_STOP] = "stop",
    [COMMAND_HOLD] = "hold",
    [COMMAND_ASK_CONTROL] = "ask_control",
    [COMMAND_GRANT_CONTROL] = "grant_control",
    [COMMAND_DENY_CONTROL] = "deny_control",
    [COMMAND_PHOTOGRAPH] = "photograph",
    [COMMAND_START] = "start",
    [COMMAND_DRY_RUN] = "dry_run",
    [COMMAND_RESUME] = "resume",
    [COMMAND_SKIP_DRYING] = "skip_drying",
    [COMMAND_FEED] = "feed",
    [COMMAND_LEAVE_OUT_PATCH] = "leave_out_patch",
    [COMMAND_LEAVE_OUT_RING] = "leave_out_ring",
    [COMMAND_LEAVE_OUT_STRETCH] = "leave_out_stretch",
    [COMMAND_RESTORE] = "restore",
    [COMMAND_ADD_JOB] = "add_job",
    [COMMAND_MOVE_JOB] = "move_job",
    [COMMAND_REPEAT_JOB] = "repeat_job",
    [COMMAND_CANCEL_JOB] = "cancel_job",
    [COMMAND_SET_LOADS] = "set_loads",
    [COMMAND_EXPORT_HISTORY] = "export_history",
    [COMMAND_JOG_STEP] = "jog_step",
    [COMMAND_JOG_HOLD] = "jog_hold",
    [COMMAND_JOG_CANCEL] = "jog_cancel",
    [COMMAND_HOME] = "home",
    [COMMAND_UNLOCK] = "unlock",
    [COMMAND_TANK] = "tank",
    [COMMAND_TIP] = "tip",
    [COMMAND_SPIN] = "spin",
    [COMMAND_PURGE] = "purge",
    [COMMAND_CONSOLE] = "console",
    [COMMAND_SET_SETTING] = "set_setting",
    [COMMAND_RELOAD] = "reload",
    [COMMAND_PROCEDURE_OPEN] = "procedure_open",
    [COMMAND_PROCEDURE] = "procedure",
    [COMMAND_PROCEDURE_CLOSE] = "procedure_close",
};

#define OWNER Hello
static const Field hello_fields[] = {FIELD(INT, version),
                                     FIELD_OF_CHOICES(role, role_names),
                                     FIELD(BOOL, remote),
                                     FIELD(TEXT, place),
                                     {0}};
#undef OWNER

#define OWNER StationCommand
static const Field command_fields[] = {FIELD_OF_CHOICES(kind, command_names),
                                       FIELD(INT64, id),
                                       FIELD(INT, number),
                                       FIELD(INT, patch),
                                       FIELD(INT, ring),
                                       FIELD(DOUBLE, x),
                                       FIELD(DOUBLE, y),
                                       FIELD(DOUBLE, z),
                                       FIELD(DOUBLE, to_x),
                                       FIELD(DOUBLE, to_y),
                                       FIELD(DOUBLE, feed_mm_min),
                                       FIELD(PATH, name),
                                       FIELD(TEXT, recipe),
                                       FIELD(PATH, text),
                                       {0}};
#undef OWNER

const char *command_name(CommandKind kind)
{
    return command_names[kind];
}

static int add_dumped(const char *bytes, size_t size, void *out)
{
    text_add_bytes(out, bytes, size);
    return 0;
}

/* Takes the reference. */
static void add_json(Text *out, json_t *json, size_t layout)
{
    json_dump_callback(json, add_dumped, out, layout | JSON_REAL_PRECISION(10));
    json_decref(json);
}

static void write_line(Text *out, const Field *fields, const void *owner)
{
    add_json(out, fields_to_json(fields, owner), JSON_COMPACT);
    text_add_char(out, '\n');
}

static bool read_line(const char *line, size_t size, const Field *fields, void *owner)
{
    json_t *json = json_loadb(line, size, JSON_REJECT_DUPLICATES, NULL);
    bool read = json && fields_from_json(fields, json, owner);
    json_decref(json);
    return read;
}

void message_write_hello(Text *out, const Hello *hello)
{
    write_line(out, hello_fields, hello);
}

bool message_read_hello(const char *line, size_t size, Hello *hello)
{
    *hello = (Hello){.role = CLIENT_SCRIPT};
    return read_line(line, size, hello_fields, hello) && hello->version > 0;
}

void message_write_command(Text *out, const StationCommand *command)
{
    write_line(out, command_fields, command);
}

bool message_read_command(const char *line, size_t size, StationCommand *command)
{
    *command = (StationCommand){.kind = COMMAND_KINDS};
    return read_line(line, size, command_fields, command) && command->kind != COMMAND_KINDS;
}

void message_begin_update(Text *out, int64_t answered)
{
    text_printf(out, "{\"answered\":%" PRId64, answered);
}

void message_write_part(Text *out, const Snapshot *snapshot, SnapshotPart part)
{
    json_t *json = field_to_json(&snapshot_part_fields[part], snapshot);
    if (part == PART_PROCEDURE && snapshot->procedure.state)
        json_object_set(json, "state", snapshot->procedure.state);
    text_printf(out, ",\"%s\":", snapshot_part_fields[part].name);
    add_json(out, json, JSON_COMPACT);
}

void message_end_update(Text *out)
{
    text_add(out, "}\n");
}

/* The scene's long lists travel as bytes, so what they refer to is checked here. */
static bool scene_is_sound(const Scene *scene)
{
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        if ((unsigned)line->kind >= SCENE_LINE_KINDS || line->first > scene->point_count ||
            line->count > scene->point_count - line->first)
            return false;
    }
    for (size_t i = 0; i < scene->point_count; i++)
        if (!isfinite(scene->points[i].x + scene->points[i].y + scene->points[i].z))
            return false;
    return scene->picture_width >= 0 && scene->picture_height >= 0 &&
           (size_t)scene->picture_width * (size_t)scene->picture_height == scene->picture_size;
}

static bool read_part(const json_t *json, Snapshot *snapshot, SnapshotPart part)
{
    snapshot->revision[part]++;
    bool read = field_from_json(&snapshot_part_fields[part], json, snapshot);
    if (part == PART_PROCEDURE) {
        json_decref(snapshot->procedure.state);
        snapshot->procedure.state = json_incref(json_object_get(json, "state"));
    }
    if (part == PART_SCENE && !(read && scene_is_sound(&snapshot->scene))) {
        scene_free(&snapshot->scene);
        return false;
    }
    return read;
}

bool message_read_update(const char *line, size_t size, Snapshot *snapshot, int64_t *answered)
{
    json_t *update = json_loadb(line, size, 0, NULL);
    bool read = json_is_integer(json_object_get(update, "answered"));
    *answered = json_integer_value(json_object_get(update, "answered"));
    for (SnapshotPart part = 0; read && part < SNAPSHOT_PARTS; part++) {
        const json_t *json = json_object_get(update, snapshot_part_fields[part].name);
        read = !json || read_part(json, snapshot, part);
    }
    json_decref(update);
    return read;
}

void message_write_status(Text *out, const Snapshot *snapshot)
{
    static const SnapshotPart shown[] = {PART_JOBS,   PART_WORK,    PART_MACHINE,
                                         PART_CAMERA, PART_CONTROL, PART_SITE};
    json_t *status = json_pack("{siss}", "version", MESSAGE_VERSION, "state",
                               station_state_name(snapshot->machine.state));
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        const Field *field = &snapshot_part_fields[shown[i]];
        json_object_set_new(status, field->name, field_to_json(field, snapshot));
    }
    add_json(out, status, JSON_COMPACT);
    text_add_char(out, '\n');
}
