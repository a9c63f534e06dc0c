/* Solves a system through the Schur complement on its middle variable. */
#include <spica/spica.h>

#include <stdio.h>

int main(void)
{
    /* The lower triangle of [4 1 0; 1 3 1; 0 1 2], by columns. */
    const int32_t offsets[] = {0, 2, 4, 5}, rows[] = {0, 1, 1, 2, 2}, interface[] = {1};
    const double values[] = {4, 1, 3, 1, 2}, b[] = {6, 10, 8};
    const spica_matrix a = {.n = 3, .rows = rows, .columns = offsets, .values = values};
    double c = 0, g = 0, x[3];

    spica_options *options = NULL;
    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    const int failed =
        spica_options_create(&options) < 0 || spica_options_set_schur(options, 1, interface) < 0 ||
        spica_analyse(&a, options, &analysis) < 0 ||
        spica_factor_create(analysis, NULL, &factor) < 0 || spica_factorize(factor, &a) < 0 ||
        spica_schur_complement(factor, &c, 1) < 0 ||
        spica_schur_condense(factor, 1, b, 3, &g, 1) < 0 ||
        spica_schur_expand(factor, 1, b, 3, &(double){g / c}, 1, x, 3) < 0;
    if (failed)
        fprintf(stderr, "%s\n", spica_message());
    else
        printf("C = %g, x = %g %g %g\n", c, x[0], x[1], x[2]);
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
    return failed;
}
