/* A run's files. marks.json holds what the other files do not: the edges that the operator or the
 * library left bare, and those that an earlier run of the same coat had already dyed or cut.
 * obstacles.json holds what else lay on the table; runs of the first release have none. */
#include <jansson.h>
#include <string.h>

#include "format/drawing/shapes_json.h"
#include "station/cycle/load.h"

enum { MARKS_VERSION = 1, OBSTACLES_VERSION = 1 };

static const char *const omission_names[] = {
    [OMIT_PATCH] = "patch", [OMIT_RING] = "ring", [OMIT_STRETCH] = "stretch"};

static const char *const obstacle_names[OBSTACLE_KINDS] = {
    [OBSTACLE_LITTER] = "litter", [OBSTACLE_MAGNET] = "magnet", [OBSTACLE_KEEP_OUT] = "keep_out"};

/* A height of null is one that no lift may pass over. */
static void write_obstacles(const Obstacles *obstacles, Text *json)
{
    text_printf(json, "{\"version\": %d, \"obstacles\": [", OBSTACLES_VERSION);
    for (size_t i = 0; i < obstacles->count; i++) {
        const Obstacle *obstacle = &obstacles->items[i];
        text_printf(json, "%s{\"kind\": \"%s\", \"height_mm\": ", i ? ",\n" : "",
                    obstacle_names[obstacle->kind]);
        if (isfinite(obstacle->height_mm))
            text_printf(json, "%.3f", obstacle->height_mm);
        else
            text_add(json, "null");
        text_add(json, ", \"ring\": ");
        shapes_json_add_ring(&obstacle->ring, json);
        text_add(json, "}");
    }
    text_add(json, "]}\n");
}

static void write_lines(const char *name, const Polylines *lines, Text *json)
{
    text_printf(json, ", \"%s\": [", name);
    for (size_t i = 0; i < lines->count; i++) {
        text_add(json, i ? ",\n" : "");
        shapes_json_add_ring(&lines->items[i], json);
    }
    text_add(json, "]");
}

static void write_marks(const Load *load, Text *json)
{
    text_printf(json, "{\"version\": %d, \"left_out\": [", MARKS_VERSION);
    for (size_t i = 0; i < load->omissions.count; i++) {
        const Omission *omission = &load->omissions.items[i];
        text_printf(json, "%s[\"%s\", %.6f, %.6f, %.6f, %.6f]", i ? ", " : "",
                    omission_names[omission->kind], omission->at.x, omission->at.y,
                    omission->until.x, omission->until.y);
    }
    text_add(json, "]");
    write_lines("dyed_before", &load->done, json);
    write_lines("bare_in_library", &load->table.bare, json);
    text_add(json, "}\n");
}

static const char *photo_name(const Bytes *photo)
{
    if (photo->size > 4 && memcmp(photo->data, "\x89PNG", 4) == 0)
        return "photo.png";
    return photo->size > 2 && memcmp(photo->data, "\xff\xd8", 2) == 0 ? "photo.jpg" : "photo";
}

bool load_save(const Load *load, Archive *archive, RunKey key, Error *error)
{
    Text outlines = {0}, marks = {0}, obstacles = {0}, settings = {0};
    shapes_json_write(&load->table.work, &outlines);
    write_marks(load, &marks);
    write_obstacles(&load->table.obstacles, &obstacles);
    settings_write(&load->settings, NULL, NULL, &settings);
    bool saved = archive_write(archive, key, "program.nc", &load->program.gcode, error) &&
                 archive_write(archive, key, "settings.ini", &settings, error) &&
                 (!load->kind ||
                  (archive_write(archive, key, photo_name(&load->source), &load->source, error) &&
                   archive_write(archive, key, "outlines.json", &outlines, error) &&
                   archive_write(archive, key, "obstacles.json", &obstacles, error) &&
                   archive_write(archive, key, "marks.json", &marks, error))) &&
                 (!load_nests(load) || sheet_load_save(load, archive, key, error));
    text_free(&outlines);
    text_free(&marks);
    text_free(&obstacles);
    text_free(&settings);
    return saved;
}

bool load_has_settings_of(const Load *load, const Archive *archive, RunKey key)
{
    Text then = {0}, now = {0};
    settings_write(&load->settings, NULL, NULL, &now);
    bool same = archive_read(archive, key, "settings.ini", &then, NULL) &&
                strcmp(text_string(&then), text_string(&now)) == 0;
    text_free(&then);
    text_free(&now);
    return same;
}

static bool read_omission(json_t *json, Omissions *omissions)
{
    Omission omission = {0};
    const char *name = "";
    if (json_unpack(json, "[sFFFF]", &name, &omission.at.x, &omission.at.y, &omission.until.x,
                    &omission.until.y) != 0)
        return false;
    for (; omission.kind < COUNT_OF(omission_names); omission.kind++) {
        if (strcmp(name, omission_names[omission.kind]) == 0) {
            ARRAY_PUSH(omissions, omission);
            return true;
        }
    }
    return false;
}

