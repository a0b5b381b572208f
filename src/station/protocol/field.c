/* The table-driven JSON codec. Lists hold only flat structs, so nothing here frees recursively. */
#include "station/protocol/field.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* NOLINTBEGIN(misc-no-recursion): as deep as the tables nest, whatever the input. */

enum { LONGEST_LIST = 100000 };

typedef struct {
    char *items;
    size_t count;
} List;

static List list_get(const Field *field, const void *owner)
{
    List list;
    memcpy(&list.items, (const char *)owner + field->offset, sizeof list.items);
    memcpy(&list.count, (const char *)owner + field->count_offset, sizeof list.count);
    return list;
}

static char *list_replace(const Field *field, void *owner, size_t count)
{
    free(list_get(field, owner).items);
    char *items = count ? memory_new(count, field->size) : NULL;
    memcpy((char *)owner + field->offset, &items, sizeof items);
    memcpy((char *)owner + field->count_offset, &count, sizeof count);
    return items;
}

static json_t *hex_from_bytes(const void *bytes, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    char *hex = NEW(char, 2 * size + 1);
    for (size_t i = 0; i < size; i++) {
        hex[2 * i] = digits[((const uint8_t *)bytes)[i] >> 4];
        hex[2 * i + 1] = digits[((const uint8_t *)bytes)[i] & 15];
    }
    json_t *json = json_stringn_nocheck(hex, 2 * size);
    free(hex);
    return json;
}

static int hex_digit(char digit)
{
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

static bool bytes_from_hex(const char *hex, void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        int high = hex_digit(hex[2 * i]), low = hex_digit(hex[2 * i + 1]);
        if (high < 0 || low < 0)
            return false;
        ((uint8_t *)bytes)[i] = (uint8_t)(high << 4 | low);
    }
    return true;
}

static json_t *text_to_json(const char *words)
{
    Text printable = {0};
    text_add_printable(&printable, words);
    json_t *json = json_string(text_string(&printable));
    text_free(&printable);
    return json;
}

/* JSON strings are UTF-8, which a file's name need not be. */
static json_t *path_to_json(const char *path)
{
    json_t *json = json_string(path);
    return json ? json : json_pack("{so}", "hex", hex_from_bytes(path, strlen(path)));
}

static json_t *list_to_json(const Field *field, List list)
{
    json_t *array = json_array();
    for (size_t i = 0; i < list.count; i++)
        json_array_append_new(array, fields_to_json(field->fields, list.items + i * field->size));
    return array;
}

json_t *field_to_json(const Field *field, const void *owner)
{
    const void *value = (const char *)owner + field->offset;
    switch (field->type) {
    case FIELD_BOOL:
        return json_boolean(*(const bool *)value);
    case FIELD_INT:
        return json_integer(*(const int *)value);
    case FIELD_INT64:
        return json_integer(*(const int64_t *)value);
    case FIELD_SIZE:
        return json_integer((json_int_t)(*(const size_t *)value));
    case FIELD_DOUBLE:
        return json_real(isfinite(*(const double *)value) ? *(const double *)value : 0);
    case FIELD_TEXT:
        return text_to_json(value);
    case FIELD_PATH:
        return path_to_json(value);
    case FIELD_CHOICE:
        return json_string(field->names[*(const int *)value]);
    case FIELD_STRUCT:
        return fields_to_json(field->fields, value);
    case FIELD_LIST:
        return list_to_json(field, list_get(field, owner));
    case FIELD_PACKED:
        return hex_from_bytes(list_get(field, owner).items,
                              list_get(field, owner).count * field->size);
    default:
        return json_null();
    }
}

json_t *fields_to_json(const Field *fields, const void *owner)
{
    json_t *object = json_object();
    for (const Field *field = fields; field->type != FIELD_END; field++)
        json_object_set_new(object, field->name, field_to_json(field, owner));
    return object;
}

static bool integer_within(const json_t *json, json_int_t least, json_int_t most)
{
    return json_is_integer(json) && json_integer_value(json) >= least &&
           json_integer_value(json) <= most;
}

static bool path_from_json(const json_t *json, char *path, size_t size)
{
    if (json_is_string(json))
        return string_copy(path, size, json_string_value(json));
    const json_t *hex = json_object_get(json, "hex");
    size_t length = json_string_length(hex) / 2;
    if (!json_is_string(hex) || length >= size)
        return false;
    path[length] = '\0';
    return bytes_from_hex(json_string_value(hex), path, length);
}

static bool choice_from_json(const json_t *json, const char *const *names, int *choice)
{
    for (int i = 0; json_is_string(json) && names[i]; i++) {
        if (strcmp(names[i], json_string_value(json)) == 0) {
            *choice = i;
            return true;
        }
    }
    return false;
}

static bool list_from_json(const Field *field, const json_t *json, void *owner)
{
    size_t count = json_array_size(json);
    if (!json_is_array(json) || count > LONGEST_LIST)
        return false;
    char *items = list_replace(field, owner, count);
    for (size_t i = 0; i < count; i++)
        if (!fields_from_json(field->fields, json_array_get(json, i), items + i * field->size))
            return false;
    return true;
}

static bool packed_from_json(const Field *field, const json_t *json, void *owner)
{
    if (!json_is_string(json) || json_string_length(json) % (2 * field->size) != 0)
        return false;
    size_t size = json_string_length(json) / 2;
    char *items = list_replace(field, owner, size / field->size);
    return !items || bytes_from_hex(json_string_value(json), items, size);
}

bool field_from_json(const Field *field, const json_t *json, void *owner)
{
    void *value = (char *)owner + field->offset;
    switch (field->type) {
    case FIELD_BOOL:
        *(bool *)value = json_is_true(json);
        return json_is_boolean(json);
    case FIELD_INT:
        *(int *)value = (int)json_integer_value(json);
        return integer_within(json, INT_MIN, INT_MAX);
    case FIELD_INT64:
        *(int64_t *)value = json_integer_value(json);
        return json_is_integer(json);
    case FIELD_SIZE:
        *(size_t *)value = (size_t)json_integer_value(json);
        return integer_within(json, 0, INT_MAX);
    case FIELD_DOUBLE:
        *(double *)value = json_number_value(json);
        return json_is_number(json);
    case FIELD_TEXT:
        if (json_is_string(json))
            string_copy_printable(value, field->size, json_string_value(json));
        return json_is_string(json);
    case FIELD_PATH:
        return path_from_json(json, value, field->size);
    case FIELD_CHOICE:
        return choice_from_json(json, field->names, value);
    case FIELD_STRUCT:
        return fields_from_json(field->fields, json, value);
    case FIELD_LIST:
        return list_from_json(field, json, owner);
    case FIELD_PACKED:
        return packed_from_json(field, json, owner);
    default:
        return false;
    }
}

bool fields_from_json(const Field *fields, const json_t *json, void *owner)
{
    for (const Field *field = fields; field->type != FIELD_END; field++) {
        const json_t *member = json_object_get(json, field->name);
        if (member && !field_from_json(field, member, owner))
            return false;
    }
    return json_is_object(json);
}

/* NOLINTEND(misc-no-recursion) */
