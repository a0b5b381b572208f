#include "support/trace_truth.h"

#include "base/median.h"
#include "geometry/edge_index.h"
#include "sim/drawing_sample.h"

typedef ARRAY(float) Distances;

static Distances distances_between(const Polylines *from, const Polylines *to)
{
    EdgeIndex index = {0};
    for (size_t i = 0; i < to->count; i++)
        edge_index_add_line(&index, &to->items[i], 0);
    edge_index_build(&index);
    Distances distances = {0};
    for (size_t l = 0; l < from->count; l++) {
        const Points *line = &from->items[l];
        for (size_t i = 1; i < line->count; i++) {
            int probes = 1 + (int)(vec2_distance(line->items[i - 1], line->items[i]) / 0.1);
            for (int p = i > 1; p <= probes; p++) {
                Vec2 at = vec2_mix(line->items[i - 1], line->items[i], (double)p / probes);
                ARRAY_PUSH(&distances, (float)edge_index_nearest(&index, at, 1e6).distance_mm);
            }
        }
    }
    edge_index_free(&index);
    return distances;
}

TraceScore trace_score(const Strokes *strokes, const Polylines *truth)
{
    Polylines drawn = {0};
    double drawn_mm = 0;
    double true_mm = 0;
    for (size_t i = 0; i < strokes->count; i++) {
        Points line = points_copy(&strokes->items[i].points);
        ARRAY_PUSH(&line, stroke_end(&strokes->items[i]));
        ARRAY_PUSH(&drawn, line);
        drawn_mm += points_length(&line);
    }
    for (size_t i = 0; i < truth->count; i++)
        true_mm += points_length(&truth->items[i]);
    Distances stray = distances_between(&drawn, truth);
    Distances missed = distances_between(truth, &drawn);
    TraceScore score = {quantile_of(stray.items, stray.count, 0.95),
                        quantile_of(stray.items, stray.count, 1),
                        quantile_of(missed.items, missed.count, 1), drawn_mm / true_mm};
    ARRAY_FREE(&stray);
    ARRAY_FREE(&missed);
    polylines_free(&drawn);
    return score;
}

CameraModel trace_camera(int width_px, Box area, double elevation_deg)
{
    static const double distance_mm = 450;
    int height_px = width_px * 2 / 3;
    double lean_rad = (90 - elevation_deg) * M_PI / 180;
    Vec2 middle = vec2_mix(area.min, area.max, 0.5);
    Lens lens = lens_nominal(width_px, height_px);
    lens.fx = lens.fy = width_px * distance_mm / (1.35 * (area.max.x - area.min.x));
    lens.k1 = -0.08;
    Vec3 position =
        vec3(middle.x, middle.y - distance_mm * sin(lean_rad), distance_mm * cos(lean_rad));
    return camera_model_placed(width_px, height_px, lens, position,
                               vec3(90 - elevation_deg, 0.4, 0.8));
}

FlatPhoto trace_view(const Polylines *lines, double pen_mm, CameraModel model, Box area,
                     uint64_t seed)
{
    return (FlatPhoto){.photo =
                           sample_drawing_photo(lines, pen_mm, &model, box_grown(area, 4), seed),
                       .tone = tone_from_gamma(0),
                       .model = model,
                       .area = area};
}
