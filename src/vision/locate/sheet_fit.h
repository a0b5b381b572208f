/* Lays a known sheet's edges on those of a photo. Edges that only one of the two has, such as kerfs
 * and the holes that parts have left, take no part. */
#pragma once

#include "geometry/edge_index.h"

/* A point p of the known sheet now lies at vec2_rotate(p, turn_rad) + shift_mm. */
typedef struct {
    double turn_rad;
    Vec2 shift_mm;
} SheetPose;

Vec2 sheet_pose_point(SheetPose pose, Vec2 point);
void sheet_pose_patches(SheetPose pose, Patches *patches);

/* A point of an edge, and the edge's direction there, with the material on the left. */
typedef struct {
    Vec2 at, along;
} EdgePost;

typedef struct {
    ARRAY(EdgePost) posts; /* ring after ring */
    double step_mm;        /* the length of edge that each stands for */
    Vec2 centre;
    double radius_mm; /* from there to the furthest */
} EdgePosts;

/* A few millimetres apart, or further where that would give more than `most`. */
EdgePosts edge_posts(const Patches *patches, size_t most);
/* The nearest edge within reach that has its material on the same side. */
EdgeHit edge_post_hit(EdgePost post, SheetPose pose, const EdgeIndex *edges, double reach_mm);

typedef struct {
    SheetPose pose;
    double matched_share; /* of the posts: those that have an edge within reach */
    bool pinned;          /* those posts would show any slide and any turn */
} SheetFit;

/* The best pose near `start`. */
SheetFit sheet_fit(const EdgePosts *known, const EdgeIndex *seen, SheetPose start, double reach_mm);
/* The furthest that the pose takes any post. */
double sheet_pose_moves_mm(SheetPose pose, const EdgePosts *known);
