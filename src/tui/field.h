/* One line of a form: text being typed, a whole number, or a choice. */
#ifndef PANTO_TUI_FIELD_H
#define PANTO_TUI_FIELD_H

#include "station/snapshot.h"
#include "tui/draw.h"

typedef enum { FIELD_TEXT, FIELD_PATH, FIELD_COUNT, FIELD_CHOICE } FieldKind;

typedef struct Field {
    const char *label;
    const char *hint; /* shown while the field is chosen; may be NULL */
    FieldKind kind;
    char value[STATION_PATH_SIZE];
    size_t longest; /* bytes; 0 for as many as fit */
    size_t tail;    /* bytes after the cursor */
    bool edited;
    /* FIELD_CHOICE: the choice at `index` and a line about it, or NULL past the last. */
    const char *(*choice)(const Snapshot *snapshot, const struct Field *field, size_t index,
                          const char **about);
    const void *source; /* for `choice` */
} Field;

void field_set(Field *field, const char *value);
/* Where letters are text, so that x does not stop the machine. */
bool field_takes_text(const Field *field);
void field_press(Field *field, const Snapshot *snapshot, int key);
const char *field_hint(const Field *field, const Snapshot *snapshot);
void field_draw(const Field *field, Rect line, bool chosen);

#endif
