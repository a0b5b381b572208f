/* Writing and checking the control socket's messages. */
#include "station/protocol/message.h"

#include <inttypes.h>
#include <math.h>

#include "base/memory.h"
#include "station/protocol/snapshot_fields.h"

static const char *const role_names[] = {"screen", "script", NULL};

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
                                       FIELD(TEXT, code),
                                       FIELD(TEXT, pieces),
                                       FIELD(BOOL, tool_fitted),
                                       FIELD(BOOL, pressure_set),
                                       FIELD(BOOL, same_leather),
                                       FIELD(BOOL, away_from_tank),
                                       {0}};
#undef OWNER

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

static bool picture_is_sound(int width, int height, size_t size)
{
    return width >= 0 && height >= 0 && (size_t)width * (size_t)height == size;
}

static bool points_exist(const Scene *scene, size_t first, size_t count)
{
    return first <= scene->point_count && count <= scene->point_count - first;
}

/* The scene's long lists travel as bytes, so what they refer to is checked here. */
static bool scene_is_sound(const Scene *scene)
{
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        if ((unsigned)line->kind >= SCENE_LINE_KINDS ||
            !points_exist(scene, line->first, line->count))
            return false;
    }
    for (size_t i = 0; i < scene->shape_count; i++)
        if (!points_exist(scene, scene->shapes[i].first, scene->shapes[i].count))
            return false;
    for (size_t i = 0; i < scene->point_count; i++)
        if (!isfinite(scene->points[i].x + scene->points[i].y + scene->points[i].z))
            return false;
    return picture_is_sound(scene->picture_width, scene->picture_height, scene->picture_size);
}

static bool read_part(const json_t *json, Snapshot *snapshot, SnapshotPart part)
{
    snapshot->revision[part]++;
    bool read = field_from_json(&snapshot_part_fields[part], json, snapshot);
    if (part == PART_PROCEDURE) {
        json_decref(snapshot->procedure.state);
        snapshot->procedure.state = json_incref(json_object_get(json, "state"));
    }
    Scene *scene = part == PART_DRAFT ? &snapshot->draft : &snapshot->scene;
    if ((part == PART_SCENE || part == PART_DRAFT) && !(read && scene_is_sound(scene))) {
        scene_free(scene);
        return false;
    }
    SceneDetail *detail = &snapshot->detail;
    if (part == PART_DETAIL &&
        !(read &&
          picture_is_sound(detail->picture_width, detail->picture_height, detail->picture_size))) {
        free(detail->picture);
        *detail = (SceneDetail){0};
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
