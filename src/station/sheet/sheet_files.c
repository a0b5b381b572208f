/* sheet.json holds a sheet's outline and marks: in the state directory for the known sheet, and in
 * a run's folder, with all else that its layout was made for. The job's own layout.json lies beside
 * that. Numbers are exact, so that a layout which passed its check passes it again. */
#include <jansson.h>

#include "base/limits.h"
#include "format/drawing/shapes_json.h"
#include "station/cycle/load.h"

enum { SHEET_VERSION = 1 };

/* No table is this large, so a point beyond it is damage. */
static const double FURTHEST_MM = 1e5;

static const char SHEET_FILE[] = "sheet.json", LAYOUT_FILE[] = "layout.json";

static json_t *ring_json(const Points *ring)
{
    json_t *json = json_array();
    for (size_t i = 0; i < ring->count; i++)
        json_array_append_new(json, json_pack("[ff]", ring->items[i].x, ring->items[i].y));
    return json;
}

/* Each patch is a list of rings, of which the first is the outer one. */
static json_t *patches_json(const Patches *patches)
{
    json_t *json = json_array();
    for (size_t i = 0; i < patches->count; i++) {
        json_t *rings = json_array();
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            json_array_append_new(rings, ring_json(patch_ring(&patches->items[i], ring)));
        json_array_append_new(json, rings);
    }
    return json;
}

static json_t *grain_json(Grain grain)
{
    return grain.known ? json_real(grain.angle_rad) : json_null();
}

static json_t *sheet_json(const Patches *outline, const SheetMarks *marks)
{
    json_t *scars = json_array();
    for (size_t i = 0; i < marks->scars.count; i++) {
        const Scar *scar = &marks->scars.items[i];
        json_array_append_new(scars, json_pack("[fffff]", scar->from.x, scar->from.y, scar->to.x,
                                               scar->to.y, scar->width_mm));
    }
    return json_pack("{sisososo}", "version", SHEET_VERSION, "outline", patches_json(outline),
                     "scars", scars, "grain_rad", grain_json(marks->grain));
}

/* Takes the reference. */
static Text dumped(json_t *json)
{
    Text text = {0};
    char *words = json_dumps(json, JSON_COMPACT);
    text_printf(&text, "%s\n", words ? words : "");
    free(words);
    json_decref(json);
    return text;
}

static bool read_table_ring(const json_t *json, Points *ring)
{
    bool read = shapes_json_read_ring(json, ring);
    for (size_t i = 0; i < ring->count; i++)
        read = read && vec2_length(ring->items[i]) < FURTHEST_MM;
    return read;
}

static bool read_patches(const json_t *json, Patches *patches)
{
    bool read = json_is_array(json);
    for (size_t i = 0; read && i < json_array_size(json); i++) {
        const json_t *rings = json_array_get(json, i);
        ARRAY_PUSH(patches, (Patch){0});
        Patch *patch = &ARRAY_LAST(patches);
        read = read_table_ring(json_array_get(rings, 0), &patch->outer);
        for (size_t hole = 1; read && hole < json_array_size(rings); hole++) {
            ARRAY_PUSH(&patch->holes, (Points){0});
            read = read_table_ring(json_array_get(rings, hole), &ARRAY_LAST(&patch->holes));
        }
    }
    return read;
}

static Grain read_grain(const json_t *json)
{
    return (Grain){json_is_number(json), json_number_value(json)};
}

static bool read_sheet(const json_t *json, Patches *outline, SheetMarks *marks)
{
    const json_t *scars = json_object_get(json, "scars");
    bool read = json_integer_value(json_object_get(json, "version")) == SHEET_VERSION &&
                json_is_array(scars) && read_patches(json_object_get(json, "outline"), outline);
    for (size_t i = 0; read && i < json_array_size(scars); i++) {
        Scar scar = {0};
        read = json_unpack(json_array_get(scars, i), "[FFFFF]", &scar.from.x, &scar.from.y,
                           &scar.to.x, &scar.to.y, &scar.width_mm) == 0;
        ARRAY_PUSH(&marks->scars, scar);
    }
    marks->grain = read_grain(json_object_get(json, "grain_rad"));
    return read;
}

