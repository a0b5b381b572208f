/* A walk along the cracks between the nodes that are inside an area and those that are not, with
 * the inside on the left. It is inline so that each user's test of a node costs no call. */
#pragma once

#include <stdbool.h>

/* An inside node, and the side of it on which the crack lies. */
typedef struct {
    int x, y;
    int side_x, side_y;
} Crack;

typedef enum { CORNERS_PART, CORNERS_JOIN } CrackCorners;

static inline __attribute__((always_inline)) Crack
crack_next(Crack at, CrackCorners corners, bool (*is_inside)(const void *area, int x, int y),
           const void *area)
{
    int ahead_x = -at.side_y, ahead_y = at.side_x;
    int x = at.x + ahead_x, y = at.y + ahead_y;
    bool goes_on = is_inside(area, x, y);
    if ((goes_on || corners == CORNERS_JOIN) && is_inside(area, x + at.side_x, y + at.side_y))
        return (Crack){x + at.side_x, y + at.side_y, -ahead_x, -ahead_y};
    return goes_on ? (Crack){x, y, at.side_x, at.side_y} : (Crack){at.x, at.y, ahead_x, ahead_y};
}
