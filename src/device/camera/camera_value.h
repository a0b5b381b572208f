/* What a camera's words mean, whichever way its maker spells them. */
#pragma once

#include <stdbool.h>

/* 0 when two values mean exactly the same, a little more when they agree as far as they are
 * written, and INFINITY when they differ. 8, 8.0 and f/8 agree; so do 1/60 and 0.0166s. Words agree
 * in any case and spacing. */
double camera_value_distance(const char *one, const char *other);
bool camera_values_agree(const char *one, const char *other);
/* NAN for words. */
double camera_value_number(const char *value);

typedef enum { FOCUS_UNREPORTED, FOCUS_MANUAL, FOCUS_AUTOMATIC } FocusKind;

/* A mode that is not known counts as automatic: makers' own codes are all kinds of autofocus. */
FocusKind camera_focus_kind(const char *mode);
