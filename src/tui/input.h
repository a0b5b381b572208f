/* One line of a form: text being typed, a whole number, or a choice. */
#pragma once

#include "station/protocol/snapshot.h"
#include "tui/draw/draw.h"

typedef enum { INPUT_TEXT, INPUT_PATH, INPUT_COUNT, INPUT_CHOICE } InputKind;

typedef struct Input {
    const char *label;
    const char *hint; /* shown while the field is chosen; may be NULL */
    InputKind kind;
    char value[STATION_PATH_SIZE];
    size_t longest; /* bytes; 0 for as many as fit */
    size_t tail;    /* bytes after the cursor */
    bool edited;
    /* INPUT_CHOICE: the choice at `index` and a line about it, or NULL past the last. */
    const char *(*choice)(const Snapshot *snapshot, const struct Input *input, size_t index,
                          const char **about);
    const void *source; /* for `choice` */
} Input;

void input_set(Input *input, const char *value);
/* Where letters are text, so that x does not stop the machine. */
bool input_takes_text(const Input *input);
void input_press(Input *input, const Snapshot *snapshot, int key);
const char *input_hint(const Input *input, const Snapshot *snapshot);
void input_draw(const Input *input, Rect line, bool chosen);
