/* The assembly tree and the plan against a naive symbolic factorization. */
#include "lib/analyse/analysis.h"
#include "tests/support/problems.h"

static spica_analysis *analysis_of(const struct sparse *a, const char *settings)
{
    const spica_matrix view = sparse_view(a);
    spica_options *options = options_of(settings);
    spica_analysis *analysis;
    assert_ok(spica_analyse(&view, options, &analysis));
    spica_options_free(options);
    return analysis;
}

/* filled[j * n + i] says whether L(i, j) is an entry, in the analysis's order. */
static bool *naive_fill(const struct sparse *a, const int32_t *position)
{
    const int64_t n = a->n;
    bool *filled = test_memory(n * n, sizeof *filled);
    for (int32_t j = 0; j < n; j++) {
        filled[j * n + j] = true;
        for (int64_t e = a->start[j]; e < a->start[j + 1]; e++)
            filled[min32(position[j], position[a->row[e]]) * n +
                   max32(position[j], position[a->row[e]])] = true;
    }
    for (int64_t k = 0; k < n; k++)
        for (int64_t j = k + 1; j < n; j++)
            for (int64_t i = j; filled[k * n + j] && i < n; i++)
                filled[j * n + i] |= filled[k * n + i];
    return filled;
}

/* The column of A that is row i of a node's front, found by following the maps upwards. */
static int32_t column_of(const struct tree *tree, const struct node *node, int32_t i)
{
    for (; i >= node->columns; node = &tree->node[node->parent])
        i = tree->maps[node->map + i];
    return node->first + i;
}

/* A front has exactly the contribution-block rows that are filled in some column under it or in it.
 */
static void check_front(const struct tree *tree, int32_t s, const bool *filled, int64_t n)
{
    const struct node *node = &tree->node[s];
    const struct node *lowest = node;
    while (lowest->first_child >= 0)
        lowest = &tree->node[lowest->first_child];
    int32_t i = node->columns;
    for (int32_t row = node_columns(node).end; row < n; row++) {
        bool needed = false;
        for (int64_t j = lowest->first; j < node_columns(node).end; j++)
            needed |= filled[j * n + row];
        if (needed) {
            assert_true(i < node->rows);
            assert_int_equal(column_of(tree, node, i++), row);
        }
    }
    assert_int_equal(i, node->rows);
}

static void check_plan(const spica_analysis *analysis)
{
    const struct tree *tree = &analysis->tree;
    const struct plan *plan = &analysis->plan;
    int32_t next = 0;
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
        assert_int_equal(unit->nodes.first, next);
        next = unit->nodes.end;
        assert_true(unit->pruned || unit->tiling.width <= plan->tile);
        assert_true(unit->parent < 0 || unit->level > plan->unit[unit->parent].level);
    }
    assert_int_equal(next, tree->nodes);
    for (const struct link *link = plan->link; link < plan->link + plan->links; link++) {
        const struct node *source = &tree->node[link->source];
        const struct node *ancestor = &tree->node[plan->unit[link->ancestor].nodes.first];
        assert_false(plan->unit[link->ancestor].pruned);
        for (int32_t i = link->columns.first; i < source->rows; i++)
            assert_int_equal(column_of(tree, ancestor, tree->maps[link->map + i]),
                             column_of(tree, source, i));
    }
}

TEST(fronts_and_links_hold_the_naive_fill)
{
    const char *const settings[] = {
        "ordering=amd",
        "ordering=scotch nemin=1 prune=off tile=3",
        "ordering=natural nemin=8 prune=10 tile=7",
        "ordering=amd nemin=40 prune=25",
    };
    uint64_t seed = 1;
    for (int round = 0; round < 80; round++) {
        struct sparse a = random_definite(&seed, 1 + random_below(&seed, 160), 1 + round % 7);
        spica_analysis *analysis = analysis_of(&a, settings[round % COUNT_OF(settings)]);
        bool *filled = naive_fill(&a, analysis->pattern.position);
        for (int32_t s = 0; s < analysis->tree.nodes; s++)
            check_front(&analysis->tree, s, filled, a.n);
        check_plan(analysis);
        free(filled);
        spica_analysis_free(analysis);
        sparse_free(&a);
    }
}

