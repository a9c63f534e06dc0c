/* Times the selected inverse against a refactorization: the least of some turns of each. */
#include "base/clock.h"
#include "bench/json.h"
#include "bench/problem.h"

#include <math.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    const long repeats = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    if (repeats < 1)
        give_up("usage: %s FILE|KIND:SIZE REPEATS", argv[0]);
    struct sparse a = load_matrix(argv[1]);
    const spica_matrix view = sparse_view(&a);
    double *entries = obtain(a.start[a.n], sizeof *entries);
    spica_analysis *analysis;
    spica_factor *factor;
    insist(spica_analyse(&view, NULL, &analysis));
    insist(spica_factor_create(analysis, NULL, &factor));
    insist(spica_factorize(factor, &view));

    double factor_s = INFINITY, inverse_s = INFINITY;
    for (long r = 0; r < repeats; r++) {
        const double start = clock_seconds();
        insist(spica_factorize(factor, &view));
        const double middle = clock_seconds();
        insist(spica_factor_inverse_entries(factor, &view, entries));
        inverse_s = fmin(inverse_s, clock_seconds() - middle);
        factor_s = fmin(factor_s, middle - start);
    }
    json_number("factor_s", factor_s);
    json_number("inverse_s", inverse_s);
    json_number("ratio", inverse_s / factor_s);
    json_finish();

    spica_factor_free(factor);
    spica_analysis_free(analysis);
    free(entries);
    sparse_free(&a);
    return EXIT_SUCCESS;
}
