/* The one description of what lies on the table, in machine millimetres. Vision fills it in, and
 * every planner, router and verifier reads it. */
#pragma once

#include "geometry/shape.h"
#include "geometry/sight.h"

typedef enum {
    OBSTACLE_LITTER,   /* anything dark that is not work */
    OBSTACLE_MAGNET,   /* a spare one, with no leather on it */
    OBSTACLE_KEEP_OUT, /* a fixed zone from the settings */
    OBSTACLE_KINDS
} ObstacleKind;

typedef struct {
    ObstacleKind kind;
    Points ring;      /* anticlockwise, round all of it */
    double height_mm; /* of its top above the table; INFINITY when no lift may pass over it */
} Obstacle;

typedef ARRAY(Obstacle) Obstacles;

typedef enum {
    DOUBT_HIDDEN_EDGE, /* wires or fibres hide the edge, so the tip keeps further off */
    DOUBT_FAINT_EDGE,  /* a stain or a lit wall makes the edge hard to place */
    DOUBT_REFLECTION,  /* a bright place on the work that is not a hole */
    DOUBT_KINDS
} DoubtKind;

/* A place that the operator should look at. It does not stop the job. */
typedef struct {
    DoubtKind kind;
    Vec2 at;
    double length_mm;
} Doubt;

typedef ARRAY(Doubt) Doubts;

typedef enum { PIECE_UNKNOWN, PIECE_GOOD, PIECE_BAD } PieceVerdict;

enum { PIECE_NAME_SIZE = 96, PIECE_FINDING_SIZE = 256 };

/* What the library of parts says of one patch. */
typedef struct {
    PieceVerdict verdict;
    char part[PIECE_NAME_SIZE]; /* empty when unknown */
    double worst_mm;            /* the largest deviation from the drawing, and its place */
    Vec2 worst_at;
    char finding[PIECE_FINDING_SIZE]; /* for a person: what is wrong and where; may be empty */
} Piece;

typedef ARRAY(Piece) Pieces;

typedef struct {
    Patches work; /* the leather, or the usable part of a sheet */
    Obstacles obstacles;
    Doubts doubts;
    Pieces pieces;  /* one for each patch of the work; none without a library */
    Polylines bare; /* stretches of the work's edges that the library leaves without ink */
    Sight *sight;   /* where the photo shows open table; null when there is no photo */
} Table;

/* The copy shares the sight. */
Table table_copy(const Table *table);
void table_free(Table *table);