TEST(predictions_match_the_naive_counts)
{
    uint64_t seed = 2;
    struct sparse a = random_definite(&seed, 150, 5);
    int32_t same[150];
    for (int32_t i = 0; i < a.n; i++)
        same[i] = i;
    bool *filled = naive_fill(&a, same);
    double entries = 0, flops = 0;
    for (int32_t j = 0; j < a.n; j++) {
        double count = 0;
        for (int32_t i = j; i < a.n; i++)
            count += filled[j * a.n + i];
        entries += count;
        flops += count * count;
    }
    spica_factor *exact = factor_of(&a, "ordering=natural nemin=1");
    spica_factor *merged = factor_of(&a, "ordering=natural nemin=16");
    assert_true(statistic(exact, "amalgamated_entries") == entries);
    assert_true(statistic(exact, "amalgamated_flops") == flops);
    assert_true(statistic(merged, "factor_entries") == entries);
    assert_true(statistic(merged, "flops") == flops);
    assert_true(statistic(merged, "amalgamated_entries") > entries);
    assert_true(statistic(merged, "supernodes") < statistic(exact, "supernodes"));
    assert_true(statistic(merged, "predicted_mb") == statistic(merged, "used_mb"));
    spica_factor_free(exact);
    spica_factor_free(merged);
    free(filled);
    sparse_free(&a);
}

/* Column j has its diagonal and one more entry, in the row that `other` gives. */
static struct sparse two_a_column(int32_t n, int32_t (*other)(int32_t j, int32_t n))
{
    struct sparse a;
    assert_ok(sparse_create(n, 2 * (int64_t)n, &a));
    int64_t e = 0;
    for (int32_t j = 0; j < n; j++) {
        a.row[e] = j;
        a.value[e++] = j + 1 < n ? 3 : n;
        a.row[e] = other(j, n);
        a.value[e] = -1;
        a.start[j + 1] = e += j + 1 < n;
    }
    return a;
}

static int32_t next_row(int32_t j, int32_t n)
{
    (void)n;
    return j + 1;
}

static int32_t last_row(int32_t j, int32_t n)
{
    (void)j;
    return n - 1;
}

TEST(a_path_and_a_star_of_a_million_take_few_tasks)
{
    for (int star = 0; star < 2; star++) {
        struct sparse a = two_a_column(1000000, star ? last_row : next_row);
        spica_factor *factor = factor_of(&a, "ordering=natural runtime=starpu workers=2");
        assert_at_most(statistic(factor, "tasks"), 100);
        assert_at_most(statistic(factor, "amalgamated_entries"), 10.0 * a.n);
        assert_at_most(solve_error(factor, &a), 1e-15);
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

TEST(a_factor_of_over_2_to_the_31_entries_is_counted_and_refused)
{
    const int32_t n = 66000;
    struct sparse a;
    assert_ok(sparse_create(n, 2 * n, &a));
    for (int32_t i = 0; i < n; i++) {
        a.row[i] = i;
        a.row[n + i] = i + 1;
        a.value[i] = a.value[n + i] = 1;
        a.start[i + 1] = n + i;
    }
    spica_factor *factor = empty_factor_of(&a, "ordering=natural memory_limit=1000 kind=spd");
    assert_statistic_is(factor, "factor_entries", "2178033000");
    assert_status(refactor(factor, &a), SPICA_ERROR_MEMORY);
    char needed[64];
    snprintf(needed, sizeof needed, "needs %.0f MB", ceil(statistic(factor, "predicted_mb")));
    assert_message_has(needed);
    assert_true(statistic(factor, "predicted_mb") > 8 * 2178.033);
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fronts_and_links_hold_the_naive_fill),
        cmocka_unit_test(predictions_match_the_naive_counts),
        cmocka_unit_test(a_path_and_a_star_of_a_million_take_few_tasks),
        cmocka_unit_test(a_factor_of_over_2_to_the_31_entries_is_counted_and_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
