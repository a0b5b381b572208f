/* A priority queue (a binary heap) kept in an ARRAY of structs, ordered by their field `key`. */
#pragma once

#include "base/array.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): `key` is a field's name */
#define LEAST_FIRST_PUSH(array, key, item)                                                         \
    __extension__({                                                                                \
        ARRAY_PUSH(array, item);                                                                   \
        __auto_type items_ = (array)->items;                                                       \
        size_t at_ = (array)->count - 1;                                                           \
        __auto_type rising_ = items_[at_];                                                         \
        for (; at_ > 0 && items_[(at_ - 1) / 2].key > rising_.key; at_ = (at_ - 1) / 2)            \
            items_[at_] = items_[(at_ - 1) / 2];                                                   \
        items_[at_] = rising_;                                                                     \
    })

/* Takes out the item with the least key. The place that the last item has just left still holds it,
 * so a lone child can be compared with its neighbour without a test. */
#define LEAST_FIRST_POP(array, key, least)                                                         \
    __extension__({                                                                                \
        __auto_type items_ = (array)->items;                                                       \
        size_t at_ = 0, count_ = --(array)->count;                                                 \
        __auto_type sinking_ = items_[count_];                                                     \
        *(least) = items_[0];                                                                      \
        for (size_t child_ = 1; child_ < count_; child_ = 2 * at_ + 1) {                           \
            child_ += items_[child_ + 1].key < items_[child_].key;                                 \
            if (items_[child_].key >= sinking_.key)                                                \
                break;                                                                             \
            items_[at_] = items_[child_];                                                          \
            at_ = child_;                                                                          \
        }                                                                                          \
        items_[at_] = sinking_;                                                                    \
    })
/* NOLINTEND(bugprone-macro-parentheses) */
