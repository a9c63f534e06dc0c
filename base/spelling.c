/* Ranks known names against a mistyped one, by synonyms, substrings and edit distance. */
#include "base/spelling.h"

#include "base/numbers.h"

#include <stdbool.h>
#include <string.h>

/* The edit distance looks at no more than this many characters of a name. */
enum { LONGEST = 40 };

/* Pairs of what other programs call an option and what Spica calls it. */
static const char *const SYNONYMS[][2] = {
    {"threads", "workers"}, {"nthreads", "workers"}, {"num_threads", "workers"},
    {"cores", "workers"},   {"jobs", "workers"},     {"n_jobs", "workers"},
    {"gpus", "cuda"},       {"gpu", "cuda"},         {"tolerance", "accuracy"},
    {"tol", "accuracy"},
};

/* Maps a character so that case is ignored, and a dash equals an underscore. */
static int folded(char c)
{
    return c == '-' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    int d[LONGEST + 1][LONGEST + 1];
    for (int i = 0; i <= m; i++) {
        for (int j = 0; j <= n; j++) {
            d[i][j] = max32(i, j);
            if (i == 0 || j == 0)
                continue;
            const int change = d[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
            d[i][j] = min32(change, 1 + min32(d[i - 1][j], d[i][j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = min32(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

static bool is_synonym(const char *typed, const char *known)
{
    for (int s = 0; s < COUNT_OF(SYNONYMS); s++)
        if (strcmp(typed, SYNONYMS[s][0]) == 0 && strcmp(known, SYNONYMS[s][1]) == 0)
            return true;
    return false;
}

void spelling_consider(struct spelling *spelling, const char *known)
{
    const char *typed = spelling->typed;
    const int m = (int)strnlen(typed, LONGEST), n = (int)strnlen(known, LONGEST);
    const bool is_part = m >= 3 && (strstr(known, typed) || strstr(typed, known));
    int distance = is_synonym(typed, known) ? 0 : edit_distance(typed, m, known, n);
    if (is_part)
        distance = min32(distance, strstr(known, typed) == known ? 2 : 3);
    const bool is_near = is_part || 2 * distance < max32(m, n);
    if (is_near && (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = known;
        spelling->distance = distance;
    }
}