bool sheet_load_save(const Load *load, Archive *archive, RunKey key, Error *error)
{
    const SheetLoad *sheet = &load->sheet;
    json_t *json = sheet_json(&sheet->seen.work, &sheet->marks), *obstacles = json_array();
    for (size_t i = 0; i < sheet->seen.obstacles.count; i++)
        json_array_append_new(obstacles, ring_json(&sheet->seen.obstacles.items[i].ring));
    json_object_set_new(json, "obstacles", obstacles);
    json_object_set_new(json, "usable", patches_json(&load->table.work));
    json_object_set_new(json, "own_grain_rad", grain_json(sheet->own_grain));
    Text text = dumped(json);
    bool saved = archive_write(archive, key, SHEET_FILE, &text, error) &&
                 archive_write(archive, key, LAYOUT_FILE, &sheet->layout, error);
    text_free(&text);
    return saved;
}

bool sheet_load_is_saved(const Archive *archive, RunKey key)
{
    return archive_has(archive, key, SHEET_FILE) || archive_has(archive, key, LAYOUT_FILE);
}

static bool read_run_sheet(const json_t *json, Load *load)
{
    SheetLoad *sheet = &load->sheet;
    const json_t *obstacles = json_object_get(json, "obstacles");
    patches_free(&load->table.work);
    sheet->own_grain = read_grain(json_object_get(json, "own_grain_rad"));
    bool read = read_sheet(json, &sheet->seen.work, &sheet->marks) &&
                read_patches(json_object_get(json, "usable"), &load->table.work);
    for (size_t i = 0; read && i < json_array_size(obstacles); i++) {
        ARRAY_PUSH(&sheet->seen.obstacles, (Obstacle){.height_mm = INFINITY});
        read =
            read_table_ring(json_array_get(obstacles, i), &ARRAY_LAST(&sheet->seen.obstacles).ring);
    }
    return read;
}

bool sheet_load_restore(Load *load, const Archive *archive, RunKey key, Error *error)
{
    Text text = {0};
    if (!archive_read(archive, key, LAYOUT_FILE, &load->sheet.layout, error) ||
        !archive_read(archive, key, SHEET_FILE, &text, error))
        return false;
    json_t *json = json_loadb(text_string(&text), text.size, 0, NULL);
    load->sheet.begun = load->sheet.layout.size > 0 && read_run_sheet(json, load);
    json_decref(json);
    text_free(&text);
    return load->sheet.begun ||
           FAIL(error, "", "%s or %s is damaged, or of a later version", SHEET_FILE, LAYOUT_FILE);
}

bool known_sheet_save(const KnownSheet *known, const char *state_dir, Error *error)
{
    char path[PATH_MAX];
    json_t *json = sheet_json(&known->outline, &known->marks);
    json_object_set_new(
        json, "cut_by",
        json_pack("[II]", (json_int_t)known->cut_by.job_id, (json_int_t)known->cut_by.run_id));
    Text text = dumped(json);
    path_join(path, state_dir, SHEET_FILE);
    bool saved = file_write(path, text.data, text.size, error);
    text_free(&text);
    return saved;
}

bool known_sheet_restore(KnownSheet *known, const char *state_dir, Error *error)
{
    char path[PATH_MAX];
    Text text = {0};
    if (!path_join(path, state_dir, SHEET_FILE) || !file_exists(path))
        return true;
    if (!file_read(path, LIMIT_PICTURE_BYTES, &text, error))
        return false;
    json_t *json = json_loadb(text_string(&text), text.size, 0, NULL);
    json_int_t job_id = 0, run_id = 0;
    bool read = read_sheet(json, &known->outline, &known->marks) &&
                json_unpack(json, "{s[II]}", "cut_by", &job_id, &run_id) == 0;
    known->cut_by = (RunKey){job_id, run_id};
    json_decref(json);
    text_free(&text);
    if (!read)
        known_sheet_free(known);
    return read || FAIL(error, "Mark the sheet's scars and grain again.",
                        "%s is damaged, or of a later version", path);
}
