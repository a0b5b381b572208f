/* A value between the nodes of any array of rows: pixels, heights or distances. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t first;        /* the node with the least column and row */
    size_t across, down; /* from it to its neighbours; 0 on the last column or row */
    double x_share, y_share;
} Bilinear;

/* Past the border, the border's value. */
static inline Bilinear bilinear_at(int width, int height, double x, double y)
{
    x = x > 0 ? (x < width - 1 ? x : width - 1) : 0;
    y = y > 0 ? (y < height - 1 ? y : height - 1) : 0;
    int column = (int)x, row = (int)y;
    return (Bilinear){(size_t)row * (size_t)width + (size_t)column, column + 1 < width,
                      row + 1 < height ? (size_t)width : 0, x - column, y - row};
}

/* The four values are in the order of rows. */
static inline double bilinear_mix(Bilinear at, double a, double b, double c, double d)
{
    double near = a + (b - a) * at.x_share, far = c + (d - c) * at.x_share;
    return near + (far - near) * at.y_share;
}

#define BILINEAR_READ(values, at)                                                                  \
    bilinear_mix(at, (values)[(at).first], (values)[(at).first + (at).across],                     \
                 (values)[(at).first + (at).down], (values)[(at).first + (at).down + (at).across])
