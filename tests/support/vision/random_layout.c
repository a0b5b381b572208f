#include "support/vision/random_layout.h"

#include "support/dye_cases.h"
#include "support/outline_truth.h"

#define MM_PER_PX 0.085
#define LENS_HEIGHT_MM 1300.0
#define FARTHEST_MM 200.0 /* from the point under the lens to the table's middle */
#define PATCH_REACH_MM 15.0
enum { WIDTH_PX = 1024, HEIGHT_PX = 608, FIBRES_A_PATCH = 4 };

static SimTable random_table(Random *random)
{
    SimTable table = sim_table_default(WIDTH_PX);
    table.width_mm = 82;
    table.height_mm = 46;
    Vec2 off = vec2_scale(vec2_heading(random_between(random, 0, 2 * M_PI)),
                          FARTHEST_MM * sqrt(random_between(random, 0, 1)));
    Lens lens = {.fx = LENS_HEIGHT_MM / MM_PER_PX,
                 .fy = LENS_HEIGHT_MM / MM_PER_PX,
                 .cx = WIDTH_PX / 2.0 - off.x / MM_PER_PX,
                 .cy = HEIGHT_PX / 2.0 + off.y / MM_PER_PX};
    Vec3 position = {table.width_mm / 2 - off.x, table.height_mm / 2 - off.y, LENS_HEIGHT_MM};
    table.camera.model = camera_model_placed(WIDTH_PX, HEIGHT_PX, lens, position, vec3(0, 0, 0));
    sim_table_make_workshop(&table);
    table.camera.blur_px = random_between(random, 0.8, 1.4);
    table.camera.corner_blur_px = 1.15 * table.camera.blur_px;
    table.camera.seed = random_bits(random) >> 32;
    table.thickness_mm = random_between(random, 1, 4);
    table.wall_light = random_between(random, 0, 0.5);
    table.mesh_pitch_mm = random_between(random, 2, 3);
    table.mesh_wire_mm = random_between(random, 0.12, 0.2);
    return table;
}

static Points star(Random *random)
{
    Points ring = {0};
    int corners = 3 + random_below(random, 6);
    for (int i = 0; i < corners; i++) {
        double angle = 2 * M_PI * (i + random_between(random, -0.2, 0.2)) / corners;
        ARRAY_PUSH(&ring, vec2_scale(vec2_heading(angle),
                                     PATCH_REACH_MM * random_between(random, 0.55, 1)));
    }
    return ring;
}

/* With a point of 25 to 50 degrees. */
static Points wedge(Random *random)
{
    double half_mm = 26 * tan(random_between(random, 25, 50) * M_PI / 360);
    const Vec2 corners[] = {{-11, -half_mm}, {15, 0}, {-11, half_mm}};
    return (Points){memory_copy(corners, 3, sizeof *corners), 3, 3};
}

static void lay_random_patch(Random *random, Vec2 centre, Patches *leather)
{
    double turn_deg = random_between(random, 0, 360);
    int kind = random_below(random, 5);
    double radius_mm = random_below(random, 2) ? 0 : random_between(random, 0.5, 4);
    Points ring = kind < 2    ? star(random)
                  : kind == 2 ? wedge(random)
                  : kind == 3 ? sample_free_form(28, 24, (unsigned)random_below(random, 1000))
                              : sample_rectangle(24, 18, radius_mm);
    lay_patch(leather, sample_placed(ring, centre, turn_deg));
    if (kind == 3)
        punch_last(leather, sample_placed(sample_rectangle(9, 7, 0), centre, 2 * turn_deg));
    if (kind == 4) {
        Points notch = sample_placed(sample_rectangle(8, 12, 0), vec2(0, 9), 0);
        cut_from_last(leather, sample_placed(notch, centre, turn_deg));
        Points stitch = sample_placed(sample_disc(1.2), vec2(0, -5), 0);
        punch_last(leather, sample_placed(stitch, centre, turn_deg));
    }
}

/* Every side is as likely, however short. */
static Vec2 point_on(const Points *ring, Random *random)
{
    size_t side = (size_t)random_below(random, (int)ring->count);
    return vec2_mix(ring->items[side], ring->items[(side + 1) % ring->count],
                    random_between(random, 0, 1));
}

RandomLayout random_layout(uint64_t seed)
{
    Random random = {seed};
    RandomLayout layout = {.table = random_table(&random)};
    for (int i = 0; i < 2; i++) {
        Vec2 centre = {21.5 + 38 * i + random_between(&random, 0, 1),
                       random_between(&random, 21.5, 24.5)};
        lay_random_patch(&random, centre, &layout.leather);
        for (int k = 0; k < FIBRES_A_PATCH; k++) {
            Points fibre = sample_rectangle(random_between(&random, 1, 4), 0.08, 0);
            Vec2 root = point_on(&ARRAY_LAST(&layout.leather).outer, &random);
            lay_patch(&layout.fibres, sample_placed(fibre, root, random_between(&random, 0, 180)));
        }
    }
    int trouble = random_below(&random, 8);
    layout.room_light = trouble == 0 ? 0.08 : 0;
    layout.flicker = trouble == 1 ? 0.1 : 0;
    if (trouble == 2)
        lay_patch(&layout.stains,
                  sample_placed(sample_free_form(14, 10, (unsigned)seed),
                                point_on(&layout.leather.items[0].outer, &random), 0));
    return layout;
}

void random_layout_free(RandomLayout *layout)
{
    patches_free(&layout->leather);
    patches_free(&layout->fibres);
    patches_free(&layout->stains);
}

Bytes random_layout_photo(const RandomLayout *layout)
{
    return outline_jpeg(
        sim_scene_photo(&layout->table, &(SimScene){.leather = &layout->leather,
                                                    .fibres = &layout->fibres,
                                                    .stains = &layout->stains,
                                                    .stain_transmission = 0.6,
                                                    .room_light = layout->room_light,
                                                    .flicker = layout->flicker}));
}

bool dye_photo(const Settings *settings, const Bytes *photo, const Patches *leather, JobPlan *plan,
               double *closest_mm, Error *error)
{
    *plan = (JobPlan){0};
    if (!job_plan(job_kind_find("dye"),
                  &(JobRequest){.settings = settings, .photo = photo, .name = "layout"}, plan,
                  error))
        return false;
    DyeJudgement judgement = dye_judge(&plan->path, leather);
    *closest_mm = judgement.closest_mm - settings->dye.tip_diameter_mm / 2;
    polylines_free(&judgement.inked);
    return true;
}

bool random_layout_dye(const RandomLayout *layout, JobPlan *plan, double *closest_mm, Error *error)
{
    Settings *settings = outline_settings(&layout->table, &(Conditions){0});
    Bytes photo = random_layout_photo(layout);
    bool planned = dye_photo(settings, &photo, &layout->leather, plan, closest_mm, error);
    text_free(&photo);
    free(settings);
    return planned;
}

SimTable wired_table(double wire_mm)
{
    SimTable table = small_table();
    table.thickness_mm = 0.5;
    table.mesh_pitch_mm = 3;
    table.mesh_wire_mm = wire_mm;
    table.mesh_wander_mm = 0.05;
    return table;
}

Patches two_straps(double turn_deg)
{
    /* The netting lies at -1.1 degrees, and the inner edges lie where it has wires. */
    Patches leather = {0};
    for (int i = -1; i <= 1; i += 2)
        lay_patch(&leather, sample_placed(sample_rectangle(90, 22, 3), vec2(55, 40 + 16.87 * i),
                                          turn_deg - 1));
    return leather;
}
