/* What this release's C programs share: TAP, and one system A x = b. */
#ifndef SPICA_TESTS_RELEASE_EXPECT_H
#define SPICA_TESTS_RELEASE_EXPECT_H

#include <stdbool.h>
#include <stdio.h>

/* The lower triangle of A = [4 1 0; 1 4 1; 0 1 4], whose determinant is 56. */
static const int OFFSETS[] = {0, 2, 4, 5}, ROWS[] = {0, 1, 1, 2, 2};
static const double VALUES[] = {4, 1, 4, 1, 4}, B[] = {6, 12, 14}, X[] = {1, 2, 3};

static int failures;

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == SPICA_OK)

static inline void expect(bool holds, const char *text, int line)
{
    if (!holds)
        fprintf(stderr, "Line %d expected %s\n", line, text);
    failures += !holds;
}

static inline void run(const char *name, void (*test)(void))
{
    const int before = failures;
    test();
    printf("%s - %s\n", failures == before ? "ok" : "not ok", name);
    fflush(stdout);
}

static inline bool near(int count, const double *got, const double *wanted)
{
    for (int i = 0; i < count; i++)
        if (!(got[i] - wanted[i] < 1e-10 && wanted[i] - got[i] < 1e-10))
            return false;
    return true;
}

#endif
