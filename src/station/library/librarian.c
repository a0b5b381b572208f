#include "station/library/librarian.h"

#include <string.h>

#include "job/library/library_edit.h"
#include "station/core.h"
#include "station/library/library_change.h"
#include "station/library/library_listing.h"

typedef enum {
    CHANGE_ASKED,
    CHANGE_ON_DISK, /* the worker has it */
    CHANGE_MADE,    /* the settings and the plan have yet to follow it */
    CHANGE_FOLLOWED /* the screens are told once the new plan is there */
} ChangeStage;

struct Librarian {
    Station *station;
    Worker worker;
    LibraryChange *change; /* or NULL */
    ChangeStage stage;
    bool list_wanted;
    Settings listed_settings; /* these two are the worker's while it lists */
    LibraryList list;
};

/* A recipe may name its own folder. */
static const Settings *settings_in_use(const Station *station)
{
    const Load *load = station->cycle.load;
    bool own = load && library_is_set(&load->settings) &&
               (cycle_is_busy(station) || cycle_state_is(station->cycle.state, CYCLE_IS_EDITABLE));
    return own ? &load->settings : &station->settings;
}

static void list_on_worker(void *context, const Progress *progress)
{
    (void)progress;
    Librarian *librarian = context;
    librarian->list = library_listing(&librarian->listed_settings);
}

static void show_list(void *context)
{
    Librarian *librarian = context;
    library_list_free(&librarian->station->view.library);
    librarian->station->view.library = librarian->list;
    librarian->list = (LibraryList){0};
    station_changed(librarian->station, PART_LIBRARY);
}

static void change_on_worker(void *context, const Progress *progress)
{
    (void)progress;
    library_change_make(((Librarian *)context)->change);
}

static void changed(void *context)
{
    ((Librarian *)context)->stage = CHANGE_MADE;
}

static void end_change(Librarian *librarian)
{
    library_change_free(librarian->change);
    librarian->change = NULL;
}

/* The bare lines of a retired part must not stay on its pieces, unless they have had ink. */
static void plan_again(Station *station, const LibraryChange *change)
{
    Cycle *cycle = &station->cycle;
    const JobRecord *job = queue_find(station, cycle->job_id);
    CommandKind kind = change->command.kind;
    Error error = {0};
    cycle_raise(station, EVENT_SETTINGS_CHANGED, NULL);
    if (!cycle_take_job(station, job, &error)) {
        station_complain(station, &error);
        return;
    }
    if (!strcmp(cycle->load->settings.library.folder, change->settings.library.folder))
        lesson_hand_over(&change->lesson, cycle);
    if ((kind == COMMAND_RETIRE_PART || kind == COMMAND_RETIRE_FILE) && job->state == JOB_QUEUED)
        polylines_free(&cycle->load->table.bare);
    if (!cycle_raise(station, EVENT_PHOTOGRAPH, &error))
        station_complain(station, &error);
}

static void follow_change(Librarian *librarian)
{
    Station *station = librarian->station;
    LibraryChange *change = librarian->change;
    const char *folder = change->settings.library.folder;
    bool planned = cycle_state_is(station->cycle.state, CYCLE_IS_EDITABLE);
    if (change->founds_library && !station_set(station, "library.folder", folder, &change->fault)) {
        error_prefix(&change->fault, "the part is in %s, but library.folder is not set", folder);
        change->made = false;
        return;
    }
    if (planned)
        plan_again(station, change);
    librarian->stage = CHANGE_FOLLOWED;
    librarian->list_wanted = true;
}

static void announce_change(Station *station, const LibraryChange *change)
{
    const Pieces *pieces = &station->cycle.table.pieces;
    size_t unknown = 0;
    for (size_t i = 0; station->cycle.state == CYCLE_PLAN_REFUSED && i < pieces->count; i++)
        unknown += pieces->items[i].verdict == PIECE_UNKNOWN;
    Text news = {0};
    library_change_describe(change, &news);
    if (unknown > 0)
        text_printf(&news, ". %zu %s on the table %s not in the library", unknown,
                    unknown == 1 ? "patch" : "patches", unknown == 1 ? "is" : "are");
    views_publish(station); /* whoever reads the news may act on the new plan at once */
    station_announce(station, "%s", news.data);
    text_free(&news);
}

static void advance_change(Librarian *librarian)
{
    Station *station = librarian->station;
    LibraryChange *change = librarian->change;
    bool quiet = !cycle_is_busy(station) && machine_is_still(station) && !station->shot.waiting;
    if (librarian->stage == CHANGE_ASKED) {
        Task task = {"", change_on_worker, changed, librarian};
        bool started = worker_start(&librarian->worker, task, &change->fault);
        librarian->stage = started ? CHANGE_ON_DISK : CHANGE_MADE;
    } else if (!change->made) {
        station_complain(station, &change->fault);
        end_change(librarian);
    } else if (librarian->stage == CHANGE_MADE && quiet) {
        follow_change(librarian);
    } else if (librarian->stage == CHANGE_FOLLOWED && !cycle_is_busy(station)) {
        announce_change(station, change);
        end_change(librarian);
    }
}

void librarian_poll(Librarian *librarian)
{
    worker_collect(&librarian->worker, false);
    if (librarian->change && !librarian->worker.busy)
        advance_change(librarian);
    if (!librarian->list_wanted || librarian->worker.busy)
        return;
    librarian->listed_settings = *settings_in_use(librarian->station);
    Task task = {"", list_on_worker, show_list, librarian};
    librarian->list_wanted = !worker_start(&librarian->worker, task, NULL);
}

static bool prepare_lesson(Station *station, LibraryChange *change, Error *error)
{
    if (!library_check_name(change->command.name, error) ||
        !lesson_take(&station->cycle, &change->command, &change->lesson, error))
        return false;
    change->founds_library = !library_is_set(&change->settings);
    return change->founds_library || library_is_set(&station->cycle.load->settings) ||
           FAIL(error, "Teach the part in a job of another recipe.",
                "the recipe of this job does not use the library");
}

bool librarian_command(Station *station, const QueuedRequest *queued, Error *error)
{
    Librarian *librarian = station->librarian;
    const StationCommand *command = &queued->request.command;
    if (command->kind == COMMAND_LIST_PARTS) {
        librarian->list_wanted = true;
        return true;
    }
    if (librarian->change)
        return FAIL(error, "Try again in a moment.", "the library's last change is not finished");
    LibraryChange *change = NEW(LibraryChange, 1);
    change->command = *command;
    change->settings = *settings_in_use(station);
    /* A part must keep its name and its bare edges from a load's first coat to its last. */
    if (!(command->kind == COMMAND_TEACH_PART ? prepare_lesson(station, change, error)
                                              : cycle_require_free(station, error))) {
        library_change_free(change);
        return false;
    }
    log_line(LOG_LEVEL_INFO, "%s changes the library of parts", queued->request.from.name);
    librarian->change = change;
    librarian->stage = CHANGE_ASKED;
    return true;
}

bool librarian_is_busy(const Librarian *librarian)
{
    return librarian->change != NULL;
}

Librarian *librarian_open(Station *station)
{
    Librarian *librarian = NEW(Librarian, 1);
    librarian->station = station;
    worker_init(&librarian->worker, station->wake);
    return librarian;
}

void librarian_close(Librarian *librarian)
{
    worker_collect(&librarian->worker, true);
    end_change(librarian);
    free(librarian);
}
