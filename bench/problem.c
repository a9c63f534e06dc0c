#include "bench/problem.h"

#include "base/hash.h"
#include "bench/json.h"
#include "lib/io/generate.h"
#include "lib/io/read.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Plain calloc(): the library's allocators ask for huge pages, which would count as resident. */
void insist(spica_status status)
{
    if (status < 0)
        give_up("%s: %s", spica_status_name(status), spica_message());
}

void *obtain(int64_t count, size_t size)
{
    void *block = calloc((size_t)count + 1, size);
    if (!block)
        give_up("the harness is out of memory");
    return block;
}

static spica_status generate_named(const char *name, const char *colon, struct sparse *a)
{
    char *end;
    const int64_t size = strtoll(colon + 1, &end, 10);
    if (*end)
        give_up("%s is neither a file nor KIND:SIZE", name);
    char *kind = obtain(colon - name + 1, 1);
    memcpy(kind, name, (size_t)(colon - name));
    const spica_status status = generate(kind, size, a);
    free(kind);
    return status;
}

struct sparse load_matrix(const char *name)
{
    struct sparse a;
    const char *colon = access(name, F_OK) == 0 ? NULL : strchr(name, ':');
    if ((colon ? generate_named(name, colon, &a) : read_matrix(name, NULL, &a)) < 0)
        give_up("%s", spica_message());
    return a;
}

/* Entry i of the solution that column j is made from. */
static double planted(int32_t i, int32_t j)
{
    return j == 0 ? 1 : (double)(hash_word(hash_word(1, j), i) >> 11) * 0x1p-52 - 1;
}

struct system system_create(const struct sparse *a, int32_t count)
{
    const int64_t n = a->n;
    const struct system system = {a, count, obtain(n * count, sizeof(double)),
                                  obtain(n * count, sizeof(double))};
    for (int32_t j = 0; j < count; j++) {
        for (int32_t i = 0; i < n; i++)
            system.x[i] = planted(i, j);
        sparse_multiply(a, system.x, system.b + j * n);
    }
    return system;
}

void system_free(struct system *system)
{
    free(system->b);
    free(system->x);
}

/* Infinite if any entry is not a number. */
static double vector_norm(int64_t n, const double *v)
{
    double norm = 0;
    for (int64_t i = 0; i < n; i++)
        norm = isnan(v[i]) ? INFINITY : fmax(norm, fabs(v[i]));
    return norm;
}

static double matrix_norm(const struct sparse *a)
{
    double *sum = obtain(a->n, sizeof *sum);
    for (int32_t j = 0; j < a->n; j++) {
        for (int64_t p = a->start[j]; p < a->start[j + 1]; p++) {
            sum[j] += fabs(a->value[p]);
            if (a->row[p] != j)
                sum[a->row[p]] += fabs(a->value[p]);
        }
    }
    const double norm = vector_norm(a->n, sum);
    free(sum);
    return norm;
}

double system_error(const struct system *system)
{
    const int64_t n = system->a->n;
    const double a_norm = matrix_norm(system->a);
    double *residual = obtain(n, sizeof *residual);
    double *error = obtain(system->count, sizeof *error);
    for (int32_t j = 0; j < system->count; j++) {
        const double *b = system->b + j * n;
        const double *x = system->x + j * n;
        sparse_multiply(system->a, x, residual);
        for (int64_t i = 0; i < n; i++)
            residual[i] -= b[i];
        const double size = vector_norm(n, residual);
        error[j] = size == 0 ? 0 : size / (a_norm * vector_norm(n, x) + vector_norm(n, b));
    }
    const double worst = vector_norm(system->count, error);
    free(residual);
    free(error);
    return worst;
}
