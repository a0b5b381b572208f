/* Questions and forms, over whatever is shown. Stop works in all. */
#pragma once

#include "tui/input.h"
#include "tui/screen.h"

/* Only y says yes: never Enter or Space, which a sleeve can press. It counts only as
 * keys/confirmation.h says. "Keep hands clear" is added when `command` may move the machine. */
typedef struct {
    const char *title;
    const char *yes; /* what y does, in a word or two */
    StationCommand command;
    void (*accept)(Screen *screen); /* in place of sending `command`; may be NULL */
    /* The question is withdrawn once this gives a reason. May be NULL. */
    const char *(*blocked)(const Screen *screen);
} Question;

void dialog_ask(Screen *screen, const Question *question, const char *format, ...) PRINTF_LIKE(3);

enum { FORM_INPUTS = 6 };

typedef struct Form {
    char title[STATION_NAME_SIZE];
    char text[2 * STATION_TEXT_SIZE]; /* above the fields */
    const char *submit_label;
    Input inputs[FORM_INPUTS]; /* up to the first without a label */
    int64_t id;                /* the opener's own */
    bool docked;               /* one field at the foot of the view, and it stays open */
    /* Returns what is wrong, which keeps the form open, or NULL. A command that it sends and the
     * station refuses brings the form back as it was typed. */
    const char *(*submit)(Screen *screen, struct Form *form);
} Form;

void dialog_form(Screen *screen, const Form *form);
