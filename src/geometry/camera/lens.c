/* The distortion polynomial, and its inverse by Newton's method. */
#include "geometry/camera/lens.h"

#include <math.h>

enum { NEWTON_STEPS = 20 };
/* Where the lens shrinks areas to less than this share, the polynomial is about to fold back. */
static const double FOLDED = 1e-3;
/* A squared step at focal length 1. What remains after it is of the order of this square. */
static const double SETTLED = 1e-13;

static Vec2 distort(const Lens *lens, Vec2 ideal)
{
    double x = ideal.x;
    double y = ideal.y;
    double r2 = x * x + y * y;
    double radial = 1 + r2 * (lens->k1 + r2 * (lens->k2 + r2 * lens->k3));
    return (Vec2){x * radial + 2 * lens->p1 * x * y + lens->p2 * (r2 + 2 * x * x),
                  y * radial + lens->p1 * (r2 + 2 * y * y) + 2 * lens->p2 * x * y};
}

Vec2 pixel_from_ideal(const Lens *lens, Vec2 ideal)
{
    Vec2 distorted = distort(lens, ideal);
    return (Vec2){lens->fx * distorted.x + lens->cx, lens->fy * distorted.y + lens->cy};
}

/* The change of `ideal` that removes `miss`; none where the polynomial has folded back. */
static Vec2 newton_step(const Lens *lens, Vec2 ideal, Vec2 miss)
{
    double x = ideal.x;
    double y = ideal.y;
    double r2 = x * x + y * y;
    double radial = 1 + r2 * (lens->k1 + r2 * (lens->k2 + r2 * lens->k3));
    double slope = 2 * lens->k1 + 4 * lens->k2 * r2 + 6 * lens->k3 * r2 * r2;
    double xx = radial + slope * x * x + 2 * lens->p1 * y + 6 * lens->p2 * x;
    double yy = radial + slope * y * y + 6 * lens->p1 * y + 2 * lens->p2 * x;
    double xy = slope * x * y + 2 * lens->p1 * x + 2 * lens->p2 * y;
    double determinant = xx * yy - xy * xy;
    if (determinant < FOLDED)
        return (Vec2){0, 0};
    return (Vec2){(yy * miss.x - xy * miss.y) / determinant,
                  (xx * miss.y - xy * miss.x) / determinant};
}

Vec2 ideal_from_pixel(const Lens *lens, Vec2 pixel)
{
    Vec2 wanted = {(pixel.x - lens->cx) / lens->fx, (pixel.y - lens->cy) / lens->fy};
    Vec2 ideal = wanted;
    for (int i = 0; i < NEWTON_STEPS; i++) {
        Vec2 step = newton_step(lens, ideal, vec2_sub(wanted, distort(lens, ideal)));
        ideal = vec2_add(ideal, step);
        if (vec2_dot(step, step) < SETTLED)
            break;
    }
    return ideal;
}

Lens lens_nominal(int width_px, int height_px)
{
    double diagonal = hypot(width_px, height_px);
    return (Lens){
        .fx = diagonal, .fy = diagonal, .cx = (width_px - 1) / 2.0, .cy = (height_px - 1) / 2.0};
}
