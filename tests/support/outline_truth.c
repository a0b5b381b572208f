#include "support/outline_truth.h"

#include "base/median.h"
#include "base/random.h"
#include "format/picture/picture.h"
#include "geometry/edge_index.h"
#include "sim/samples.h"
#include "support/scratch.h"

#define SAMPLE_MM 0.1
enum { QUALITY = 92 };

SimTable small_table(void)
{
    SimTable table = sim_table_default(1344);
    Lens lens = {.fx = 3760,
                 .fy = 3760,
                 .cx = 668.4,
                 .cy = 484.2,
                 .k1 = -0.15,
                 .k2 = 0.2,
                 .p1 = -0.0005,
                 .p2 = 0.0007};
    table.camera.model =
        camera_model_placed(1344, 960, lens, vec3(53, 41, 350), vec3(-0.15, -0.2, 0.8));
    table.width_mm = 110;
    table.height_mm = 80;
    return table;
}

Bytes outline_jpeg(Image photo)
{
    Bytes file = {0};
    if (!picture_encode_jpeg(&photo, QUALITY, &file, NULL))
        abort();
    image_free(&photo);
    return file;
}

Settings *outline_settings(const SimTable *table, const Conditions *conditions)
{
    Settings *settings = NEW(Settings, 1);
    settings_defaults(settings);
    sim_table_settings(table, settings);
    if (!conditions->no_empty_photo) {
        Bytes file = outline_jpeg(sim_table_photo(table, NULL));
        string_copy(settings->camera.empty_table, sizeof settings->camera.empty_table,
                    scratch_write("empty.jpg", file.data, file.size));
        text_free(&file);
    }
    return settings;
}

static void paint_and_free(const SimTable *table, SimCanvas *canvas, Patches *shapes, Slab slab)
{
    sim_canvas_paint(canvas, &table->camera.model, shapes, slab);
    patches_free(shapes);
}

static void add_drops(const SimTable *table, const Patches *leather, int count, Random *random,
                      SimCanvas *canvas)
{
    EdgeIndex edges = edge_index_of_patches(leather);
    Patches drops = {0};
    for (int i = 0; i < count; i++) {
        Vec2 at = {random_between(random, 0, table->width_mm),
                   random_between(random, 0, table->height_mm)};
        Points drop = sample_disc(random_between(random, 0.2, 3.5));
        if (edge_index_nearest(&edges, at, 4).segment)
            ARRAY_FREE(&drop);
        else
            ARRAY_PUSH(&drops, (Patch){.outer = sample_placed(drop, at, 0)});
    }
    edge_index_free(&edges);
    paint_and_free(table, canvas, &drops, (Slab){.transmission = 0.1});
}

static void add_fibres(const SimTable *table, const Patches *leather, int each, Random *random,
                       SimCanvas *canvas)
{
    Patches fibres = {0};
    for (size_t i = 0; i < leather->count * (size_t)each; i++) {
        const Points *ring = &leather->items[i % leather->count].outer;
        size_t side = (size_t)random_below(random, (int)ring->count);
        Vec2 root = vec2_mix(ring->items[side], ring->items[(side + 1) % ring->count],
                             random_between(random, 0, 1));
        Points fibre = sample_rectangle(random_between(random, 1, 4), 0.08, 0);
        ARRAY_PUSH(&fibres,
                   (Patch){.outer = sample_placed(fibre, root, random_between(random, 0, 180))});
    }
    paint_and_free(table, canvas, &fibres, (Slab){.z_mm = table->support_mm, .glow = 0.005});
}

static void shake(SimTable *table, const Conditions *conditions)
{
    CameraModel *model = &table->camera.model;
    model->lens.cx += conditions->shake_px.x;
    model->lens.cy += conditions->shake_px.y;
    Vec2 turn = vec2_heading(conditions->twist_deg * M_PI / 180);
    Matrix3 twist = {{{turn.x, -turn.y, 0}, {turn.y, turn.x, 0}, {0, 0, 1}}};
    camera_model_set_plane(model, matrix3_multiply(&twist, &model->ideal_from_plane));
}

Image outline_photo(const SimTable *table, const Patches *leather, const Conditions *conditions)
{
    SimTable now = *table;
    shake(&now, conditions);
    now.camera.exposure *= conditions->exposure > 0 ? conditions->exposure : 1;
    now.camera.blur_px = conditions->blur_px > 0 ? conditions->blur_px : now.camera.blur_px;
    now.camera.seed = 2 * now.camera.seed + 1;
    Random random = {now.camera.seed};
    SimCanvas canvas = sim_table_canvas(&now, leather);
    if (conditions->drops)
        add_drops(&now, leather, conditions->drops, &random, &canvas);
    if (conditions->fibres)
        add_fibres(&now, leather, conditions->fibres, &random, &canvas);
    Image photo = sim_canvas_develop(&canvas, &now.camera);
    sim_canvas_free(&canvas);
    return photo;
}

bool outline_picture(const Settings *settings, Image photo, Outlines *outlines, Error *error)
{
    Bytes file = outline_jpeg(photo);
    bool ok = outline_stage(settings, file.data, file.size, NULL, outlines, error);
    text_free(&file);
    return ok;
}

bool outline_scene(const SimTable *table, const Patches *leather, const Conditions *conditions,
                   Outlines *outlines, Error *error)
{
    Settings *settings = outline_settings(table, conditions);
    bool ok = outline_picture(settings, outline_photo(table, leather, conditions), outlines, error);
    free(settings);
    return ok;
}

typedef struct {
    ARRAY(float) distances;
    double outside_mm;
    Vec2 outside_at;
} Tally;

static void tally_ring(const Points *ring, const Patches *other, const EdgeIndex *edges,
                       Tally *tally)
{
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
        int steps = (int)ceil(vec2_distance(from, to) / SAMPLE_MM);
        for (int step = 0; step < steps; step++) {
            Vec2 point = vec2_mix(from, to, (double)step / steps);
            EdgeHit hit = edge_index_nearest(edges, point, INFINITY);
            ARRAY_PUSH(&tally->distances, (float)hit.distance_mm);
            if (hit.distance_mm > tally->outside_mm &&
                !(hit.segment && patch_contains(&other->items[hit.segment->owner], point))) {
                tally->outside_mm = hit.distance_mm;
                tally->outside_at = point;
            }
        }
    }
}

/* Returns how many rings `patches` has. */
static size_t tally_one_way(const Patches *patches, const Patches *other, Tally *tally)
{
    EdgeIndex edges = edge_index_of_patches(other);
    size_t rings = 0;
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++, rings++)
            tally_ring(patch_ring(&patches->items[i], ring), other, &edges, tally);
    edge_index_free(&edges);
    return rings;
}

OutlineErrors outline_errors(const Patches *found, const Patches *truth)
{
    Tally tally = {0};
    OutlineErrors errors = {.true_rings = tally_one_way(truth, found, &tally)};
    errors.uncovered_mm = tally.outside_mm;
    errors.uncovered_at = tally.outside_at;
    errors.rings = tally_one_way(found, truth, &tally);
    errors.p95_mm = quantile_of(tally.distances.items, tally.distances.count, 0.95);
    errors.p999_mm = quantile_of(tally.distances.items, tally.distances.count, 0.999);
    errors.worst_mm = quantile_of(tally.distances.items, tally.distances.count, 1);
    ARRAY_FREE(&tally.distances);
    return errors;
}
