/* What the views of the calibration and of the marks draw alike. */
#pragma once

#include <jansson.h>

#include "tui/screen.h"

extern const View marks_view;

/* The published state of the procedure with this name, or NULL when it is not the open one. */
const json_t *procedure_state(const Screen *screen, const char *name);
/* A JSON string's text; empty for anything else. */
const char *procedure_words(const json_t *string);

/* Row by row, since a paragraph would not keep a table's blanks. */
void procedure_draw_lines(Rect *area, const char *text);
/* The state's `news`, or that it is `busy`, at the foot of the area. */
void procedure_draw_news(const Screen *screen, const json_t *state, Rect *area);
