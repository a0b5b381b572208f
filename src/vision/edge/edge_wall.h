/* Lit cut edges. An edge that faces the point under the lens shows its wall, between the top face
 * and the open table, and the table lights it: to a quarter of its own brightness on tan leather,
 * and to half on a wet coat. Taken for table, that light would put the outline inside the leather.
 *
 * The wall's width follows from the thickness and the camera's place. Its brightness is the one
 * that best explains the shape of the profiles nearby. Where they cannot tell, because the wall is
 * narrow or wires lie behind it, it is that of the rest of the patch, and then of the photo. */
#pragma once

#include "vision/edge/edge_ring.h"
#include "vision/edge/edge_spread.h"
#include "vision/outline/table_photo.h"

/* A profile has room for no more. */
#define WIDEST_WALL_PX 22.0

/* From a point of the leather's top face to the underside below it, in pixels. */
Vec2 edge_wall_drop_px(const TableView *view, Vec2 pixel);
/* How much of that an edge shows. */
float edge_wall_px(Vec2 drop_px, Vec2 to_light);

enum { WALL_TRIALS = 8 };

/* How badly each trial brightness explains some samples: a sum of squares over their variance. */
typedef struct {
    float costs[WALL_TRIALS];
    float samples;
} WallEvidence;

/* Zero for a sample without a wall. */
WallEvidence edge_wall_evidence(const EdgeSpread *spread, const EdgeSample *sample);
void edge_wall_add(WallEvidence *sum, const WallEvidence *more, float weight);

/* Each gives a brightness as a share of the way from the top face's light to the table's: from the
 * evidence of a whole photo, of a patch in that photo, and of a few centimetres of that patch's
 * edge. */
float edge_wall_of_photo(const WallEvidence *evidence);
float edge_wall_of_patch(const WallEvidence *evidence, float of_photo);
float edge_wall_of_place(const WallEvidence *evidence, float of_patch);
