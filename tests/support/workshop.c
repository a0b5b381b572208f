/* The workshop's settings, photos and waiting. */
#include "support/workshop.h"

#include <stdio.h>

#include "format/picture/picture.h"
#include "sim/samples.h"
#include "sim/table.h"
#include "support/scratch.h"
#include "support/unit.h"

enum { PHOTO_WIDTH_PX = 1296, PATIENCE_S = 90, MOST_PHOTOS = 4 };

static const char own_settings[] = "[camera]\nsource = folder\nfolder = photos\ntimeout_s = 100\n"
                                   "[machine]\nport = simulator\n"
                                   "[simulator]\nspeed = 200\nhomed = yes\n"
                                   "[station]\nrecipes_dir = recipes\n";

static void start(Workshop *shop)
{
    Error error;
    bool taken = false;
    shop->station = station_open(&shop->options, &taken, &error);
    assert_succeeds(shop->station, error);
    if (shop->options.stepped)
        station_turn(shop->station);
    shop->client = station_client_open(shop->options.site.state_dir, CLIENT_SCREEN, &error);
    assert_succeeds(shop->client, error);
    shop->view = station_client_snapshot(shop->client);
    AWAIT(shop, shop->view->machine.state != STATION_OFFLINE && shop->view->camera.connected);
}

static void write_settings(Workshop *shop, const char *folder, const char *ini)
{
    static Settings settings, defaults;
    Error error;
    Text text = {0};
    SimTable table = sim_table_default(PHOTO_WIDTH_PX);
    settings_defaults(&defaults);
    settings = defaults;
    sim_table_settings(&table, &settings);
    assert_succeeds(settings_read_text(&settings, own_settings, "own", folder, &error), error);
    assert_succeeds(settings_read_text(&settings, ini, "the test's", folder, &error), error);
    text_add(&text, "; the workshop's own comment\n");
    shop->speed = settings.simulator.speed;
    settings_write(&settings, &defaults, NULL, &text);
    path_join(shop->settings_file, folder, "panto.ini");
    assert_succeeds(file_write(shop->settings_file, text.data, text.size, &error), error);
    text_free(&text);
}

static Workshop *open_shop(const char *ini, bool stepped)
{
    static int count;
    char name[32];
    snprintf(name, sizeof name, "workshop-%d", ++count);
    const char *folder = scratch_path(name);
    Workshop *shop = NEW(Workshop, 1);
    path_join(shop->photos, folder, "photos");
    path_join(shop->options.site.state_dir, folder, "state");
    assert_true(directory_create(shop->photos, 0700, NULL));
    write_settings(shop, folder, ini);
    ARRAY_PUSH(&shop->layers.files, shop->settings_file);
    shop->clock.manual = true;
    shop->options.site.layers = &shop->layers;
    shop->options.stepped = stepped;
    shop->options.clock = &shop->clock;
    start(shop);
    return shop;
}

Workshop *workshop_open(const char *ini)
{
    return open_shop(ini, false);
}

Workshop *workshop_open_stepped(const char *ini)
{
    return open_shop(ini, true);
}

static void stop(Workshop *shop)
{
    station_client_close(shop->client);
    station_close(shop->station);
}

void workshop_restart(Workshop *shop)
{
    stop(shop);
    start(shop);
}

void workshop_close(Workshop *shop)
{
    stop(shop);
    settings_layers_free(&shop->layers);
    free(shop);
}

void workshop_write_recipe(const Workshop *shop, const char *name, const char *ini)
{
    Text path = {0};
    text_printf(&path, "%s/../recipes", shop->photos);
    assert_true(directory_create(text_string(&path), 0700, NULL));
    text_printf(&path, "/%s.ini", name);
    assert_true(file_write(text_string(&path), ini, strlen(ini), NULL));
    text_free(&path);
}

void workshop_listen(Workshop *shop, double since_s, const char *awaited)
{
    Error error;
    const Snapshot *view = shop->view;
    require(clock_now_s(NULL) - since_s < PATIENCE_S, "never %s (%s, next %d, \"%s\", \"%s\")",
            awaited, station_state_name(view->machine.state), view->work.next,
            view->work.refusal.cause, view->notice.text.cause);
    if (shop->options.stepped)
        station_turn(shop->station);
    assert_succeeds(station_client_wait(shop->client, shop->options.stepped ? 0.01 : 0.2, &error),
                    error);
}

const char *workshop_ask(Workshop *shop, StationCommand command)
{
    Error error;
    const Notice *notice = &shop->view->notice;
    int64_t before = notice->serial;
    assert_succeeds(station_client_send(shop->client, &command, &error), error);
    AWAIT(shop, station_client_caught_up(shop->client));
    return notice->serial != before && notice->refused ? notice->text.cause : "";
}

void workshop_do(Workshop *shop, StationCommand command)
{
    assert_string_equal(workshop_ask(shop, command), "");
}

