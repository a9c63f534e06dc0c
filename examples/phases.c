/* Analyses a pattern once, then factors and solves for two sets of values. */
#include <spica/spica.h>

#include <stdio.h>

int main(void)
{
    /* The lower triangle of [4 1 0; 1 3 1; 0 1 2], by columns. */
    const int32_t offsets[] = {0, 2, 4, 5};
    const int32_t rows[] = {0, 1, 1, 2, 2};
    double values[] = {4, 1, 3, 1, 2};
    const spica_matrix a = {.n = 3, .rows = rows, .columns = offsets, .values = values};
    const double b[] = {6, 10, 8};
    double x[3];

    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    spica_status status = spica_analyse(&a, NULL, &analysis);
    if (status >= 0)
        status = spica_factor_create(analysis, NULL, &factor);
    for (int step = 0; step < 2 && status >= 0; step++) {
        status = spica_factorize(factor, &a);
        if (status >= 0)
            status = spica_solve(factor, 1, b, 3, x, 3);
        if (status >= 0)
            printf("x = %g %g %g\n", x[0], x[1], x[2]);
        for (int e = 0; e < 5; e++)
            values[e] *= 2;
    }
    if (status < 0)
        fprintf(stderr, "%s\n", spica_message());
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    return status < 0;
}
