/* The guided calibration: tilted views, the board on the table, its place on the machine, the
 * empty table, and a verdict. Nothing outside it changes until the verdict is saved. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "job/calibration/calibration_install.h"
#include "station/procedures/calibration_guide.h"

/* Two corners of the board are whole squares apart. */
static const double SAME_CORNER_SQUARES = 0.5;

static void look_for_previous(Guide *guide)
{
    Settings *previous = memory_copy(station_settings(guide->station), 1, sizeof *previous);
    const char *date = previous->calibration.date;
    if (calibration_read_previous(previous, NULL))
        string_copy_printable(guide->previous_date, sizeof guide->previous_date,
                              *date ? date : "an unknown date");
    free(previous);
}

static bool take_photo(Guide *guide, Error *error)
{
    if (guide->step == CALIBRATION_STEP_VIEWS && guide->photos.count >= MOST_CALIBRATION_PHOTOS)
        return FAIL(error, "Go on to the next step.", "there are enough views");
    return guide_photograph(guide, error);
}

static bool repeat(Guide *guide, Error *error)
{
    (void)error;
    guide->repeat_at_s = guide->repeat_at_s > 0 ? 0 : clock_now_s(NULL) + CALIBRATION_REPEAT_S;
    return true;
}

static bool tie(Guide *guide, Error *error)
{
    const MachineView *machine = station_machine(guide->station);
    Settings *settings = &guide->settings;
    if (machine->state != STATION_IDLE || !machine->homed)
        return FAIL(error, "Home it if need be, jog to the corner, and let it come to rest.",
                    "the machine is not homed and still");
    if (settings->tie_count >= CALIBRATION_TIES)
        return FAIL(error, "Go on to the next step.", "all the corners are recorded");
    for (int i = 0; i < settings->tie_count; i++) {
        const double *earlier = settings->tie[i].position_mm;
        if (hypot(machine->x_mm - earlier[0], machine->y_mm - earlier[1]) <
            SAME_CORNER_SQUARES * settings->board.square_mm)
            return FAIL(error, "Jog to the next corner first.", "the tip is still at corner %d",
                        i + 1);
    }
    Vec2 corner = guide_tie_corner(guide, settings->tie_count);
    __typeof__(settings->tie[0]) made = {.corner = {corner.x, corner.y},
                                         .position_mm = {machine->x_mm, machine->y_mm}};
    snprintf(made.name, sizeof made.name, "%d", settings->tie_count + 1);
    settings->tie[settings->tie_count++] = made;
    BoardPlace place;
    if (settings->tie_count >= CALIBRATION_FEWEST_TIES && !board_place(settings, &place, error)) {
        settings->tie_count--;
        return false;
    }
    GUIDE_SAY(guide, "recorded corner %d at X%.2f Y%.2f", settings->tie_count, machine->x_mm,
              machine->y_mm);
    return true;
}

static bool undo(Guide *guide, Error *error)
{
    if (guide->step == CALIBRATION_STEP_VIEWS && guide->photos.count > 1) {
        GUIDE_SAY(guide, "dropped %s", ARRAY_LAST(&guide->photos).name);
        ARRAY_FREE(&ARRAY_LAST(&guide->photos).corners);
        guide->photos.count--;
    } else if (guide->step == CALIBRATION_STEP_TIES && guide->settings.tie_count > 0) {
        GUIDE_SAY(guide, "dropped corner %d", guide->settings.tie_count--);
    } else {
        return FAIL(error, "", "there is nothing to undo");
    }
    return true;
}

static void turn_to(Guide *guide, CalibrationStep step)
{
    guide->step = step;
    guide->repeat_at_s = 0;
    guide->news = (Error){0};
}

static bool go_on(Guide *guide, Error *error)
{
    int ties = guide->settings.tie_count;
    if (guide->step == CALIBRATION_STEP_TABLE && !board_photo_usable(&guide->photos.items[0]))
        return FAIL(error, "Lay it there and photograph it.", "the board on the table comes first");
    if (guide->step == CALIBRATION_STEP_TIES && ties > 0 && ties < CALIBRATION_FEWEST_TIES)
        return FAIL(error, "Record three or four, or undo them all.",
                    "too few corners are recorded");
    if (guide->step == CALIBRATION_STEP_TIES) {
        guide->anywhere = false;
        return guide_fit(guide, error);
    }
    turn_to(guide, guide->step + 1);
    return true;
}

static bool leave_to_marks(Guide *guide, Error *error)
{
    guide->settings.tie_count = 0;
    guide->anywhere = true;
    return guide_fit(guide, error);
}

static bool go_back(Guide *guide, Error *error)
{
    (void)error;
    bool skips_empty = guide->step == CALIBRATION_STEP_VERDICT && guide->calibration.needs_marks;
    turn_to(guide, skips_empty ? CALIBRATION_STEP_TIES : guide->step - 1);
    return true;
}

static bool take_effect(Guide *guide, const char *done, Error *error)
{
    look_for_previous(guide);
    if (!station_reload(guide->station, error))
        return false;
    turn_to(guide, CALIBRATION_STEP_SAVED);
    GUIDE_SAY(guide, "%s, in %s", done, station_settings_file(guide->station));
    station_announce(guide->station, "The calibration has changed: %s.", done);
    return true;
}

