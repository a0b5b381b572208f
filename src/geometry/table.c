#include "geometry/table.h"

Sight *sight_share(Sight *sight)
{
    if (sight)
        atomic_fetch_add(&sight->other_users, 1);
    return sight;
}

void sight_release(Sight *sight)
{
    if (sight && atomic_fetch_sub(&sight->other_users, 1) == 0)
        sight->destroy(sight);
}

Table table_copy(const Table *table)
{
    Table copy = {.work = patches_copy(&table->work), .sight = sight_share(table->sight)};
    for (size_t i = 0; i < table->obstacles.count; i++) {
        Obstacle obstacle = table->obstacles.items[i];
        obstacle.ring = points_copy(&obstacle.ring);
        ARRAY_PUSH(&copy.obstacles, obstacle);
    }
    for (size_t i = 0; i < table->doubts.count; i++)
        ARRAY_PUSH(&copy.doubts, table->doubts.items[i]);
    for (size_t i = 0; i < table->pieces.count; i++)
        ARRAY_PUSH(&copy.pieces, table->pieces.items[i]);
    for (size_t i = 0; i < table->bare.count; i++)
        ARRAY_PUSH(&copy.bare, points_copy(&table->bare.items[i]));
    return copy;
}

void table_free(Table *table)
{
    patches_free(&table->work);
    for (size_t i = 0; i < table->obstacles.count; i++)
        ARRAY_FREE(&table->obstacles.items[i].ring);
    ARRAY_FREE(&table->obstacles);
    ARRAY_FREE(&table->doubts);
    ARRAY_FREE(&table->pieces);
    polylines_free(&table->bare);
    sight_release(table->sight);
    *table = (Table){0};
}
