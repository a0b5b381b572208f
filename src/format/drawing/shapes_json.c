#include "format/drawing/shapes_json.h"

/* Written directly: it holds only numbers, and Jansson cannot round them to decimals. */
void shapes_json_add_ring(const Points *ring, Text *json)
{
    text_add_char(json, '[');
    for (size_t i = 0; i < ring->count; i++) {
        text_add(json, i ? ", [" : "[");
        text_add_number(json, ring->items[i].x, 4);
        text_add(json, ", ");
        text_add_number(json, ring->items[i].y, 4);
        text_add_char(json, ']');
    }
    text_add_char(json, ']');
}

void shapes_json_add_patch(const Patch *patch, Text *json)
{
    text_add(json, "\"outer\": ");
    shapes_json_add_ring(&patch->outer, json);
    text_add(json, ",\n \"holes\": [");
    for (size_t k = 0; k < patch->holes.count; k++) {
        text_add(json, k ? ",\n  " : "");
        shapes_json_add_ring(&patch->holes.items[k], json);
    }
    text_add_char(json, ']');
}

void shapes_json_write(const Patches *patches, Text *json)
{
    text_add(json, "{\"patches\": [");
    for (size_t i = 0; i < patches->count; i++) {
        text_add(json, i ? ",\n{" : "\n{");
        shapes_json_add_patch(&patches->items[i], json);
        text_add_char(json, '}');
    }
    text_add(json, "\n]}\n");
}

bool shapes_json_read_ring(const json_t *array, Points *ring)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        Vec2 point = {0, 0};
        if (json_unpack(json_array_get(array, i), "[FF!]", &point.x, &point.y))
            return false;
        ARRAY_PUSH(ring, point);
    }
    return ring->count >= 3;
}

static bool read_patch(const json_t *object, Patch *patch)
{
    const json_t *holes = json_object_get(object, "holes");
    bool ok = shapes_json_read_ring(json_object_get(object, "outer"), &patch->outer);
    for (size_t i = 0; ok && i < json_array_size(holes); i++) {
        ARRAY_PUSH(&patch->holes, (Points){0});
        ok = shapes_json_read_ring(json_array_get(holes, i), &ARRAY_LAST(&patch->holes));
    }
    patch_orient(patch);
    return ok;
}

bool shapes_json_read(const Text *json, Patches *patches, Error *error)
{
    const char *remedy = "Make the file again with \"panto outline\".";
    json_error_t fault;
    json_t *root = json_loadb(text_string(json), json->size, 0, &fault);
    *patches = (Patches){0};
    if (!root)
        return FAIL(error, remedy, "line %d of the outlines is not JSON: %s", fault.line,
                    fault.text);
    const json_t *list = json_object_get(root, "patches");
    bool ok = json_is_array(list);
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        ARRAY_PUSH(patches, (Patch){0});
        ok = read_patch(json_array_get(list, i), &ARRAY_LAST(patches));
    }
    json_decref(root);
    if (!ok)
        patches_free(patches);
    return ok || FAIL(error, remedy, "the outlines are not patches with rings of [x, y] points");
}