static bool save(Guide *guide, Error *error)
{
    Settings *next = memory_copy(&guide->settings, 1, sizeof *next);
    calibration_apply(&guide->calibration, next);
    bool saved = calibration_install(station_settings(guide->station), next, &guide->empty_table,
                                     station_settings_file(guide->station), error);
    free(next);
    return saved && take_effect(guide, "the new one is in use", error);
}

static bool restore(Guide *guide, Error *error)
{
    return calibration_restore(station_settings(guide->station),
                               station_settings_file(guide->station), error) &&
           take_effect(guide, "the earlier one is in use again", error);
}

#define AT(step) (1U << CALIBRATION_STEP_##step)
static const struct {
    const char *name;
    bool (*run)(Guide *guide, Error *error);
    unsigned steps;
} ACTIONS[] = {
    {CALIBRATION_PHOTO, take_photo, AT(VIEWS) | AT(TABLE) | AT(EMPTY) | AT(CHECK) | AT(RETAKE)},
    {CALIBRATION_REPEAT, repeat, AT(VIEWS)},
    {CALIBRATION_TIE, tie, AT(TIES)},
    {CALIBRATION_ANYWHERE, leave_to_marks, AT(TIES)},
    {CALIBRATION_UNDO, undo, AT(VIEWS) | AT(TIES)},
    {CALIBRATION_NEXT, go_on, AT(VIEWS) | AT(TABLE) | AT(TIES) | AT(EMPTY)},
    {CALIBRATION_BACK, go_back, AT(TABLE) | AT(TIES) | AT(EMPTY) | AT(VERDICT)},
    {CALIBRATION_SAVE, save, AT(VERDICT)},
    {CALIBRATION_RESTORE, restore, AT(VIEWS) | AT(SAVED)},
};

/* Takes up edits made meanwhile, such as the board's thickness, until a fit depends on them. */
static bool follow_settings(Guide *guide, Error *error)
{
    const Settings *now = station_settings(guide->station);
    Settings *own = &guide->settings;
    if (guide->busy ||
        (guide->step > CALIBRATION_STEP_TIES && guide->step < CALIBRATION_STEP_CHECK))
        return true;
    bool has_photos = guide->photos.count > 1 || board_photo_usable(&guide->photos.items[0]);
    if (has_photos &&
        memcmp(now->board.corners, own->board.corners, sizeof own->board.corners) != 0)
        return FAIL(error, "Set it back, or end the calibration and begin again.",
                    "board.corners has changed since the first photo");
    Settings *merged = memory_copy(now, 1, sizeof *now);
    memcpy(merged->tie, own->tie, sizeof own->tie);
    merged->tie_count = own->tie_count;
    *own = *merged;
    free(merged);
    return true;
}

static bool obey(void *self, const StationCommand *command, Error *error)
{
    Guide *guide = self;
    if (guide->busy && strcmp(command->name, CALIBRATION_REPEAT) != 0)
        return FAIL(error, "Wait a moment.", "the last action has not finished");
    for (size_t i = 0; i < COUNT_OF(ACTIONS); i++) {
        if (strcmp(command->name, ACTIONS[i].name) != 0 || !(ACTIONS[i].steps & 1U << guide->step))
            continue;
        bool done = follow_settings(guide, error) && ACTIONS[i].run(guide, error);
        guide_publish(guide);
        return done;
    }
    return FAIL(error, "Follow the steps shown.", "'%s' is not part of this step", command->name);
}

/* The pause runs from the end of one photo's work, to give time to move the board. */
static void tick(void *self)
{
    Guide *guide = self;
    if (guide->repeat_at_s > 0 && guide->busy)
        guide->repeat_at_s = clock_now_s(NULL) + CALIBRATION_REPEAT_S;
    if (guide->repeat_at_s == 0 || clock_now_s(NULL) < guide->repeat_at_s)
        return;
    if (!take_photo(guide, &guide->news))
        guide->repeat_at_s = 0;
    guide_publish(guide);
}

static void *open_guide(Station *station, const StationCommand *command, Error *error)
{
    (void)error;
    Guide *guide = NEW(Guide, 1);
    guide->station = station;
    if (command->number == CALIBRATION_STEP_CHECK || command->number == CALIBRATION_STEP_RETAKE)
        guide->step = (CalibrationStep)command->number;
    guide->settings = *station_settings(station);
    guide->settings.tie_count = 0;
    ARRAY_PUSH(&guide->photos, board_photo_named(""));
    look_for_previous(guide);
    guide_publish(guide);
    return guide;
}

static void close_guide(void *self)
{
    Guide *guide = self;
    board_photos_free(&guide->photos);
    text_free(&guide->empty_table);
    text_free(&guide->verdict);
    calibration_free(&guide->calibration);
    accuracy_free(&guide->accuracy);
    free(guide);
}

const Procedure calibration_procedure = {.name = CALIBRATION_PROCEDURE,
                                         .open = open_guide,
                                         .command = obey,
                                         .tick = tick,
                                         .tick_s = 0.25,
                                         .close = close_guide};