Patches workshop_leather(double shift_mm)
{
    Patches leather = {0};
    Patch plate = {.outer = sample_placed(sample_rectangle(90, 60, 8), vec2(100, 200), 10)};
    ARRAY_PUSH(&plate.holes, sample_placed(sample_disc(24), vec2(100, 200), 0));
    patch_orient(&plate);
    ARRAY_PUSH(&leather, plate);
    ARRAY_PUSH(&leather,
               (Patch){.outer = sample_placed(sample_disc(60), vec2(250 + shift_mm, 80), 0)});
    return leather;
}

const Bytes *workshop_photo(double shift_mm)
{
    static struct {
        double shift_mm;
        Bytes file;
    } photos[MOST_PHOTOS];
    size_t i = 0;
    while (i < MOST_PHOTOS && photos[i].file.size && photos[i].shift_mm != shift_mm)
        i++;
    require(i < MOST_PHOTOS, "too many different photos");
    if (!photos[i].file.size) {
        SimTable table = sim_table_default(PHOTO_WIDTH_PX);
        Patches leather = workshop_leather(shift_mm);
        Image image = sim_table_photo(&table, &leather);
        assert_true(picture_encode_jpeg(&image, 95, &photos[i].file, NULL));
        photos[i].shift_mm = shift_mm;
        image_free(&image);
        patches_free(&leather);
    }
    return &photos[i].file;
}

static bool wants_photo(const Workshop *shop)
{
    const char *activity = shop->view->work.activity;
    return strcmp(activity, "Photographing") == 0 || strcmp(activity, "Checking the leather") == 0;
}

void workshop_hand_photo(Workshop *shop, const Bytes *photo)
{
    static int count;
    Text path = {0};
    AWAIT(shop, wants_photo(shop));
    text_printf(&path, "%s/%d.jpg", shop->photos, ++count);
    assert_true(file_write(text_string(&path), photo->data, photo->size, NULL));
    text_free(&path);
    AWAIT(shop, !wants_photo(shop));
}

void workshop_settle(Workshop *shop)
{
    AWAIT(shop, shop->view->work.next != NEXT_WAIT);
}

void workshop_plan(Workshop *shop, double shift_mm)
{
    const Bytes *photo = workshop_photo(shift_mm);
    workshop_settle(shop); /* after a stop, the controller takes a moment to restart */
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_hand_photo(shop, photo);
    workshop_settle(shop);
    assert_string_equal(shop->view->work.refusal.cause, "");
    assert_int_equal(shop->view->work.next, NEXT_START);
}

void workshop_start(Workshop *shop)
{
    DO(shop, COMMAND_START, .id = shop->view->work.plan_id);
}

void workshop_park(Workshop *shop)
{
    const WorkView *work = &shop->view->work;
    for (workshop_settle(shop); work->next == NEXT_HOME || work->next == NEXT_TANK;
         workshop_settle(shop))
        DO(shop, work->next == NEXT_HOME ? COMMAND_HOME : COMMAND_TANK);
    assert_true(shop->view->machine.in_tank);
}

void workshop_pass_time(Workshop *shop, double seconds)
{
    clock_wait(&shop->clock, seconds / shop->speed);
    /* The first may be answered in a turn that read the clock before it moved. */
    DO(shop, COMMAND_JOG_CANCEL);
    DO(shop, COMMAND_JOG_CANCEL);
}

Workshop *workshop_dry_first_coat(const char *ini)
{
    Text all = {0};
    text_printf(&all, "[recipe]\ncoats = 2\ndrying_s = 600\n%s", ini);
    Workshop *shop = workshop_open(text_string(&all));
    text_free(&all);
    workshop_plan(shop, 0);
    workshop_start(shop);
    AWAIT(shop, workshop_job(shop, 1)->state == JOB_DRYING);
    assert_true(shop->view->machine.in_tank);
    assert_near(shop->view->work.drying_seconds_left, 600, 5);
    return shop;
}

void workshop_finish_drying(Workshop *shop, double shift_mm)
{
    const Bytes *photo = workshop_photo(shift_mm);
    workshop_pass_time(shop, 600);
    workshop_pass_time(shop, 6);
    workshop_hand_photo(shop, photo);
    workshop_settle(shop);
}

const JobView *workshop_job(const Workshop *shop, int64_t id)
{
    size_t i = 0;
    while (i < shop->view->jobs.count && shop->view->jobs.items[i].id != id)
        i++;
    require(i < shop->view->jobs.count, "there is no job %d", (int)id);
    return &shop->view->jobs.items[i];
}

double workshop_scene_mm(const Workshop *shop, SceneLineKind kind)
{
    const Scene *scene = &shop->view->scene;
    double length_mm = 0;
    for (size_t i = 0; i < scene->line_count; i++) {
        const ScenePoint *points = scene->points + scene->lines[i].first;
        for (size_t j = 1; scene->lines[i].kind == kind && j < scene->lines[i].count; j++)
            length_mm += hypotf(points[j].x - points[j - 1].x, points[j].y - points[j - 1].y);
    }
    return length_mm;
}
