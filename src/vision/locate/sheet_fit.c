#include "vision/locate/sheet_fit.h"

#include "geometry/camera/matrix3.h"

/* A direction is taken over two of these, which evens out a torn edge's roughness. */
static const double FINEST_STEP_MM = 2;
/* A pose is pinned when, whichever way it slid or turned, this much edge would stand square to the
 * move. The noise on a round sheet's edge adds up to about a tenth of it. */
static const double PINNING_EDGE_MM = 3;
/* Keeps a pose that is not pinned from running away. */
static const double DAMPING_MM = 0.1;
enum { FIT_ROUNDS = 4, LEAST_RING_STEPS = 4 };

Vec2 sheet_pose_point(SheetPose pose, Vec2 point)
{
    return vec2_add(vec2_rotate(point, pose.turn_rad), pose.shift_mm);
}

static void pose_ring(SheetPose pose, Points *ring)
{
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = sheet_pose_point(pose, ring->items[i]);
}

void sheet_pose_patches(SheetPose pose, Patches *patches)
{
    for (size_t i = 0; i < patches->count; i++) {
        pose_ring(pose, &patches->items[i].outer);
        for (size_t hole = 0; hole < patches->items[i].holes.count; hole++)
            pose_ring(pose, &patches->items[i].holes.items[hole]);
    }
}

static void add_ring(const Points *ring, EdgePosts *posts)
{
    Points even = {0};
    double along_mm = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
        double length_mm = vec2_distance(from, to);
        while (along_mm < length_mm) {
            ARRAY_PUSH(&even, vec2_mix(from, to, along_mm / length_mm));
            along_mm += FINEST_STEP_MM;
        }
        along_mm -= length_mm;
    }
    for (size_t i = 0; even.count >= LEAST_RING_STEPS && i < even.count; i++) {
        Vec2 chord = vec2_sub(even.items[(i + 1) % even.count],
                              even.items[(i + even.count - 1) % even.count]);
        ARRAY_PUSH(&posts->posts, (EdgePost){even.items[i], vec2_unit(chord)});
    }
    ARRAY_FREE(&even);
}

EdgePosts edge_posts(const Patches *patches, size_t most)
{
    EdgePosts posts = {.radius_mm = FINEST_STEP_MM};
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            add_ring(patch_ring(&patches->items[i], ring), &posts);
    size_t stride = 1 + posts.posts.count / most, kept = 0;
    Box box = box_empty();
    for (size_t i = 0; i < posts.posts.count; i += stride) {
        box = box_including(box, posts.posts.items[i].at);
        posts.posts.items[kept++] = posts.posts.items[i];
    }
    posts.posts.count = kept;
    posts.step_mm = FINEST_STEP_MM * (double)stride;
    posts.centre = kept ? vec2_mix(box.min, box.max, 0.5) : vec2(0, 0);
    for (size_t i = 0; i < kept; i++)
        posts.radius_mm =
            fmax(posts.radius_mm, vec2_distance(posts.centre, posts.posts.items[i].at));
    return posts;
}

static bool runs_along(const EdgeSegment *segment, void *along)
{
    return vec2_dot(vec2_sub(segment->to, segment->from), *(const Vec2 *)along) > 0;
}

EdgeHit edge_post_hit(EdgePost post, SheetPose pose, const EdgeIndex *edges, double reach_mm)
{
    Vec2 at = sheet_pose_point(pose, post.at), along = vec2_rotate(post.along, pose.turn_rad);
    return edge_index_nearest_to_move(edges, at, at, reach_mm, runs_along, &along);
}

/* The unknowns are two slides, and a turn about the centre as its effect at the radius. */
static SheetFit fit_once(const EdgePosts *known, const EdgeIndex *seen, SheetPose pose,
                         double reach_mm)
{
    Matrix3 firmness = {{{DAMPING_MM, 0, 0}, {0, DAMPING_MM, 0}, {0, 0, DAMPING_MM}}}, slack;
    Vec3 pull = {0};
    Vec2 centre = sheet_pose_point(pose, known->centre);
    size_t matched = 0;
    for (size_t i = 0; i < known->posts.count; i++) {
        EdgePost post = known->posts.items[i];
        EdgeHit hit = edge_post_hit(post, pose, seen, reach_mm);
        if (!hit.segment)
            continue;
        matched++;
        Vec2 at = sheet_pose_point(pose, post.at);
        Vec2 normal = vec2_left(vec2_rotate(post.along, pose.turn_rad));
        double row[3] = {normal.x, normal.y,
                         vec2_cross(vec2_sub(at, centre), normal) / known->radius_mm};
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                firmness.at[a][b] += known->step_mm * row[a] * row[b];
        double off_mm = vec2_dot(vec2_sub(hit.point, at), normal);
        pull = vec3_add(pull, vec3_scale(vec3(row[0], row[1], row[2]), known->step_mm * off_mm));
    }
    if (!matched || !matrix3_invert(&firmness, &slack))
        return (SheetFit){.pose = pose};
    Vec3 move = matrix3_apply(&slack, pull);
    pose.turn_rad += move.z / known->radius_mm;
    pose.shift_mm =
        vec2_sub(vec2_add(centre, vec3_xy(move)), vec2_rotate(known->centre, pose.turn_rad));
    return (SheetFit){pose, (double)matched / (double)known->posts.count,
                      slack.at[0][0] + slack.at[1][1] + slack.at[2][2] < 1 / PINNING_EDGE_MM};
}

SheetFit sheet_fit(const EdgePosts *known, const EdgeIndex *seen, SheetPose start, double reach_mm)
{
    SheetFit fit = {.pose = start};
    for (int round = 0; round < FIT_ROUNDS; round++)
        fit = fit_once(known, seen, fit.pose, reach_mm);
    return fit;
}

double sheet_pose_moves_mm(SheetPose pose, const EdgePosts *known)
{
    double most_mm = 0;
    for (size_t i = 0; i < known->posts.count; i++) {
        Vec2 at = known->posts.items[i].at;
        most_mm = fmax(most_mm, vec2_distance(at, sheet_pose_point(pose, at)));
    }
    return most_mm;
}
