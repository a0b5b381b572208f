#include "station/procedures/news.h"

#include <ctype.h>

#include "base/text.h"

json_t *news_sentences(const Error *error)
{
    Text text = {0};
    if (error->cause[0])
        text_printf(&text, "%c%s.%s%s", toupper((unsigned char)error->cause[0]), error->cause + 1,
                    error->remedy[0] ? " " : "", error->remedy);
    json_t *string = json_string(text_string(&text));
    text_free(&text);
    return string;
}

json_t *news_json(const Error *news)
{
    return json_pack("{sb so}", "good", news->blame == BLAME_NONE, "text", news_sentences(news));
}