static bool read_line(const json_t *json, Points *line)
{
    for (size_t i = 0; i < json_array_size(json); i++) {
        Vec2 point = {0};
        if (json_unpack(json_array_get(json, i), "[FF]", &point.x, &point.y) != 0)
            return false;
        ARRAY_PUSH(line, point);
    }
    return json_array_size(json) > 0;
}

/* A list that is missing is empty. */
static bool read_lines(const json_t *json, Polylines *lines)
{
    for (size_t i = 0; i < json_array_size(json); i++) {
        ARRAY_PUSH(lines, (Points){0});
        if (!read_line(json_array_get(json, i), &ARRAY_LAST(lines)))
            return false;
    }
    return true;
}

static bool read_marks(const Text *text, Load *load, Error *error)
{
    json_t *marks = json_loadb(text_string(text), text->size, 0, NULL);
    const json_t *left_out = json_object_get(marks, "left_out");
    bool read = json_integer_value(json_object_get(marks, "version")) == MARKS_VERSION;
    for (size_t i = 0; read && i < json_array_size(left_out); i++)
        read = read_omission(json_array_get(left_out, i), &load->omissions);
    read = read && read_lines(json_object_get(marks, "dyed_before"), &load->done) &&
           read_lines(json_object_get(marks, "bare_in_library"), &load->table.bare);
    json_decref(marks);
    return read || FAIL(error, "", "marks.json is damaged, or of a later version");
}

static bool read_obstacle(json_t *json, Obstacle *obstacle)
{
    const char *name = "";
    json_t *height = NULL, *ring = NULL;
    if (json_unpack(json, "{sssoso}", "kind", &name, "height_mm", &height, "ring", &ring) != 0)
        return false;
    obstacle->height_mm = json_is_number(height) ? json_number_value(height) : INFINITY;
    for (ObstacleKind kind = 0; kind < OBSTACLE_KINDS; kind++) {
        if (strcmp(name, obstacle_names[kind]) == 0) {
            obstacle->kind = kind;
            return read_line(ring, &obstacle->ring) && obstacle->ring.count >= 3;
        }
    }
    return false;
}

static bool restore_obstacles(const Archive *archive, RunKey key, Obstacles *obstacles,
                              Error *error)
{
    Text text = {0};
    if (!archive_has(archive, key, "obstacles.json"))
        return true;
    if (!archive_read(archive, key, "obstacles.json", &text, error))
        return false;
    json_t *json = json_loadb(text_string(&text), text.size, 0, NULL);
    const json_t *list = json_object_get(json, "obstacles");
    bool read = json_integer_value(json_object_get(json, "version")) == OBSTACLES_VERSION &&
                json_is_array(list);
    for (size_t i = 0; read && i < json_array_size(list); i++) {
        ARRAY_PUSH(obstacles, (Obstacle){0});
        read = read_obstacle(json_array_get(list, i), &ARRAY_LAST(obstacles));
    }
    json_decref(json);
    text_free(&text);
    return read || FAIL(error, "", "obstacles.json is damaged, or of a later version");
}

void load_add_done(Load *load, const Program *program, Checkpoint reached)
{
    if (load_nests(load))
        program_cut_lines(program, reached, &load->done);
    else
        program_inked_lines(program, reached, &load->done);
}

bool load_restore(Load *load, const Archive *archive, const RunRecord *run, Error *error)
{
    RunKey key = {run->view.job_id, run->id};
    Text outlines = {0}, marks = {0};
    Program program = {0};
    bool restored = archive_read(archive, key, "outlines.json", &outlines, error) &&
                    shapes_json_read(&outlines, &load->table.work, error) &&
                    restore_obstacles(archive, key, &load->table.obstacles, error) &&
                    archive_read(archive, key, "marks.json", &marks, error) &&
                    read_marks(&marks, load, error) &&
                    archive_read(archive, key, "program.nc", &program.gcode, error) &&
                    program_read(&program, &load->settings, error) &&
                    (!load_nests(load) || sheet_load_restore(load, archive, key, error));
    if (restored && run->view.outcome == JOB_DONE)
        polylines_free(&load->done);
    else if (restored)
        load_add_done(load, &program, run->reached);
    text_free(&outlines);
    text_free(&marks);
    program_free(&program);
    if (!restored && error) {
        error_prefix(error, "what was %s of this load is not known",
                     load_nests(load) ? "cut" : "dyed");
        string_copy(error->remedy, sizeof error->remedy,
                    "Cancel the job, and repeat it to start afresh.");
    }
    return restored;
}
