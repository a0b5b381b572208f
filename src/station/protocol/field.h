/* Structures to JSON and back, from tables that describe their fields. Reading checks every type,
 * range and size, so that nothing taken from the socket can be out of bounds. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum {
    FIELD_END,
    FIELD_BOOL,
    FIELD_INT,
    FIELD_INT64,
    FIELD_SIZE,
    FIELD_DOUBLE,
    FIELD_TEXT,   /* a char array of `size` bytes, made printable on the way */
    FIELD_PATH,   /* the same, kept byte for byte */
    FIELD_CHOICE, /* an enum, by its entry in `names` */
    FIELD_STRUCT, /* described by `fields` */
    FIELD_LIST,   /* a pointer to structs of `size` bytes, counted at `count_offset` */
    FIELD_PACKED  /* the same as hexadecimal bytes, for long lists of plain numbers */
} FieldType;

typedef struct Field {
    const char *name;
    FieldType type;
    size_t offset, size, count_offset;
    const struct Field *fields;
    const char *const *names; /* ends in NULL */
} Field;

/* These describe members of the type that OWNER names where they are used. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define FIELD_AT(kind, member) .name = #member, .type = kind, .offset = offsetof(OWNER, member)
#define FIELD(kind, member)                                                                        \
    {                                                                                              \
        FIELD_AT(FIELD_##kind, member), .size = sizeof(((OWNER *)0)->member)                       \
    }
#define FIELD_OF_CHOICES(member, choices)                                                          \
    {                                                                                              \
        FIELD_AT(FIELD_CHOICE, member), .names = choices                                           \
    }
#define FIELD_OF_STRUCT(member, table)                                                             \
    {                                                                                              \
        FIELD_AT(FIELD_STRUCT, member), .fields = table                                            \
    }
#define FIELD_OF_MANY(kind, key, pointer, count, table)                                            \
    {                                                                                              \
        .name = key, .type = FIELD_##kind, .offset = offsetof(OWNER, pointer),                     \
        .size = sizeof(*((OWNER *)0)->pointer), .count_offset = offsetof(OWNER, count),            \
        .fields = table                                                                            \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

json_t *field_to_json(const Field *field, const void *owner);
json_t *fields_to_json(const Field *fields, const void *owner);

/* A list that is read replaces and frees the old one. After a failure the owner is still safe to
 * free, but not to use. Fields that the JSON lacks keep their values. */
bool field_from_json(const Field *field, const json_t *json, void *owner);
bool fields_from_json(const Field *fields, const json_t *json, void *owner);
