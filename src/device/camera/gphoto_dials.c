#include "device/camera/gphoto_dials.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "device/camera/camera_value.h"

/* A Sony steps towards a value, may overshoot, and reports success. Asking again corrects it. */
enum { SET_ATTEMPTS = 3 };
/* A new value is reported late, through an event. Together these give it half a second. */
enum { READINGS = 6, READING_WAIT_MS = 100 };

typedef struct {
    CameraWidget *widget; /* null when the camera has no such setting */
    bool is_range;
    char name[32], value[SETTING_TEXT_SIZE];
} Dial;

static void close_dial(Dial *dial)
{
    if (dial->widget)
        gp_widget_free(dial->widget);
    *dial = (Dial){0};
}

static Dial open_dial(GphotoSession *session, const char *name, size_t name_length)
{
    Dial dial = {0};
    CameraWidgetType type = GP_WIDGET_WINDOW;
    const char *words = NULL;
    float number = 0;
    snprintf(dial.name, sizeof dial.name, "%.*s", (int)name_length, name);
    if (gp_camera_get_single_config(session->camera, dial.name, &dial.widget, session->context) <
        GP_OK)
        return (Dial){0};
    gp_widget_get_type(dial.widget, &type);
    dial.is_range = type == GP_WIDGET_RANGE;
    if (dial.is_range && gp_widget_get_value(dial.widget, &number) >= GP_OK)
        snprintf(dial.value, sizeof dial.value, "%g", number);
    else if (type != GP_WIDGET_TEXT && type != GP_WIDGET_RADIO && type != GP_WIDGET_MENU)
        close_dial(&dial);
    else if (gp_widget_get_value(dial.widget, &words) >= GP_OK && words)
        string_copy(dial.value, sizeof dial.value, words);
    return dial;
}

/* The camera's spelling of the value, or null. A setting without a list takes any. */
static const char *closest_choice(const Dial *dial, const char *wanted)
{
    int count = gp_widget_count_choices(dial->widget);
    const char *closest = count > 0 ? NULL : wanted;
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        const char *choice = "";
        gp_widget_get_choice(dial->widget, i, &choice);
        double distance = camera_value_distance(choice, wanted);
        if (distance < least) {
            least = distance;
            closest = choice;
        }
    }
    return closest;
}

static bool is_read_only(const Dial *dial)
{
    int read_only = 0;
    gp_widget_get_readonly(dial->widget, &read_only);
    return read_only;
}

typedef enum { FIT_ABSENT, FIT_LACKS_VALUE, FIT_LOCKED, FIT_SETTABLE, FIT_RIGHT } Fit;

static Fit fit_of(const Dial *dial, const char *wanted)
{
    if (!dial->widget)
        return FIT_ABSENT;
    if (!*wanted || camera_values_agree(dial->value, wanted))
        return FIT_RIGHT;
    if (!closest_choice(dial, wanted))
        return FIT_LACKS_VALUE;
    return is_read_only(dial) ? FIT_LOCKED : FIT_SETTABLE;
}

/* A body may have several of the names: a Fuji's imageformat is a quality, its imagesize a size.
 * The first that takes the value decides, so that a coarser twin cannot vouch for it. */
static Fit find_dial(GphotoSession *session, DialWish wish, Dial *best)
{
    Fit best_fit = FIT_ABSENT;
    *best = (Dial){0};
    for (const char *name = wish.names; *name && best_fit < FIT_SETTABLE;) {
        size_t length = strcspn(name, " ");
        Dial dial = open_dial(session, name, length);
        Fit fit = fit_of(&dial, wish.wanted);
        if (fit > best_fit) {
            close_dial(best);
            *best = dial;
            best_fit = fit;
        } else {
            close_dial(&dial);
        }
        name += length + (name[length] == ' ');
    }
    return best_fit;
}

static bool read_dial(GphotoSession *session, DialWish wish, char *value, size_t size)
{
    Dial dial;
    Fit fit = find_dial(session, wish, &dial);
    string_copy_printable(value, size, dial.value);
    close_dial(&dial);
    return fit == FIT_RIGHT;
}

void gphoto_get(GphotoSession *session, const char *names, char *value, size_t size)
{
    read_dial(session, (DialWish){names, "", ""}, value, size);
}

bool gphoto_holds(GphotoSession *session, DialWish wish, char *value, size_t size)
{
    for (int reading = 1; !read_dial(session, wish, value, size); reading++)
        if (reading == READINGS || gphoto_drain_events(session, READING_WAIT_MS) < GP_OK)
            return false;
    return true;
}

static int write_dial(GphotoSession *session, const Dial *dial, const char *wanted)
{
    if (dial->is_range) {
        float number = (float)camera_value_number(wanted);
        if (isnan(number))
            return GP_ERROR_BAD_PARAMETERS;
        gp_widget_set_value(dial->widget, &number);
    } else {
        gp_widget_set_value(dial->widget, closest_choice(dial, wanted));
    }
    gp_widget_set_changed(dial->widget, 1);
    return gp_camera_set_single_config(session->camera, dial->name, dial->widget, session->context);
}

static bool refuse_value(const Dial *dial, DialWish wish, Error *error)
{
    Text choices = {0};
    for (int i = 0; i < gp_widget_count_choices(dial->widget); i++) {
        const char *choice = "";
        gp_widget_get_choice(dial->widget, i, &choice);
        text_printf(&choices, "%s%s", i ? ", " : "", choice);
    }
    error_set(error, BLAME_INPUT, "Turn the mode dial to M, and choose one of those.",
              "%s = %s is not offered; the camera has: %s", wish.setting, wish.wanted,
              text_string(&choices));
    text_free(&choices);
    return false;
}

static const char *const set_by_hand =
    "Turn the mode dial to M. If that does not help, set the value on the camera or its lens.";

static bool ask_for(GphotoSession *session, const Dial *dial, Fit fit, DialWish wish, Error *error)
{
    if (fit == FIT_ABSENT)
        return FAIL(error, "Leave that setting empty, and set it on the camera.",
                    "%s cannot be set on this camera", wish.setting);
    if (fit == FIT_LACKS_VALUE)
        return refuse_value(dial, wish, error);
    if (fit == FIT_LOCKED)
        return FAIL(error, set_by_hand,
                    "%s = %s, but the camera is at %s and allows no change over USB", wish.setting,
                    wish.wanted, dial->value);
    int result = write_dial(session, dial, wish.wanted);
    return result >= GP_OK || FAIL(error, set_by_hand, "the camera refused %s = %s: %s",
                                   wish.setting, wish.wanted, gp_result_as_string(result));
}

bool gphoto_set(GphotoSession *session, DialWish wish, Error *error)
{
    char value[SETTING_TEXT_SIZE] = "";
    for (int attempt = 0; attempt < SET_ATTEMPTS; attempt++) {
        Dial dial;
        Fit fit = find_dial(session, wish, &dial);
        bool asked = fit != FIT_RIGHT && ask_for(session, &dial, fit, wish, error);
        close_dial(&dial);
        if (!asked)
            return fit == FIT_RIGHT;
        if (gphoto_holds(session, wish, value, sizeof value))
            return true;
    }
    return FAIL(error, set_by_hand, "%s = %s, but the camera stays at %s", wish.setting,
                wish.wanted, value);
}
