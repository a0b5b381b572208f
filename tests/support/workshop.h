/* A station in the scratch folder with a simulated controller, a screen's connection to it, and a
 * camera whose photos the test hands over itself. */
#pragma once

#include "geometry/shape.h"
#include "station/protocol/client.h"
#include "station/station.h"

typedef struct {
    SettingsLayers layers;
    StationOptions options;
    Clock clock; /* manual: drying and the age of plans wait for the test */
    char settings_file[PATH_MAX], photos[PATH_MAX];
    double speed; /* of the simulator */
    Station *station;
    StationClient *client;
    const Snapshot *view;
} Workshop;

/* `ini` is laid over the workshop's own settings. */
Workshop *workshop_open(const char *ini);
/* The station then works only while the test waits, and on the test's thread. */
Workshop *workshop_open_stepped(const char *ini);
void workshop_restart(Workshop *shop);
void workshop_close(Workshop *shop);
void workshop_write_recipe(const Workshop *shop, const char *name, const char *ini);

/* Sends a command and waits for its answer. Returns the cause of a refusal, or "". */
const char *workshop_ask(Workshop *shop, StationCommand command);
/* The same, failing the test on a refusal. */
void workshop_do(Workshop *shop, StationCommand command);
#define ASK(shop, ...) workshop_ask(shop, (StationCommand){.kind = __VA_ARGS__})
#define DO(shop, ...) workshop_do(shop, (StationCommand){.kind = __VA_ARGS__})

/* Takes in updates until the condition holds; fails the test after a long while. */
#define AWAIT(shop, condition)                                                                     \
    for (double since_s = clock_now_s(NULL); !(condition);)                                        \
    workshop_listen(shop, since_s, #condition)
void workshop_listen(Workshop *shop, double since_s, const char *awaited);

/* A plate with a hole, and a disc that has been pushed `shift_mm` to the right. */
Patches workshop_leather(double shift_mm);
/* A photo of that, rendered once for each shift. */
const Bytes *workshop_photo(double shift_mm);
/* Waits until the station wants a photo, and gives it this one. */
void workshop_hand_photo(Workshop *shop, const Bytes *photo);

/* Photographs and waits for the plan. */
void workshop_plan(Workshop *shop, double shift_mm);
void workshop_start(Workshop *shop);
/* Until the station wants something of a person. */
void workshop_settle(Workshop *shop);
/* Homes and goes to the tank, as the station advises. */
void workshop_park(Workshop *shop);
/* Moves the clock on by the simulator's seconds, and waits until the station has seen that. */
void workshop_pass_time(Workshop *shop, double seconds);
/* Opens a workshop whose jobs have two coats, 600 s apart, and runs the first. */
Workshop *workshop_dry_first_coat(const char *ini);
/* Lets the drying and the warning pass, and hands over the photo that follows. */
void workshop_finish_drying(Workshop *shop, double shift_mm);

const JobView *workshop_job(const Workshop *shop, int64_t id);
double workshop_scene_mm(const Workshop *shop, SceneLineKind kind);
