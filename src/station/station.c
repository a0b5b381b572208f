/* The station's life and its thread. Each turn of the loop reads the devices, moves the job in hand
 * along, obeys the commands that have come, and publishes the result. */
#include "station/core.h"

#include "station/protocol/socket.h"
#include "station/protocol/wake.h"

static const double IDLE_TURN_S = 0.5, BUSY_TURN_S = 0.1, STOPPING_S = 4;

static void obey(Station *station, const QueuedRequest *queued)
{
    Error error = {0};
    station->answer = (Notice){0};
    if (!dispatch(station, queued, &error))
        station->answer = notice_refusing(&error);
    machine_refresh(station);
    views_publish(station);
    server_answer(station->server, queued->request.from.id,
                  station->answer.text.cause[0] ? &station->answer : NULL);
}

void station_turn(Station *station)
{
    machine_refresh(station);
    cycle_watch(station);
    QueuedRequests requests = inbox_take(&station->inbox);
    for (size_t i = 0; i < requests.count; i++)
        obey(station, &requests.items[i]);
    ARRAY_FREE(&requests);
    shot_poll(station);
    worker_collect(&station->worker, false);
    worker_collect(&station->sheet.rest_worker, false);
    procedure_poll(station);
    detail_poll(station);
    librarian_poll(station->librarian);
    if (station->unsaved && clock_now_s(NULL) >= station->retry_s && queue_flush(station, NULL))
        shift_follow_run(station);
    configure_watch_recipes(station);
    views_publish(station);
}

static bool has_work(const Station *station)
{
    return cycle_is_busy(station) || station->worker.busy || !machine_is_still(station) ||
           librarian_is_busy(station->librarian);
}

/* A plan does not outlive the station, so with no screen left a search is not worth waiting for. */
static bool may_end(const Station *station)
{
    return atomic_load(&station->unattended) && server_screens(station->server) == 0 &&
           (!has_work(station) || (sheet_is_nesting(station) && machine_is_still(station)));
}

static double turn_seconds(const Station *station)
{
    double seconds = has_work(station) ? BUSY_TURN_S : IDLE_TURN_S;
    if (station->procedure && station->procedure->tick && station->procedure->tick_s > 0)
        seconds = fmin(seconds, station->procedure->tick_s);
    return seconds;
}

/* The machine first, then the record of how far it got, then whatever may take a while. */
static void wind_down(Station *station)
{
    atomic_store(&station->ending, true);
    if (!machine_is_still(station))
        controller_stop(station->controller);
    shot_abandon(station, "the station is ending");
    double deadline_s = clock_now_s(NULL) + STOPPING_S;
    while (cycle_state_is(station->cycle.state, CYCLE_IS_DRIVING) &&
           clock_now_s(NULL) < deadline_s) {
        wake_wait(station->wake, BUSY_TURN_S);
        machine_refresh(station);
        cycle_watch(station);
    }
    inbox_set_controller(&station->inbox, NULL);
    devices_close(station);
    cycle_raise(station, EVENT_PUT_DOWN, NULL);
    while (station->worker.busy)
        worker_collect(&station->worker, true);
    worker_collect(&station->magnifier.worker, true);
    worker_collect(&station->sheet.rest_worker, true);
    procedure_close(station);
    queue_flush(station, NULL);
    log_line(LOG_LEVEL_INFO, "the station has ended");
    journal_refresh(station);
    server_close(station->server);
    station->server = NULL;
}

static void *live(void *context)
{
    Station *station = context;
    while (!atomic_load(&station->ending)) {
        station_turn(station);
        if (may_end(station))
            break;
        wake_wait(station->wake, turn_seconds(station));
    }
    wind_down(station);
    return NULL;
}

static void empty_state(const char *state_dir)
{
    static const char *const names[] = {
        "panto.db",   "panto.db-journal", "jobs",    "demo.ini",   "tool.json",
        "guide.json", "library",          "recipes", "sheet.json", "sheets"};
    char path[PATH_MAX];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (path_join(path, state_dir, names[i]))
            directory_remove_tree(path);
}

static bool claim_directory(Station *station, bool afresh, bool *taken, Error *error)
{
    const char *state_dir = station->site.state_dir;
    if (!directory_create(state_dir, 0770, error))
        return false;
    station->lock = socket_lock(state_dir, taken, error);
    if (station->lock < 0)
        return false;
    if (afresh)
        empty_state(state_dir);
    path_join(station->log_file, state_dir, "panto.log");
    site_settings_file(&station->site, station->settings_file);
    return site_load_settings(&station->site, &station->settings, error);
}

static bool open_records(Station *station, Error *error)
{
    bool real_machine = site_has_real_machine(&station->settings);
    archive_open(&station->archive, station->site.state_dir);
    station->store = store_open(station->site.state_dir, error);
    return station->store && store_claim(station->store, real_machine, station->site.demo, error) &&
           queue_reload(station, error) && shift_open(station, error);
}

static bool start(Station *station, bool stepped, Error *error)
{
    log_line(LOG_LEVEL_INFO, "the %s has started", station->site.demo ? "demo" : "station");
    tooling_recall(station);
    configure_show(station);
    station_clear_scene(station);
    tally_recall(station);
    sheet_desk_recall(station);
    cycle_recall(station);
    queue_tidy(station);
    station->changed_parts = ~0U;
    ServerOptions options = {station->site.state_dir, station->settings.station.group,
                             station->settings.station.remote_silence_s};
    station->server = server_open(&options, inbox_handlers(&station->inbox), error);
    if (!station->server || !devices_open(station, error))
        return false;
    station->stepped = stepped;
    if (stepped)
        return true;
    station->thread_started = pthread_create(&station->thread, NULL, live, station) == 0;
    return station->thread_started ||
           FAIL(error, "Close other programs.", "cannot start the station's thread");
}

Station *station_open(const StationOptions *options, bool *taken, Error *error)
{
    Station *station = NEW(Station, 1);
    station->site = options->site;
    station->clock = options->clock;
    station->lock = -1;
    station->wake = wake_open();
    inbox_init(&station->inbox, station->wake);
    worker_init(&station->worker, station->wake);
    worker_init(&station->magnifier.worker, station->wake);
    sheet_desk_open(station);
    station->librarian = librarian_open(station);
    pthread_mutex_init(&station->shot.lock, NULL);
    *taken = false;
    if (claim_directory(station, options->afresh, taken, error) && open_records(station, error) &&
        start(station, options->stepped, error))
        return station;
    station_close(station);
    return NULL;
}

void station_wait(Station *station)
{
    atomic_store(&station->unattended, true);
    wake_up(station->wake);
    if (station->thread_started)
        pthread_join(station->thread, NULL);
    station->thread_started = false;
}

void station_end(Station *station)
{
    atomic_store(&station->ending, true);
    wake_up(station->wake);
}

void station_close(Station *station)
{
    if (!station)
        return;
    station_end(station);
    station_wait(station);
    if (station->stepped)
        wind_down(station);
    librarian_close(station->librarian);
    server_close(station->server);
    devices_close(station);
    cycle_drop_load(station);
    sheet_desk_close(&station->sheet);
    table_free(&station->cycle.table);
    patches_free(&station->cycle.finished);
    patches_free(&station->cycle.left_out);
    polylines_free(&station->shot.ink);
    store_close(station->store);
    archive_close(&station->archive);
    ARRAY_FREE(&station->jobs);
    snapshot_free(&station->view);
    inbox_free(&station->inbox);
    close(station->wake);
    if (station->lock >= 0)
        close(station->lock);
    free(station);
}
