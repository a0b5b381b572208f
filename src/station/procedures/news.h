/* What a procedure's last action came to, as it is published. Good news is an Error with no blame.
 */
#pragma once

#include <jansson.h>

#include "base/error.h"

/* The cause and the remedy as whole sentences. */
json_t *news_sentences(const Error *error);
/* {good, text} */
json_t *news_json(const Error *news);
