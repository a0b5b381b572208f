/* Reading and changing a tethered camera's settings. Makers name one setting differently, so
 * `names` holds each name, with spaces between them. */
#pragma once

#include "device/camera/gphoto_session.h"

typedef struct {
    const char *names;
    const char *wanted;  /* "" leaves it to the camera */
    const char *setting; /* our name for it, for messages */
} DialWish;

/* "" when the camera does not say. */
void gphoto_get(GphotoSession *session, const char *names, char *value, size_t size);
/* Changes the setting unless it is right already. True only once the camera reports the value. */
bool gphoto_set(GphotoSession *session, DialWish wish, Error *error);
/* Whether the camera reports the value. `value` receives what it reports. */
bool gphoto_holds(GphotoSession *session, DialWish wish, char *value, size_t size);
