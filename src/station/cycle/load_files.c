/* A run's files. marks.json holds what the other files do not: the edges left out, and those that
 * an earlier run of the same coat had already dyed. */
#include <jansson.h>
#include <string.h>

#include "format/drawing/shapes_json.h"
#include "station/cycle/load.h"

enum { MARKS_VERSION = 1 };

static const char *const omission_names[] = {
    [OMIT_PATCH] = "patch", [OMIT_RING] = "ring", [OMIT_STRETCH] = "stretch"};

static void write_marks(const Load *load, Text *json)
{
    text_printf(json, "{\"version\": %d, \"left_out\": [", MARKS_VERSION);
    for (size_t i = 0; i < load->omissions.count; i++) {
        const Omission *omission = &load->omissions.items[i];
        text_printf(json, "%s[\"%s\", %.6f, %.6f, %.6f, %.6f]", i ? ", " : "",
                    omission_names[omission->kind], omission->at.x, omission->at.y,
                    omission->until.x, omission->until.y);
    }
    text_add(json, "], \"dyed_before\": [");
    for (size_t i = 0; i < load->done.count; i++) {
        text_add(json, i ? ",\n" : "");
        shapes_json_add_ring(&load->done.items[i], json);
    }
    text_add(json, "]}\n");
}

static const char *photo_name(const Bytes *photo)
{
    if (photo->size > 4 && memcmp(photo->data, "\x89PNG", 4) == 0)
        return "photo.png";
    return photo->size > 2 && memcmp(photo->data, "\xff\xd8", 2) == 0 ? "photo.jpg" : "photo";
}

bool load_save(const Load *load, Archive *archive, RunKey key, Error *error)
{
    Text outlines = {0}, marks = {0}, settings = {0};
    shapes_json_write(&load->table.work, &outlines);
    write_marks(load, &marks);
    settings_write(&load->settings, NULL, NULL, &settings);
    bool saved = archive_write(archive, key, "program.nc", &load->program.gcode, error) &&
                 archive_write(archive, key, "settings.ini", &settings, error) &&
                 (!load->kind ||
                  (archive_write(archive, key, photo_name(&load->source), &load->source, error) &&
                   archive_write(archive, key, "outlines.json", &outlines, error) &&
                   archive_write(archive, key, "marks.json", &marks, error)));
    text_free(&outlines);
    text_free(&marks);
    text_free(&settings);
    return saved;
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

static bool read_line(const json_t *json, Polylines *lines)
{
    ARRAY_PUSH(lines, (Points){0});
    for (size_t i = 0; i < json_array_size(json); i++) {
        Vec2 point = {0};
        if (json_unpack(json_array_get(json, i), "[FF]", &point.x, &point.y) != 0)
            return false;
        ARRAY_PUSH(&ARRAY_LAST(lines), point);
    }
    return json_array_size(json) > 0;
}

static bool read_marks(const Text *text, Load *load, Error *error)
{
    json_t *marks = json_loadb(text_string(text), text->size, 0, NULL);
    const json_t *left_out = json_object_get(marks, "left_out");
    const json_t *dyed = json_object_get(marks, "dyed_before");
    bool read = json_integer_value(json_object_get(marks, "version")) == MARKS_VERSION;
    for (size_t i = 0; read && i < json_array_size(left_out); i++)
        read = read_omission(json_array_get(left_out, i), &load->omissions);
    for (size_t i = 0; read && i < json_array_size(dyed); i++)
        read = read_line(json_array_get(dyed, i), &load->done);
    json_decref(marks);
    return read || FAIL(error, "", "marks.json is damaged, or of a later version");
}

bool load_restore(Load *load, const Archive *archive, const RunRecord *run, Error *error)
{
    RunKey key = {run->view.job_id, run->id};
    Text outlines = {0}, marks = {0};
    Program program = {0};
    bool restored = archive_read(archive, key, "outlines.json", &outlines, error) &&
                    shapes_json_read(&outlines, &load->table.work, error) &&
                    archive_read(archive, key, "marks.json", &marks, error) &&
                    read_marks(&marks, load, error) &&
                    archive_read(archive, key, "program.nc", &program.gcode, error) &&
                    program_read(&program, &load->settings, error);
    if (restored && run->view.outcome == JOB_DONE)
        polylines_free(&load->done);
    else if (restored)
        program_inked_lines(&program, run->reached, &load->done);
    text_free(&outlines);
    text_free(&marks);
    program_free(&program);
    if (!restored) {
        error_prefix(error, "what was dyed of this load is not known");
        string_copy(error->remedy, sizeof error->remedy,
                    "Cancel the job, and repeat it to start afresh.");
    }
    return restored;
}
