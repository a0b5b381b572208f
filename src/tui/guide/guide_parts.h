/* What the files of the Guide view share. */
#pragma once

#include "station/procedures/guide_steps.h"
#include "tui/list.h"
#include "tui/views/calibration_parts.h"

extern const View guide_view;

typedef struct {
    List list; /* of the choices, or of the controller's changes */
    GuideStep list_step;
} GuideCursor;

/* guide_state.c */
GuideStep guide_step(const Screen *screen);
bool guide_is_open(const Screen *screen);
const json_t *guide_field(const Screen *screen, const char *field);
bool guide_says(const Screen *screen, const char *field);
/* The rows that the cursor moves over in this step; NULL when there are none. */
const json_t *guide_rows(const Screen *screen);
List *guide_list(const Screen *screen);
bool guide_tool_is_parked(const Screen *screen);
StationCommand procedure_action(const char *action, const char *text);
void guide_send(Screen *screen, const char *action, const char *text);
/* Closes whichever procedure is open, and opens this one. */
void procedure_switch(Screen *screen, const char *name, int number);
/* Closes the open procedure. The guide comes back if it is under way, and else the panels. */
void procedure_end(Screen *screen);

/* guide_pages.c */
const char *guide_step_title(GuideStep step);
void guide_draw(Screen *screen, Rect area);

/* guide_forms.c. Takes the reference to `values`. */
void guide_send_json(Screen *screen, const char *action, json_t *values);
/* The form of the present step. For the camera, `choice` is its source. */
void guide_ask_values(Screen *screen, const char *choice);

/* guide_motors.c */
void guide_ask_motors(Screen *screen);
void guide_draw_motors(const Screen *screen, Rect *area);
